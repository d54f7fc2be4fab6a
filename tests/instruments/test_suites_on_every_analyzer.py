"""Every suite's sample, at one frequency, on every analyser model as its last user left it.

The samples are healthy. So each test passes, or is inconclusive for something that the model lacks.
"""

import re

import pytest
from support import run_suite

from pytest_qcvn.sim.instruments.analyzer_models import MODELS

ROOM = "not cold and not hot"
SELECTED = {  # a tour of the site costs the most, so QCVN 55 makes it for all
    "70": "61MHz and not unmodulated and not cabinet",
    "55": f"13.56MHz and {ROOM}",
    "47": "150MHz and not cabinet",
    "68-246": "ch21 and not muting and not cabinet",
    "25": f"27.185MHz and dsb and {ROOM} and not radiated and not test_qcvn25_receiver.py",
}
TOO_NOISY_FOR_TELEVISION = ("dsa815", "ssa3032x", "tinysa", "tinysa-basic")  # each test needs 75 dB under the carrier
LACK = re.compile(r"analy[sz]er|noise")
REFUSED_TIME = re.compile(r"for its (sweep )?time in place of")  # no lack: such a sweep must be split


@pytest.mark.outside
@pytest.mark.parametrize("regulation", SELECTED)
@pytest.mark.parametrize("model", [model for model in MODELS if model != "fsw"])  # the samples' own tests use that
def test_the_sample_passes_or_the_reason_names_what_the_model_lacks(tmp_path, model, regulation):
    seed = list(MODELS).index(model)
    selected = SELECTED[regulation]
    if model.startswith("tinysa") and regulation == "55":  # a tour takes it thousands of scans, so one state will do
        selected += " and not standby and not receive"
    run = run_suite(tmp_path, regulation, k=selected, simulate={"analyzer": model, "seed": seed})
    others = [result for result in run.results() if result["verdict"] not in ("pass", "not-applicable")]
    excused = [r for r in others if r["verdict"] == "inconclusive" and LACK.search(r["reason"])]
    unexcused = [r for r in others if r not in excused or REFUSED_TIME.search(r["reason"])]
    assert [(r["id"], r["verdict"], r["reason"]) for r in unexcused] == []
    decides = not (regulation == "68-246" and model in TOO_NOISY_FOR_TELEVISION)
    assert ("pass" in run.verdicts()) is decides
    assert run.record["pre_compliance"] is (model.startswith("tinysa") and decides)
