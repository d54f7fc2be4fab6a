"""Input errors in Vietnamese."""

import pytest
from support import run_suite, sample

from pytest_qcvn.files.translation import catalogue, in_vietnamese


def test_each_translation_has_the_same_values():
    assert [text for text, translated in catalogue().items() if text.count("{}") != translated.count("{}")] == []


@pytest.mark.parametrize(
    ("english", "vietnamese"),
    [
        (
            "eut.yaml:7: rated_power: '30' has no unit: write it in W, mW or dBm",
            "eut.yaml:7: rated_power: '30' không có đơn vị: hãy ghi theo W, mW hoặc dBm",
        ),
        (
            "data.yaml:3: a.csv:9: is cut short before its values: export it again (it seems to be a Keysight export)",
            "data.yaml:3: a.csv:9: bị cắt cụt trước phần giá trị: hãy xuất lại (có vẻ đây là a Keysight export)",
        ),
        ("'is cut short' is not a number", "'is cut short' không phải là một số"),
        ("words that no template has", "words that no template has"),
    ],
)
def test_places_and_values_stay_as_they_are(english, vietnamese):
    assert in_vietnamese(english) == vietnamese


@pytest.mark.parametrize(
    ("language", "said"), [("vi", "không phải khóa hợp lệ: có phải ý bạn là"), ("both", "did you mean")]
)
def test_a_run_refuses_in_the_language_asked_for(tmp_path, language, said):
    run = run_suite(tmp_path, "70", f"--qcvn-lang={language}", eut=sample("70", modle="FM"), simulate={})
    assert (run.status, f"{said} 'model'?" in run.output) == (4, True), run.output
