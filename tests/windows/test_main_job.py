"""From the README's first command to a signed report, through the installed programs."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import docx
import pypdf
import pytest
from signing_support import PASSPHRASE, key_of
from support import ROOT, write

pytestmark = pytest.mark.outside
QCVN = Path(sysconfig.get_path("scripts"), "qcvn.exe")
CUSTOMER = "Đài xã Ví Dụ"


def qcvn(*arguments, typed="", status=0):
    done = subprocess.run([QCVN, *arguments], input=typed.encode(), capture_output=True)
    printed = (done.stdout + done.stderr).decode()
    assert done.returncode == status, printed
    return printed


def redirected_pytest(lab, *arguments):
    with (lab / "kết quả.txt").open("wb") as file:
        command = [sys.executable, "-m", "pytest", *arguments]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file)
    return done.returncode, (lab / "kết quả.txt").read_bytes()


def test_the_sample_is_measured_issued_signed_and_verified(lab):
    shutil.copytree(ROOT / "suites" / "qcvn70", lab / "suites" / "qcvn70")
    status, printed = redirected_pytest(lab, "suites/qcvn70")  # no option: a marker wakes the plugin
    assert status == 0, printed
    (run,) = (lab / "qcvn-runs").iterdir()
    assert "test session starts" in printed.decode()
    assert "dBµV/m" in printed.decode()

    details = write(lab / "báo cáo.yaml", {"number": "7/ĐK", "customer": CUSTOMER})
    assert "7/ĐK" in qcvn("report", run, "--details", details, "--word", "--lang=vi")
    issued = run / "revisions" / "2"
    assert CUSTOMER in pypdf.PdfReader(issued / "report.pdf").pages[0].extract_text()
    assert CUSTOMER in docx.Document(issued / "report.docx").element.xml

    key = key_of(lab, "Người ký")
    assert "Người ký" in qcvn("sign", run, "--key", key, typed=PASSPHRASE + "\r\n")
    assert "signed by Người ký" in qcvn("verify", run, "--trust", key.with_suffix(".pem"))
    (issued / "report.docx").write_bytes(b"changed")
    assert "report.docx" in qcvn("verify", run, status=1)


def test_piped_verdicts_and_errors_are_vietnamese(lab):
    qcvn("init", "70", "máy phát")
    options = ["--qcvn-eut=máy phát/eut.yaml", "--qcvn-bench=máy phát/bench.yaml", "--qcvn-lang=vi"]
    assert "ĐẠT" in qcvn("run", "70", *options, "--qcvn-clause=1.1")
    assert "lần đo" in qcvn("verify", "lần đo", status=4)


def test_an_unrelated_pytest_run_prints_what_it_does_without_the_plugin(lab):
    write(lab / "test_other.py", "def test_it():\n    print('café')\n    assert False\n")
    quiet = ["-qq", "--tb=short", "test_other.py"]
    status, printed = redirected_pytest(lab, *quiet)
    assert (status, b"caf" in printed) == (1, True)
    assert printed == redirected_pytest(lab, *quiet, "-p", "no:qcvn")[1]
