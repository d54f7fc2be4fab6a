"""`qcvn serve` in a process of its own, and the files that a 691-point analyser would export for a QCVN 70 job."""

import contextlib
import http.client
import re
import subprocess
import sys
import uuid
from urllib.parse import quote, urlencode, urlsplit

import numpy as np
from support import ROOT

from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.runner.listing import listing_of
from pytest_qcvn.sources.datasheet.suggested_sweeps import suggested_sweeps

EUT = ROOT / "fixtures" / "qcvn70" / "eut.yaml"
POWER, ATTENUATOR = 44.7, 40.0  # dBm, dB
ANTENNA = "Frequency (MHz),Antenna factor (dB/m)\n20,15\n2000,15\n"
BY_HAND_BENCH = {
    "instruments": {"analyzer": "manual"},
    "paths": {"conducted": {"elements": [{"kind": "attenuator", "loss": "80 dB"}]}},
    "purpose": "pre-compliance",
}


class Server:
    def __init__(self, address):
        self.address, self.parts = address, urlsplit(address)

    def ask(self, path, form=None, *, files=(), headers=(), token=True):
        """The status and the text of the answer."""
        body, kind = (urlencode(form).encode() if form is not None else None), "application/x-www-form-urlencoded"
        if files:
            edge = uuid.uuid4().hex
            head = f'--{edge}\r\nContent-Disposition: form-data; name="files"; filename="{{}}"\r\n\r\n'
            body = b"".join(head.format(name).encode() + content + b"\r\n" for name, content in files)
            body, kind = body + f"--{edge}--\r\n".encode(), f"multipart/form-data; boundary={edge}"
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.parts.port, timeout=300)) as link:
            target = (self.parts.path if token else "/") + quote(path, "/?=&%")
            link.request("GET" if body is None else "POST", target, body, {"Content-Type": kind, **dict(headers)})
            answer = link.getresponse()
            return answer.status, answer.read().decode(errors="replace")


@contextlib.contextmanager
def served(folder, *options):
    command = [sys.executable, "-m", "pytest_qcvn", "serve", str(folder), "--port=0", "--no-browser", *options]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield Server(process.stdout.readline().strip())
        finally:
            process.terminate()


def version(page):
    return re.search(r'name="version" value="(\w*)"', page)[1]


def exports():
    """By file name. A Gaussian filter sees a carrier, bare or spread as FM by noise is, and its second harmonic."""
    regulation, eut = registry.read_declaration(load_document(EUT))
    noise, files = np.random.default_rng(1), {}
    for name, request in listing_of(regulation, eut).requests.items():
        for number, sweep in enumerate(suggested_sweeps(request.need.scan, request.state) if request.need.scan else ()):
            x, by_cable = np.linspace(sweep.start, sweep.stop, 691), request.need.setup == "conducted"
            carrier, spread = request.state.frequency, 14e3 * ("noise" in name)
            level = POWER - ATTENUATOR if by_cable else -75.0
            watts = 10 ** ((-160 + 10 * np.log10(sweep.rbw) + noise.normal(0, 1, 691)) / 10)
            for order, below in ((1, 0), (2, 85 if by_cable else 8)):
                away = np.maximum(np.abs(x - order * carrier) - (sweep.detector == "peak") * sweep.spacing / 2, 0)
                width = np.hypot(sweep.rbw / 2.355, order * spread)
                watts += 10 ** ((level - below) / 10) * sweep.rbw / 2.355 / width * np.exp(-((away / width) ** 2) / 2)
            head = f"RBW,{sweep.rbw:g},Hz\nDetector,{sweep.detector}\nFrequency (Hz),Level (dBm)\n"
            rows = "".join(f"{f:.1f},{y:.2f}\n" for f, y in zip(x, 10 * np.log10(watts), strict=True))
            files[f"{name.replace('/', ' ').replace('-', ' ')} part{'abcdefghijkl'[number]}.csv"] = (
                head + rows
            ).encode()
    return files
