"""A reason's advice, followed to the letter, ends that reason."""

import itertools
import math

import numpy as np
import pytest
from lab_sheets import BANDS, BARE, CABINET, POWER, honest, trace, verdict
from support import sample, write

from validation.sheets.sheet import judged

SCAN, MEAN = "spurious/61MHz-unmodulated", "mean-power/61MHz-unmodulated"


def first_file(sheet):
    return sheet.observations[SCAN]["files"][0]


def edited(old, new):
    return lambda sheet: sheet.files.update({"a.csv": sheet.files["a.csv"].replace(old, new, 1)})


def stated(**keys):
    return lambda sheet: first_file(sheet).update(keys)


def without(section, key):
    return lambda sheet: (sheet.keys[section] if section else sheet.keys).pop(key)


def restored(section):
    return lambda sheet: sheet.keys.update({section: honest().keys[section]})


def two_traces(sheet):
    head, _, rows = sheet.files["a.csv"].partition("Frequency (Hz),Level (dBm)\n")
    sheet.files["a.csv"] = head + "Frequency (Hz),First (dBm),Second (dBm)\n" + rows.replace("\n", ",-120\n")


def short_table(sheet):
    cable = {"kind": "cable", "table": [["1 MHz", "0.1 dB"], ["1 GHz", "0.5 dB"]]}
    sheet.keys["paths"]["conducted"]["elements"].append(cable)


def extended(sheet):
    sheet.keys["paths"]["conducted"]["elements"][1]["table"].insert(0, ["9 kHz", "0.1 dB"])


def renamed(old, new):
    return lambda sheet: sheet.observations.update({new: sheet.observations.pop(old)})


def undated(sheet):
    del sheet.keys["instruments"]["analyzer"]["calibration_due"]


def through_a_notch(sheet):
    sheet.files |= {f"{name}.csv": trace(*BANDS[name], carrier=None) for name in "cz"}


def filter_listed(sheet):
    sheet.keys["paths"]["conducted"]["elements"].append({"kind": "filter", "loss": "1 dB"})


def notched_and_listed(sheet):
    through_a_notch(sheet)
    filter_listed(sheet)


@pytest.mark.parametrize(
    ("lack", "advice", "follow"),
    [
        (edited("RBW,1000 Hz\n", ""), "add `rbw`", stated(rbw="1 kHz")),
        (edited("Detector,peak\n", ""), "add `detector`", stated(detector="peak")),
        (edited(" (dBm)", ""), "add `unit`", stated(unit="dBm")),
        (two_traces, "add `trace`", stated(trace="First")),
        (edited("RBW", "Ref Offset,20,dB\nRBW"), "`corrected: no` to add attenuator", stated(corrected="no")),
        (stated(detector="giả đỉnh"), "write peak, quasi-peak", stated(detector="peak")),
        (without("", "date"), "add `date`", restored("date")),
        (without("", "instruments"), "list those used under `instruments`", restored("instruments")),
        (undated, "give its calibration_due", restored("instruments")),
        (without("uncertainty", "power"), "add `power` under `uncertainty`", restored("uncertainty")),
        (without("conditions", "humidity"), "add `humidity` under `conditions`", restored("conditions")),
        (without("paths", "conducted"), "list its elements under `paths`", restored("paths")),
        (short_table, "extend the table", extended),
        (renamed(MEAN, "mean-power/61MHz"), "add it to the data sheet", renamed("mean-power/61MHz", MEAN)),
        (through_a_notch, "list any notch in the path `conducted` as a `filter`", filter_listed),
        (notched_and_listed, "add `proved: yes` to it", lambda s: s.keys["paths"]["conducted"].update(proved="yes")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_the_sheet_lacks(tmp_path, lack, advice, follow):
    lack(sheet := honest())
    assert advice in verdict(tmp_path, sheet)[1]
    follow(sheet)
    found, reason = verdict(tmp_path, sheet)
    assert advice not in reason
    assert found == "pass" or lack is through_a_notch, reason


def test_a_declaration_is_corrected(tmp_path):
    (sheet := honest()).observations[MEAN]["value"] = "2 W"
    assert "correct the declaration" in verdict(tmp_path, sheet, POWER)[1]
    assert verdict(tmp_path, sheet, POWER, sample("70", rated_power="2 W"))[0] == "pass"


def followed(folder, sheet, name, test, sweep):
    """The verdict after each sweep and reading that the doubts advise, and how many rounds that took."""
    write(folder / "eut.yaml", sample("70"))
    entry = sheet.observations[name]
    for rounds in range(4):
        sheet.write(folder)
        found, reason, doubts = judged(folder, [test])
        if found != "inconclusive":
            return found, rounds
        for step in dict.fromkeys(doubt.next for doubt in doubts[name]):
            assert step.action in ("read", "sweep", "narrow"), reason
            if step.action == "read":
                entry.setdefault("finals", []).append(final_reading(step, sweep))
                continue
            for span in parts_of(step):
                sheet.files[file := f"{len(sheet.files)}.csv"] = sweep(*span, step.rbw, step.detector)
                entry["files"].append({"file": file})
    return reason, rounds


def final_reading(step, sweep):
    first_row = sweep(step.start, step.start + step.rbw, step.rbw, step.detector).splitlines()[3]
    level = first_row.partition(",")[2]
    settings = {"detector": step.detector, "rbw": f"{step.rbw:.0f} Hz"}
    return {"frequency": f"{step.start:.1f} Hz", "reading": f"{level} dBm", **settings}


def parts_of(step):
    """Where the advice asks for it, as many as keep 691 points half a bandwidth apart."""
    if step.action == "sweep" and step.detector == "peak":
        return [step.span]
    count = math.ceil((step.stop - step.start) / (690 * step.rbw / 2))
    return itertools.pairwise(np.linspace(*step.span, count + 1))


@pytest.mark.parametrize(
    ("left_out", "at", "mean", "expected"),
    [
        ("z", None, None, "pass"),  # the carrier's bins
        ("b", None, None, "pass"),  # a gap
        ("", 122e6, -32, "pass"),  # the limit is -30.3 dBm, and the peak detector reads 5 dB more than the mean
        ("", 122e6, -29, "fail"),
        ("", 86.7e6, -28, "pass"),  # in the bin of a step from -25.3 dBm
        ("", 87.3e6, -28, "fail"),
        ("", 100e3, -27, "pass"),  # in a sweep that is fine enough for one final reading
        ("z", 61.45e6, 0, "fail"),  # in the carrier's bin
    ],
)
@pytest.mark.outside
def test_what_to_sweep_next(tmp_path, left_out, at, mean, expected):
    def sweep(start, stop, rbw, detector):
        return trace(start, stop, rbw, at and {at: mean + 5 * (detector == "peak")}, detector=detector)

    sheet = honest(at and {at: mean + 5})
    sheet.observations[SCAN]["files"] = [{"file": f"{name}.csv"} for name in BANDS if name != left_out]
    found, rounds = followed(tmp_path, sheet, SCAN, BARE, sweep)
    assert found == expected
    assert 1 <= rounds <= 2


@pytest.mark.parametrize(("at", "expected"), [(229.8e6, "fail"), (230.3e6, "pass")])
@pytest.mark.outside
def test_what_to_sweep_next_under_a_peak_limit(tmp_path, at, expected):
    """At the analyser the limit is -69.9 dBm up to 230 MHz, and 7 dB more above. The carrier is 30 dB over it."""

    def sweep(start, stop, rbw, detector="peak"):
        return trace(start, stop, rbw, {at: -68, 61.5e6: -75}, carrier=-40, detector=detector, pad=0)

    sheet, name = honest(), "cabinet/61MHz-unmodulated"
    sheet.files["wide.csv"] = sweep(30e6, 1e9, 100e3)
    sheet.observations[name] = {"files": [{"file": "wide.csv"}]}
    assert followed(tmp_path, sheet, name, CABINET, sweep)[0] == expected
