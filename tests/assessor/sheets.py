"""A laboratory's data sheets, with exports that have a real analyser's header, and what a suite makes of them."""

import numpy as np
from assessor.physics import shown
from support import run_suite, write

_DETECTORS = {"peak": "MAX PEAK", "rms": "RMS"}
_DUE = {"calibration_due": "1/1/2099"}
_ROOM = {"temperature": "25 °C", "humidity": "60 %", "pressure": "101 kPa", "mains_frequency": "50 Hz"}
ANTENNA = {"kind": "antenna", "table": [["30 MHz", "15 dB/m"], ["1 GHz", "15 dB/m"]], **_DUE}
LOOP = {"kind": "loop", "table": [["9 kHz", "-31.5 dBS/m"], ["30 MHz", "-31.5 dBS/m"]], **_DUE}
ANALYZER = {"identity": "Example analyser", **_DUE}


def pad(loss):
    return {"kind": "attenuator", "loss": f"{loss} dB"}


class Lab:
    def __init__(self, folder):
        self.folder, self.rng, self.files = folder, np.random.default_rng(1), 0

    def sweep(self, start, stop, rbw, signals, detector="peak", *, points=691, attenuation=10, density=0.0, **more):
        """Export a sweep of these signals at the analyser's input, and give its item for the sheet."""
        x = np.linspace(start, stop, points)
        noise = density(x) if callable(density) else density
        levels = shown(x, signals, rbw, detector, self.rng, attenuation=attenuation, density=noise)
        return self._export(x, levels, rbw, detector, attenuation, **more)

    def _export(self, x, levels, rbw, detector, attenuation, *, header=None, ends_at=np.inf, **item):
        stated = {
            "Type": "FSV-7",
            "Mode": "ANALYZER",
            "Start": f"{x[0]:f};Hz",
            "Stop": f"{x[-1]:f};Hz",
            "Rf Att": f"{attenuation:f};dB",
            "RBW": f"{rbw:f};Hz",
            "VBW": f"{3 * rbw:f};Hz",
            "SWT": "70;s",
            "Trace Mode": "CLR/WRITE",
            "Detector": _DETECTORS[detector],
            "Sweep Count": "0",
            **(header or {}),
        }
        lines = [f"{key};{value};" for key, value in stated.items()]
        lines += ["Trace 1:;;", "x-Unit;Hz;", "y-Unit;dBm;", f"Values;{len(x)};"]
        lines += [f"{f:.1f};{level:.2f};" for f, level in zip(x, np.where(x > ends_at, -200, levels), strict=True)]
        self.files += 1
        return {"file": write(self.folder / f"{self.files}.DAT", "\n".join(lines) + "\n").name, **item}

    def judge(self, eut, clause, k, paths, observations, **more):
        sheet = {
            "date": "18/12/2025",
            "operator": "Example technician",
            "conditions": {**_ROOM, "supply_voltage": eut["supply"]["nominal"], "load_return_loss": "30 dB"},
            "instruments": {"analyzer": ANALYZER},
            "uncertainty": {
                "power": "0.6 dB",
                "conducted_emission": "0.9 dB",
                "radiated_emission": "5.2 dB",
                "h_field": "3.5 dB",
            },
            "paths": paths,
            "observations": observations,
            **more,
        }
        data = f"--qcvn-data={write(self.folder / 'data.yaml', sheet)}"
        return run_suite(self.folder, eut["regulation"], data, clause=clause, k=k, eut=eut).only


def doubts(result):
    return [doubt for scan in result["scans"] for doubt in scan["doubts"]]


def outcome(result):
    """Its verdict, and the causes of its doubts unless it failed."""
    causes = set() if result["verdict"] == "fail" else {doubt["cause"] for doubt in doubts(result)}
    return result["verdict"], causes


PASS, FAIL = ("pass", set()), ("fail", set())


def in_doubt(*causes):
    return "inconclusive", set(causes)
