"""Records of earlier releases gain, as they are opened, the fields that those kept only in their wording."""

import json

import pytest
from support import ROOT

from pytest_qcvn.record.codec import decode, encode
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import FAIL_STANDS, Result, Run
from pytest_qcvn.record.upgrade import stamped, up_to_date
from pytest_qcvn.rf.text import Text, say


def stored(en, vi):
    result = Result(id="a", regulation="70", clause="1", verdict="inconclusive", reason=Text(en, vi))
    return {**encode(result), "remarks": [{"en": en, "vi": vi}]}


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        (
            ("no carrier: check the cable; it drifts: wait", "không có sóng mang: hãy kiểm tra cáp; bị trôi: hãy chờ"),
            ("no carrier; it drifts", "không có sóng mang; bị trôi"),
        ),
        (("too high: at 3 dB: measure it again", "cao quá 3 dB: hãy đo lại"), ("too high: at 3 dB", "cao quá 3 dB")),
        (("Is it on? Leave it so.", "Đã bật chưa? Hãy giữ nguyên."), ("Is it on?", "Đã bật chưa?")),
        (
            ("mean-power/61MHz (the power) was not measured", "chưa đo mean-power/61MHz (công suất)"),
            ("the power was not measured", "chưa đo công suất"),
        ),
        (("the test broke off: KeyError: 'x'", "bị lỗi: KeyError: 'x'"), ("the test broke off", "bị lỗi")),
        (("no rated_power in dBµA/m", "thiếu `rated_power`"), ("no `rated_power` in dBµA/m", "thiếu `rated_power`")),
        (
            ("uncertainty of power", "độ không đảm bảo đo của power"),
            ("uncertainty of `power`", "độ không đảm bảo đo của `power`"),
        ),
        (("tủ: hãy mở",) * 2, ("tủ: hãy mở",) * 2),
    ],
)
def test_an_old_reason_is_split_into_problem_and_remedy(given, problem):
    result = decode(Result, up_to_date(stored(*given)))
    assert (result.reason.en, result.reason.vi) == given
    assert result.reason.problem == result.remarks[0].problem == Text(*problem)


def test_a_reason_of_this_release_is_never_split_by_its_wording():
    result = decode(Result, up_to_date(stamped(stored("label: check it", "nhãn: hãy kiểm tra"))))
    assert result.reason.advice is None


def test_problem_and_remedy_survive_being_stored():
    reason = say("no carrier", "không có sóng mang", remedy=("cable?", "cáp?"))
    result = Result(id="a", regulation="70", clause="1", verdict="inconclusive", reason=reason, remarks=(reason,))
    assert decode(Result, up_to_date(stamped(encode(result)))) == result


def test_old_evidence_gains_its_method_its_role_and_how_it_was_taken():
    folder = RunFolder(ROOT / "tests" / "data" / "format-1")
    seen = {each.name: each for each in map(folder.observation, folder.evidence())}
    power, mask = seen["mean-power/61MHz-unmodulated"], seen["mask/61MHz-noise"]
    assert (power.method, power.role, mask.method) == ("power", "carrier-level", "mask")
    assert (seen["condition/load_return_loss"].role, seen["condition/load_return_loss"].subject) == (
        "condition",
        "load_return_loss",
    )
    trace = mask.traces[0]
    assert {correction.kind for correction in trace.corrections} == {"coupler", "attenuator", "cable"}
    assert f"{trace.acquisition.attenuation:.1f} dB" == trace.settings["attenuation"]
    assert power.steps[0].kind in ("reading", "sum")


def test_a_fail_that_an_old_release_saw_rerun_says_so_in_a_field():
    plain = {**stored("over", "vượt"), "verdict": "fail"}
    assert not decode(Result, up_to_date(dict(plain))).rerun_differed
    plain["remarks"] = [encode(FAIL_STANDS)]
    assert decode(Result, up_to_date(plain)).rerun_differed


def test_an_old_baseline_says_in_a_field_that_it_was_simulated():
    plain = json.loads((ROOT / "tests" / "data" / "format-1" / "results.json").read_bytes())
    run = decode(Run, up_to_date({**plain, "baseline": "run-1, 1.0.0, SIMULATED"}))
    assert (run.baseline, run.baseline_simulated) == ("run-1, 1.0.0", True)
    assert run.baseline_name.vi == "run-1, 1.0.0, MÔ PHỎNG"
    assert not decode(Run, up_to_date({**plain, "baseline": "run-1, 1.0.0"})).baseline_simulated
