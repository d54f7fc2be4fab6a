"""`qcvn doctor`."""

import socket

import pytest
from lab_support import EUT, serving
from support import write

from pytest_qcvn.bench.safety.lock import locked
from pytest_qcvn.cli import main


@pytest.fixture
def doctor(tmp_path, capsys):
    def examine(bench, *arguments):
        status = main(["doctor", f"--qcvn-bench={write(tmp_path / 'bench.yaml', bench)}", *arguments])
        return status, "".join(capsys.readouterr())

    return examine


def test_a_resource_is_all_that_it_needs(doctor):
    with serving() as served:
        resource = served.bench["instruments"]["analyzer"]["resource"].replace("TCPIP", "TCPIP0")
        status, output = doctor({"instruments": {"analyzer": {"resource": resource}}})
        with locked([resource]):
            assert "in use by another run" in doctor({"instruments": {"analyzer": resource}})[1]
    assert status == 0
    for fact in (f"analyzer: {resource}\n", "Rohde&Schwarz,FSW", "to 85 GHz", "no calibration_due"):
        assert fact in output


def test_it_goes_on_past_what_is_out_of_reach(doctor):
    with serving() as served, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        dead, live = f"TCPIP::127.0.0.1::{closed.getsockname()[1]}::SOCKET", served.bench["instruments"]
        listed = {"analyzer": dead, "generator": {**live["generator"], "calibration_due": "31/12/2020"}}
        control = {"resource": dead, "send": {"transmit": "TX", "standby": "RX"}}
        status, output = doctor(
            {"instruments": {**listed, "supply": live["analyzer"], "mast": "manual"}, "control": control}
        )
    assert (status, output.count("OUT OF REACH"), served.states) == (1, 2, [])
    for fact in (dead, "SMB100A", "OVERDUE since 2020-12-31", "CANNOT BE USED", "by the operator", "Problems: 4"):
        assert fact in output


def test_it_speaks_vietnamese_and_marks_each_problem(doctor):
    bench = {"instruments": {"analyzer": {"resource": "manual", "calibration_due": "31/12/2020"}}}
    status, output = doctor(bench, "--lang=vi", f"--qcvn-eut={EUT}")
    assert (status, output.splitlines()[0]) == (1, "máy phân tích phổ (analyzer): manual")
    for fact in ("\n! hiệu chuẩn   QUÁ HẠN từ 2020-12-31", "Còn thiếu trong mục `paths`: conducted", "Số vấn đề: "):
        assert fact in output


def test_with_a_declaration_it_checks_roles_and_ranges(doctor, tmp_path):
    eut = write(tmp_path / "eut.yaml", EUT.read_text(encoding="utf-8").replace("[54 MHz, 68 MHz]", "[61 MHz, 61 MHz]"))
    short = {"elements": [{"kind": "attenuator", "loss": "40 dB", "range": ["9 kHz", "500 MHz"]}]}
    with serving() as served:
        bench = served.only("analyzer", "audio_generator", "audio_analyzer", "mast", paths={"conducted": short})
        status, output = doctor(bench, f"--qcvn-eut={eut}")
    assert status == 1
    for fact in ("TOO NARROW: this equipment needs 9 kHz to 1 GHz", "`instruments`: turntable", "`paths`: radiated"):
        assert fact in output


@pytest.mark.parametrize(
    ("roles", "missing"),
    [(("audio_generator",), "`instruments`: analyzer"), (("analyzer", "power_meter"), "power_meter")],
)
def test_it_names_a_missing_analyser_and_a_power_meters_missing_path(doctor, tmp_path, roles, missing):
    eut = write(tmp_path / "eut.yaml", EUT.read_text(encoding="utf-8").replace("[54 MHz, 68 MHz]", "[61 MHz, 61 MHz]"))
    bench = {"instruments": dict.fromkeys(roles, "manual")}
    bench["paths"] = {"conducted": {"elements": [{"kind": "attenuator", "loss": "40 dB"}]}}
    status, output = doctor(bench, f"--qcvn-eut={eut}")
    assert status == 1
    assert any(missing in line for line in output.splitlines() if "Missing under" in line), output


def test_a_control_program_is_looked_for_and_not_run(doctor):
    control = {"commands": {"transmit": "no-such-program tx", "standby": "manual"}}
    status, output = doctor({"instruments": {"mast": "manual"}, "control": control})
    assert (status, "no-such-program: NOT FOUND" in output) == (1, True)
