"""What a lab's own files and typed readings prove, against a made-up quasi-peak limit of 40 dBµV/m."""

import copy
from dataclasses import dataclass, replace

import numpy as np
import pytest
from exports import WAVEFORMS
from support import write

from pytest_qcvn.files.datasheet.as_workbook import write_book
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.methods.carrier import MeanPower
from pytest_qcvn.methods.conditions.lab_statements import Inspection
from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.methods.scans import RadiatedScan
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Basis, Limit, LimitLine, Segment
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.scan import Band, Scan
from pytest_qcvn.rf.state import NORMAL, State
from pytest_qcvn.rf.text import Text
from pytest_qcvn.sources.datasheet.source import DataSource
from pytest_qcvn.verdict.judge import Judge
from pytest_qcvn.verdict.rules import Rules

WORDS = Text("example", "ví dụ")
LINE = LimitLine(WORDS, "dBuV/m", (Segment(30e6, 60e6, 40, Basis(WORDS)),))
SCAN = Scan("scan", (Band(30e6, 60e6, 120e3),), LINE, "quasi-peak", ((49e6, 51e6),), impulsive=True)
METHOD = RadiatedScan(State("operating", 50e6), SCAN)
SHEET = {
    "date": "21/12/2025",
    "operator": "Example technician",
    "instruments": {"receiver": {"identity": "Example receiver", "calibration_due": "21/12/2025"}},
    "uncertainty": {"radiated_emission": "5 dB", "power": "1 dB"},
    "paths": {
        # Together they add 12 dB.
        "radiated": {
            "distance": "10 m",
            "elements": [
                {"kind": "antenna", "file": "antenna.csv", "calibration_due": "2027-01-31"},
                {"kind": "cable", "loss": "2 dB"},
            ],
        },
        "conducted": {"elements": [{"kind": "attenuator", "loss": "30 dB"}]},
    },
}


def sweep(lines=None, span=(30, 60), *, rbw="120 kHz", detector="Peak", unit="dBµV", step=0.06, head="", hole=()):
    """A floor of 5 with these lines on it, by megahertz."""
    x = np.arange(span[0], span[1] + step / 2, step)
    y = np.full(len(x), 5.0)
    for at, level in (lines or {}).items():
        y = np.maximum(y, level - 6 * ((x - at) / 0.06) ** 2)
    rows = (f"{f:.3f},{level:.2f}\n" for f, level in zip(x, y, strict=True) if not hole or not hole[0] < f < hole[1])
    settings = (f"RBW,{rbw}\n" if rbw else "") + (f"Detector,{detector}\n" if detector else "")
    return f"{head}{settings}Frequency (MHz),Level{f' ({unit})' if unit else ''}\n" + "".join(rows)


@pytest.fixture
def source(tmp_path):
    def make(name, entry, *, book=False, **changes):
        write(tmp_path / "antenna.csv", "MHz,dB/m\n30,10\n60,10\n")
        entry = copy.deepcopy(entry)
        for number, item in enumerate([*entry.get("files", ()), *entry.get("series", ())]):
            item["file"] = write(tmp_path / f"{number}.csv", item["file"]).name
        content = {**SHEET, **changes, "observations": {name: entry}}
        if book:
            (tmp_path / "data.xlsx").write_bytes(write_book(content, {}))
        return DataSource(load_document(tmp_path / "data.xlsx" if book else write(tmp_path / "data.yaml", content)))

    return make


def finding(found, method, limit):
    judge = Judge(Rules())
    with judge.part():
        judge(replace(found.observe(method, NORMAL), name="observed"), limit)
    return judge.finding()


@pytest.fixture
def judged(source):
    def judge(*files, entry=None, **changes):
        items = [{"file": item} if isinstance(item, str) else item for item in files]
        return finding(
            source("Scan/50MHz", {"files": items, "proved": "yes", **(entry or {})}, **changes), METHOD, SCAN
        )

    return judge


def final(megahertz, level, **keys):
    return {"frequency": f"{megahertz} MHz", "value": f"{level} dBuV/m", "detector": "QP", "rbw": "120 kHz", **keys}


def outcome(found):
    return found.verdict, round(found.checks[0].margin, 1)


@pytest.mark.parametrize(
    ("files", "margin"),
    [
        ([sweep({42: 20})], 8),
        ([sweep({42: 20}, (30, 45)), sweep(span=(45.06, 60))], 8),
        ([sweep({42: 20}, step=0.3)], 8),
        (
            [
                {
                    "file": sweep({42: 20}, rbw="", detector="", unit=""),
                    "rbw": "120 kHz",
                    "detector": "pk",
                    "unit": "dBuV",
                }
            ],
            8,
        ),
        ([{"file": sweep({42: 20}, unit="dBm"), "offset": "-107 dB"}], 8),
        ([{"file": sweep({42: 20}, unit="dBµV/m"), "corrected": "yes"}], 20),
        ([{"file": sweep({42: 20}, unit="dBµV/m"), "corrected": "no"}], 18),  # the cable, and no second factor
    ],
)
def test_passes(judged, files, margin):
    assert outcome(judged(*files)) == ("pass", margin)


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        (sweep(span=(30, 45)), "45 MHz to 49 MHz was not validly scanned in 120 kHz"),
        (sweep(hole=(36.01, 39.01)), "36 MHz to 39.06 MHz was not validly scanned"),
        (sweep({42: 10}, rbw="10 kHz"), "with the peak detector in 120 kHz"),  # pulses may be 21.6 dB higher
        (sweep(detector="Average"), "the average detector may read too low"),
        (sweep(head="Trace Mode,Min Hold\n"), "holds the minimum"),
        (sweep(step=0.12, head="Scan type,stepped\n"), "a receiver's steps must be at most half a bandwidth"),
        (sweep(step=6), "holds separate readings, not a sweep"),
        (sweep({42: 35}), "with the quasi-peak detector in 120 kHz"),
        (sweep(rbw=""), "0.csv does not state its resolution bandwidth: add `rbw`"),
        (sweep(detector=""), "add `detector`"),
        (sweep(unit=""), "add `unit`"),
        (sweep(unit="dBm/Hz"), "0.csv gives dBm/Hz, but dBµV/m is needed"),
        (sweep(unit="dBµV/m"), "already includes an antenna factor: add `corrected: yes`"),
        (sweep(head="Ref Offset,20,dB\n"), "already includes an offset of 20 dB"),
        ("RBW,120 kHz\nMHz,Peak H (dBuV),Peak V (dBuV)\n30,1,2\n31,1,2\n", "add `trace`"),
        (WAVEFORMS["rigol-heading"], "not a spectrum"),
        ("2026-12-21, 10:00:00, 30000000, 60000000, 10000000, 8, -1, -2, -3\n", "add `offset`"),
    ],
    ids=lambda value: value if len(value) < 70 else "",
)
def test_says_what_to_measure_or_state_next(judged, file, reason):
    found = judged(file)
    assert found.verdict == "inconclusive"
    assert reason in found.reason.en


@pytest.mark.parametrize(
    ("finals", "expected"),
    [
        ([final(42, 37)], ("pass", 3)),
        ([{**final(42, 0), "value": "", "reading": "25 dBuV"}], ("pass", 3)),
        ([final(42, 43)], ("fail", -3)),
        ([final(42, 43), final(42.02, 30)], ("fail", -3)),  # the other polarisation does not hide it
        ([final(42.2, 20)], ("inconclusive", -7)),  # taken beside the peak
        ([final(42, 39, detector="average"), final(42, 41)], ("fail", -1)),
    ],
)
@pytest.mark.parametrize("book", [False, True])
def test_finals_settle_a_peak_excess(judged, finals, expected, book):
    assert outcome(judged(sweep({42: 35}), entry={"finals": finals}, book=book)) == expected


def test_a_table_of_finals_in_any_order(judged):
    table = "No.;Freq (MHz);Peak (dBµV);QP (dBµV);Limit (dBµV/m);Pol\n1;57;35;26,5;40;V\n2;42;35;21;40;H\n"
    found = judged(sweep({42: 35, 57: 35}), {"file": table, "stage": "final", "rbw": "120 kHz"})
    assert [(check.frequency_hz, check.margin) for check in found.checks[:2]] == [(57e6, 1.5), (42e6, 7)]
    assert found.verdict == "pass"


def test_a_second_final_sweep_does_not_hide_the_first(judged):
    finals = ({"file": sweep({42: level}, (41.4, 42.6), detector="QP"), "stage": "final"} for level in (31, 20))
    assert outcome(judged(sweep({42: 35}), *finals)) == ("fail", -3)


def test_an_ambient_signal_is_not_blamed_on_the_equipment(judged):
    found = judged(sweep({42: 35}), {"file": sweep({42: 34}), "stage": "background"}, entry={"finals": [final(42, 45)]})
    assert found.verdict == "inconclusive"
    assert "with the equipment off" in found.reason.en


def test_silence_proves_nothing_without_the_carrier(judged):
    assert "nothing proves the signal path" in judged(sweep(), entry={"proved": ""}).reason.en
    assert judged(sweep({50: 60}), entry={"proved": ""}).verdict == "pass"


def test_a_correction_is_never_extrapolated(judged):
    short = {"kind": "antenna", "table": [["30 MHz", "10 dB/m"], ["55 MHz", "10 dB/m"]], "calibration_due": "1/1/2030"}
    found = judged(sweep(), paths={"radiated": {"elements": [short]}})
    assert found.verdict == "inconclusive"
    assert "covers 30 MHz to 55 MHz, not 60 MHz" in found.reason.en


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"date": "22/12/2025"}, "the calibration of the receiver ran out on 2025-12-21"),
        ({"date": ""}, "add `date`"),
        ({"instruments": {}}, "no instrument is named"),
        ({"uncertainty": {"radiated_emission": ""}}, "no uncertainty is stated"),
    ],
)
def test_traceability_is_demanded_or_remarked(judged, changes, reason):
    found, waived = judged(sweep(), **changes), judged(sweep(), purpose="pre-compliance", **changes)
    assert (found.verdict, waived.verdict) == ("inconclusive", "pass")
    assert reason in found.reason.en
    assert any(reason in remark.en for remark in waived.remarks)


@pytest.mark.parametrize(
    "file", [sweep({42: 10}, rbw="10 kHz"), sweep(rbw="1 MHz").replace(",5.00", ",32.00")], ids=["narrow", "wide"]
)
def test_a_floor_that_is_over_the_limit_only_by_its_bandwidth_asks_for_the_clauses(judged, file):
    worst = judged(file).scans[0].doubts[0]
    assert (worst.cause, worst.next.action, worst.next.rbw) == ("bandwidth", "sweep", 120e3)


def test_gaps_with_one_reason_are_told_once(judged):
    found = judged(sweep(detector="Average"))
    assert [doubt.span for doubt in found.scans[0].doubts] == [(30e6, 49e6), (51e6, 60e6)]
    assert found.reason.en.count("may read too low") == 1
    assert all(span in found.reason.problem.en for span in ("30 MHz to 49 MHz", "51 MHz to 60 MHz"))


def test_a_gap_gives_only_the_reasons_that_concern_it(judged):
    antenna = {"kind": "antenna", "table": [["30 MHz", "10 dB/m"], ["55 MHz", "10 dB/m"]]}
    found = judged(sweep(span=(35, 60)), paths={"radiated": {"distance": "10 m", "elements": [antenna]}})
    blamed = {round(doubt.start / 1e6): "correction table" in doubt.reason.en for doubt in found.scans[0].doubts}
    assert blamed == {30: False, 55: True}


def test_a_fail_shows_the_sheets_reservation(judged):
    found = judged(sweep({42: 35}), entry={"finals": [final(42, 46)], "reservation": "the cable was loose"})
    assert found.verdict == "fail"
    assert "the cable was loose" in [remark.en for remark in found.remarks]


def test_a_path_with_only_a_distance_is_not_lossless(judged):
    assert "has no path radiated" in judged(sweep(), paths={"radiated": {"distance": "10 m"}}).reason.en


def test_a_field_strength_only_estimates_an_erp(source):
    scan = replace(SCAN, limit=LimitLine(WORDS, "dBm", (Segment(30e6, 60e6, -36, Basis(WORDS)),)), detector="peak")

    def judged(level, **entry):
        entry = {"files": [{"file": sweep({42: level - 12})}], "proved": "yes", **entry}
        return finding(source("scan/50MHz", entry), replace(METHOD, scan=scan), scan)

    # A dipole's field is 7.01 √P / d: 40 dBµV/m at 10 m is -46.9 dBm.
    assert outcome(judged(40)) == ("pass", 10.9)
    for level in (48, 60):
        assert judged(level).verdict == "inconclusive"
        assert [(d.cause, d.next.action) for d in judged(level).scans[0].doubts] == [("estimate", "substitute")]
    substituted = final(42, 0, value="-33 dBm", detector="peak")
    assert outcome(judged(48, finals=[substituted])) == ("fail", -3)
    assert outcome(judged(48, below_free_space=[["30 MHz", "1 dB"], ["60 MHz", "1 dB"]])) == ("pass", 2.9)
    assert outcome(judged(48, files=[{"file": sweep({42: 36}), "substitution": "5 dB"}])) == ("fail", -2.1)


def test_an_sdr_sweep_is_pre_compliance(source):
    text = "2026-12-21, 10:00:00, 30000000, 60000000, 10000000, 8, -1, -2, -3\n"
    item = {"file": text, "offset": "10 dB", "unit": "dBuV", "rbw": "10 MHz", "detector": "rms"}
    found = source("scan/50MHz", {"files": [item]}).observe(METHOD, NORMAL)
    assert found.origin.pre_compliance
    assert list(found.traces[0].y) == [21, 20, 19]


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ({"rbw": "9 kHz"}, r"data.yaml:\d+: rbw: the sheet says 9 kHz, but 0.csv says 120 kHz"),
        ({"unit": "dBm"}, "unit: the sheet says dBm, but 0.csv says dBµV"),
        ({"detector": "quasi-peak"}, "detector: the sheet says quasi-peak, but 0.csv says Peak"),
        ({"covers": ["30 MHz", "1 GHz"]}, "covers: the sheet says 30 MHz to 1 GHz"),
        ({"file": sweep(detector="MIN PEAK"), "detector": "peak"}, "says MIN PEAK"),
        ({"file": "MHz,S21 (dB)\n30,-1\n60,-2\n"}, "network-analyser data"),
        ({"file": sweep() + "60.06,OVLD\n"}, r"data.yaml:\d+: .*0.csv:505: found 'OVLD'"),
        ({"path": "radiate"}, "did you mean 'radiated'"),
    ],
)
def test_a_contradiction_is_an_error(judged, item, message):
    with pytest.raises(InputError, match=message):
        judged({"file": sweep(), **item})


def test_a_workbook_names_the_sheet_and_row(judged):
    with pytest.raises(InputError, match=r"data.xlsx\[Files\]:3: rbw: the sheet says 9 kHz"):
        judged(sweep(), {"file": sweep(), "rbw": "9 kHz"}, book=True)


@pytest.mark.parametrize(
    ("entry", "verdict", "reason"),
    [
        ({"value": "30 W"}, "pass", "44.8 dBm"),
        ({"reading": "17,5 dBm"}, "fail", "47.5 dBm"),
        ({"value": "< 40 W"}, "pass", "at most"),
        ({"value": "< 60 W"}, "inconclusive", "proves nothing"),
        ({"reading": "14.8 dBm"}, "pass", "44.8 dBm"),
        ({"value": "30"}, "inconclusive", "a number with no unit"),
        ({"value": "30 dBuV/m"}, "inconclusive", "gives dBµV/m, but dBm is needed"),
        ({"answer": "yes"}, "inconclusive", "add `value`"),
        ({"value": "30 W", "problem": "the analyser overloaded"}, "inconclusive", "the analyser overloaded"),
    ],
)
def test_typed_readings(source, entry, verdict, reason):
    limit = Limit(WORDS, 50, "W", Basis(WORDS))
    found = finding(source("mean-power/50MHz", entry), MeanPower(State("operating", 50e6, 45.0)), limit)
    assert found.verdict == verdict
    assert reason in found.reason.en


def test_no_watts_is_no_reading(source):
    with pytest.raises(InputError, match=r"data.yaml:\d+: .*a power is above zero"):
        source("mean-power/50MHz", {"value": "0 W"})


def test_an_answer_has_a_person(source):
    asked = Inspection("label", WORDS)
    answer = source("inspection/label", {"answer": "Không", "remark": "=1+1"}, book=True).observe(asked, NORMAL)
    assert (answer.yes, answer.person, answer.comment) == (False, "Example technician", "=1+1")
    with pytest.raises(Inconclusive, match="add `person`"):
        source("inspection/label", {"answer": "yes"}, operator="").observe(asked, NORMAL)


@dataclass(frozen=True)
class Captured(Method):
    def need(self):
        return Need("captured", Waveform, WORDS)

    def run(self, bench):
        raise AssertionError


@pytest.mark.parametrize("book", [False, True])
def test_an_oscilloscopes_volts_become_series(source, book):
    text = "x-axis,1,2\nsecond,Volt,Volt\n0,0,-2\n1e-3,0.5,0.5\n2e-3,2,1\n"
    power = {"file": text, "trace": "1", "name": "power", "scale": {"0.25 V": "0 dBm", "750 mV": "20 dBm"}}
    error = {"file": text, "trace": "2", "name": "Frequency error", "scale": {"0 V": "0 Hz", "1 V": "2 kHz"}}
    found = source("captured", {"series": [power, error]}, book=book).observe(Captured(), NORMAL)
    assert (list(found.x), found.x_unit, found.units) == (
        [0, 1e-3, 2e-3],
        "s",
        {"power": "dBm", "frequency_error": "Hz"},
    )
    assert [list(values) for values in found.series.values()] == [[0, 10, 20], [-4000, 1000, 2000]]
