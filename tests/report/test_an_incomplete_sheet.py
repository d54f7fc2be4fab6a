"""What a customer reads of a data sheet with many faults."""

import pytest
import reporting
from support import ROOT, run_suite, write

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.report import article, render

SHEET = {
    "date": "21/12/2025",
    "instruments": {"meter": {"identity": "carrier"}, "power-meter": {"identity": "NRP"}},
    "paths": {"meter-2": {"elements": [{"kind": "cable", "loss": "1 dB"}]}},
    "observations": {
        "mean-power/61MHz-unmodulated": {"value": "30 W", "path": "meter-2", "reservation": "cáp bị lỏng"},
        "mean-power/54MHz-unmodulatd": "30 W",
    },
}


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    place = tmp_path_factory.mktemp("sheet")
    sheet, eut = write(place / "data.yaml", SHEET), ROOT / "fixtures/qcvn70/eut.yaml"
    folder = RunFolder(run_suite(place, "70", f"--qcvn-data={sheet}", clause="2.2.1", eut=eut).folder)
    run = folder.run()
    rendering = render.Rendering(folder, run, render.next_revision(folder, None, run.details, "vi"))
    return reporting.parse_html(article.render(rendering.report)).text


def test_a_laboratorys_names_for_its_instruments_stay_as_typed(text):
    assert "meter carrier" in text
    assert "Máy đo công suất NRP" in text
    assert "meter-2" in text
    assert "SINAD" not in text


def test_a_mistyped_key_is_quoted_and_the_customer_is_asked_nothing(text):
    assert "“mean-power/54MHz-unmodulatd”" in text
    assert "có phải là" not in text


def test_every_reason_is_printed(text):
    assert "cáp bị lỏng" in text
    assert "lý do khác" not in text
