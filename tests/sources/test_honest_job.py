"""What an honest sheet may leave unsaid, say once, or say in the words that people type."""

import unicodedata

import openpyxl
import pytest
from lab_sheets import BANDS, honest, trace, verdict
from support import ROOT, run_suite, sample, write

from pytest_qcvn.cli import main
from pytest_qcvn.files.datasheet.as_workbook import write_book
from pytest_qcvn.files.datasheet.model import read_sheet
from pytest_qcvn.files.fields import read_flag
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.methods.carrier import MeanPower
from pytest_qcvn.methods.conditions.extreme_readings import Reached
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.state import Environment, State
from pytest_qcvn.rf.units import Quantity, read_quantity
from pytest_qcvn.runner.listing import listing_of
from pytest_qcvn.sources.datasheet.source import DataSource
from pytest_qcvn.sources.datasheet.suggested_sweeps import ON_THE_HARMONIC, suggested_sweeps
from validation import campaign
from validation.sheets.technician import Technician
from validation.world import World

SCAN = "spurious/61MHz-unmodulated"


def final(frequency, level, rbw="100 kHz"):
    return {"frequency": frequency, "value": f"{level} dBm", "detector": "rms", "rbw": rbw}


def with_zoom(sheet, text):
    sheet.files["zoom.csv"] = text
    sheet.observations[SCAN]["files"].append({"file": "zoom.csv"})
    return sheet


def test_without_its_zoom_the_carriers_bin_is_open_and_finals_do_not_close_it(tmp_path):
    sheet = honest()
    sheet.observations[SCAN]["files"].pop()
    sheet.observations[SCAN]["finals"] = [final("60.75 MHz", -45), final("61.25 MHz", -45)]
    assert verdict(tmp_path, sheet)[0] == "inconclusive"


@pytest.mark.parametrize(("mean", "expected"), [(-32, "pass"), (-28, "fail")])
def test_a_narrower_sweep_is_a_zoom(tmp_path, mean, expected):
    """The limit is -30.3 dBm, and the peak detector reads -27 dBm."""
    zoom = trace(119e6, 125e6, 100e3, {122e6: mean}, detector="rms")
    assert verdict(tmp_path, with_zoom(honest({122e6: -27}), zoom))[0] == expected


def test_a_final_does_not_settle_a_bin_that_is_wider_than_its_filter(tmp_path):
    sheet = honest({122e6: -27})
    sheet.observations[SCAN]["finals"] = [final("122 MHz", -32)]
    assert verdict(tmp_path, sheet)[0] == "inconclusive"


@pytest.mark.parametrize(
    ("lines", "rbw", "expected"),
    [({}, "100 kHz", "pass"), ({122.14e6: -28}, "100 kHz", "inconclusive"), ({}, "1 kHz", "inconclusive")],
)
def test_a_final_settles_its_own_line_and_no_neighbour(tmp_path, lines, rbw, expected):
    lines = {122e6: -27, **lines}
    sheet = with_zoom(honest(lines), trace(119e6, 125e6, 100e3, lines))
    sheet.observations[SCAN]["finals"] = [final("122 MHz", -32, rbw)]
    assert verdict(tmp_path, sheet)[0] == expected


def test_a_sweep_that_could_not_pass_replaces_nothing(tmp_path):
    assert verdict(tmp_path, with_zoom(honest(), trace(119e6, 125e6, 100e3, detector="average")))[0] == "pass"


@pytest.mark.parametrize("owner", ["sheet", "path", "observation"])
def test_corrected_and_proved_are_stated_once(tmp_path, owner):
    sheet = honest()
    sheet.files |= {f"{name}.csv": trace(*band, corrected=True) for name, band in BANDS.items()}
    sheet.files |= {"z.csv": trace(62e6, 1e9, 100e3, carrier=None, corrected=True)}
    for name, span in {"below.csv": (60.6e6, 60.75e6), "above.csv": (61.25e6, 62e6)}.items():
        sheet.files[name] = trace(*span, 10e3, carrier=None, corrected=True)
        sheet.observations[SCAN]["files"].append({"file": name})
    sheet.files["c.csv"] = trace(30e6, 60.6e6, 100e3, {40e6: -40}, carrier=None, corrected=True)
    keys = {"sheet": sheet.keys, "path": sheet.keys["paths"]["conducted"], "observation": sheet.observations[SCAN]}
    keys[owner]["corrected"] = "có"
    assert "nothing proves the signal path" in verdict(tmp_path, sheet)[1]
    keys[owner]["proved"] = "đạt"
    found, reason = verdict(tmp_path, sheet)
    assert found == "pass"
    assert "-39.7 dBm is 14.4 dB below the limit of -25.3 dBm" in reason  # with the noise, -51.5 dBm


def test_a_whole_run_takes_what_is_stated_once(tmp_path):
    sheet = honest()
    sheet.keys["paths"]["conducted"].update(proved="yes", corrected="no")
    sheet.keys.update(proved="yes", extremes={"cold-low": {"temperature": "-20 °C"}})
    sheet.write(tmp_path)
    run = run_suite(tmp_path, "70", "--qcvn-data=data.yaml", eut=sample("70"), clause="2.2.3", k="61MHz-unmod")
    assert run.status == 0, run.output
    assert main(["verify", str(run.folder)]) == 0


@pytest.mark.parametrize("form", ["yaml", "xlsx"])
def test_an_extreme_condition_is_stated_once(tmp_path, form):
    content = {
        "extremes": {"cold-low": {"temperature": "-20 oC", "supply_voltage": "198V~"}},
        "observations": {"mean-power/61MHz/cold-low": {"value": "30 W", "conditions": {"temperature": "-21 độ C"}}},
    }
    path = tmp_path / f"data.{form}"
    path.write_bytes(write_book(content, {})) if form == "xlsx" else write(path, content)
    found = DataSource(load_document(path)).observe(MeanPower(State("operating", 61e6)), Environment("cold-low"))
    assert DataSource(load_document(path)).observe(Reached(), Environment("cold-low")).value == -20
    assert found.origin.conditions == {"temperature": Quantity(-21, "degC"), "supply_voltage": Quantity(198, "V")}


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("42 dB(µA/m)", 42, "dBuA/m"),
        ("42 dB(uV)", 42, "dBuV"),
        ("25oC", 25, "degC"),
        ("25 Độ C", 25, "degC"),
        ("60 %RH", 60, "%"),
        ("1009 mbar", 100_900, "Pa"),
        ("220V~", 220, "V"),
    ],
)
def test_units_as_people_type_them(text, value, unit):
    assert read_quantity(text) == Quantity(value, unit)


def test_answers_as_people_type_them():
    assert all(map(read_flag, ("co", "Có", "c", "đạt", "Y")))
    assert not any(map(read_flag, ("khong", "Không", "k", "không đạt", "N")))


def test_a_return_loss_may_be_a_lower_bound(tmp_path):
    sheet = read_sheet(load_document(write(tmp_path / "data.yaml", "conditions:\n  load_return_loss: > 30 dB\n")))
    assert sheet.conditions.load_return_loss == 30


def test_a_bound_needs_no_quotes(tmp_path):
    text = "observations:\n  a: > 70 dB\n  b: {value: >=70,5dB}\n  c:\n    value: 1 dB\n    remark: >\n      folded\n"
    a, b, c = read_sheet(load_document(write(tmp_path / "data.yaml", text))).observations.values()
    assert (a.value, b.value) == ((Quantity(70, "dB"), "at-least"), (Quantity(70.5, "dB"), "at-least"))
    assert c.remark.en == "folded\n"


def test_a_files_accents_may_be_composed_differently(tmp_path):
    sheet = honest()
    sheet.files[unicodedata.normalize("NFD", "vết phổ/dải thấp.csv")] = sheet.files.pop("a.csv")
    sheet.observations[SCAN]["files"][0]["file"] = "vết phổ/dải thấp.csv"
    assert verdict(tmp_path, sheet)[0] == "pass"


def test_a_long_sheet_is_read_like_a_short_one(tmp_path):
    padding = "# ghi chú\n" * 5000
    assert load_document(write(tmp_path / "a.yaml", padding + "a: [13,56 MHz, 2]\n")).data == {"a": ["13,56 MHz", "2"]}
    with pytest.raises(ValueError, match="5001: the text after 'mẫu' would be lost"):
        load_document(write(tmp_path / "b.yaml", padding + "a: mẫu #2\n"))


@pytest.fixture
def workbook(tmp_path):
    """Judges the honest sheet as a workbook, after a change to it."""

    def judged(change):
        (sheet := honest()).write(tmp_path)
        del sheet.keys["paths"]["radiated"]
        (tmp_path / "data.xlsx").write_bytes(write_book(sheet.keys, {}))
        change(book := openpyxl.load_workbook(tmp_path / "data.xlsx"))
        book.save(tmp_path / "data.xlsx")
        run = run_suite(tmp_path, "70", "--qcvn-data=data.xlsx", eut=sample("70"), clause="2.2.3", k="61MHz-unmod")
        return run.only["verdict"], f"{run.only['reason']} {run.record['notices']}"

    return judged


@pytest.mark.parametrize(
    ("title", "expected", "words"), [("Finals", "fail", "was read too"), ("Old", "inconclusive", "cannot be read")]
)
def test_a_hidden_sheet_is_used_or_named(workbook, title, expected, words):
    def hide(book):
        book["Finals"].append([SCAN, "183 MHz", "-20 dBm", "", "rms", "100 kHz"])
        book["Finals"].sheet_state, book["Finals"].title = "hidden", title

    found = workbook(hide)
    assert found[0] == expected
    assert words in found[1]


@pytest.mark.parametrize(("gap", "expected"), [(False, "pass"), (True, "inconclusive")])
@pytest.mark.outside
def test_a_row_whose_owner_is_implied_is_named(workbook, gap, expected):
    def imply(book):
        files = book["Files"]
        files["A5"] = None
        files.cell(1, files.max_column + 1, "Ghi chú")
        files.cell(2, files.max_column, "đo lại lần 2")
        files.insert_rows(5, gap) if gap else None

    found = workbook(imply)
    assert found[0] == expected
    assert f"row {5 + gap} of the sheet `Files` names no observation, and was taken for `{SCAN}`" in found[1]


def test_the_blank_sheet_gives_each_sweeps_settings(tmp_path):
    assert main(["init", "70", str(tmp_path), "--data"]) == 0
    text = " ".join((tmp_path / "data.yaml").read_text(encoding="utf-8").replace("#", "").split())
    assert "30 MHz to 1 GHz, RBW 100 kHz, peak, max hold" in text
    assert "zoom beside the carrier: 59.29 MHz to 62.71 MHz, RBW 10 kHz, rms, sweep time 7 s or more" in text


@pytest.mark.parametrize("path", sorted(ROOT.glob("fixtures/[qt]*/*.yaml")), ids=lambda path: path.stem)
@pytest.mark.outside
def test_every_sample_is_listed_to_the_end(path):
    document = load_document(path)
    if "model" in document.data:
        listing = listing_of(*registry.read_declaration(document))
        assert listing.requests
        assert listing.unfinished == {}
        for request in (request for request in listing.requests.values() if request.need.scan):
            assert 1 <= len(suggested_sweeps(request.need.scan, request.state)) <= 12


@pytest.mark.outside
@pytest.mark.parametrize(
    ("regulation", "clause", "select"),
    [
        ("70", "2.2.3", "61MHz"),
        ("70", "2.2.4", "61MHz"),
        ("47", "2.1.5", "antenna"),
        ("25", "2.2.1.5", "conducted and 26.965MHz and dsb"),
        ("68-246", "4.2.1", "ch33"),
        ("68-246", "4.2.2", "ch33"),
    ],
)
def test_the_blank_sheets_settings_are_accepted_at_the_first_try(regulation, clause, select, monkeypatch):
    def as_the_blank_sheet_says(technician):
        for listed in suggested_sweeps(technician.scan, technician.order.state):
            sweep = technician.settings_for((listed.start, listed.stop), listed.rbw, listed.detector, "")
            technician.notes.screens.append(technician.station.take(sweep))
            if listed.zoom == ON_THE_HARMONIC:
                technician.notes.screens[-1:] = technician.until_steady(sweep, (listed.start + listed.stop) / 2)
        return technician.notes

    monkeypatch.setattr(Technician, "measure", as_the_blank_sheet_says)
    with campaign.visited("healthy", World(select, sample(regulation), {}, None, clause=clause)) as visit:
        trial = visit.as_a_sheet(campaign.HONEST)
    assert trial.verdict == "pass", trial.reason
