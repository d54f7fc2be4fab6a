"""An ordinary slip in a data sheet never gives a pass, and the reason names it."""

import datetime

import pytest
from lab_sheets import BANDS, BARE, CABINET, CARRIER, FREQUENCY, MASK, POWER, honest, mask_files, trace, verdict
from support import ROOT, run_pytest, run_suite, sample, write

from pytest_qcvn.cli import main
from validation.sheets.sheet import Sheet

SCAN, MEAN = "spurious/61MHz-unmodulated", "mean-power/61MHz-unmodulated"


def pad(*losses):
    elements = [{"kind": "attenuator", "loss": f"{loss} dB"} for loss in losses]
    return lambda sheet: sheet.keys["paths"]["conducted"].update(elements=elements)


def typed(name, entry):
    return lambda sheet: sheet.observations.update({name: entry if isinstance(entry, dict) else {"value": entry}})


def files(**texts):
    return lambda sheet: sheet.files.update({f"{name}.csv": text for name, text in texts.items()})


def dated(days):
    return lambda sheet: sheet.keys.update(date=str(datetime.date.today() + datetime.timedelta(days)))


def as_noise(copied):
    def slip(sheet):
        names = [f"{'copy-' * copied}{name}.csv" for name in "abc"]
        sheet.files |= {new: sheet.files[new.removeprefix("copy-")] for new in names}
        sheet.observations["spurious/61MHz-noise"] = {"files": [{"file": name} for name in names]}

    return slip


def cabinet(*items, **path):
    def slip(sheet):
        sheet.files["h.csv"] = sheet.files["v.csv"] = trace(30e6, 1e9, 100e3, carrier=None)
        sheet.observations["cabinet/61MHz-unmodulated"] = {"files": list(items or [{"file": "h.csv"}]), "proved": "yes"}
        sheet.keys["paths"]["radiated"].update(path)

    return slip


def second_path(sheet):
    sheet.keys["paths"]["other"] = sheet.keys["paths"]["conducted"]
    sheet.observations[SCAN]["files"][0]["path"] = "other"


def antenna(factor):
    return {"kind": "antenna", "table": [["30 MHz", factor], ["1 GHz", factor]], "calibration_due": "1/1/2099"}


def finals(*levels):
    """Of a line at 122 MHz that the peak detector reads as -27 dBm, over the limit of -30.3 dBm."""

    def slip(sheet):
        sheet.files |= honest({122e6: -27}).files | {"zoom.csv": trace(119e6, 125e6, 100e3, {122e6: -27})}
        sheet.observations[SCAN]["files"].append({"file": "zoom.csv"})
        sheet.observations[SCAN]["finals"] = [{**FINAL, "frequency": "122 MHz", "value": "", **each} for each in levels]

    return slip


def both_low(line):
    """The path states 30 dB of its 40, and the power was read through it too."""

    def slip(sheet):
        sheet.files |= honest({122e6: line}).files
        sheet.observations[MEAN] = {"reading": "4.7 dBm"}
        pad(30)(sheet)

    return slip


def filter_for_pad(sheet):
    sheet.keys["paths"]["conducted"]["elements"] = [{"kind": "filter", "loss": "0.5 dB"}]


def raw_through_a_notch(sheet):
    table = [["9 kHz", "0 dB"], ["50 MHz", "0 dB"], ["61 MHz", "10 dB"], ["70 MHz", "0 dB"], ["1 GHz", "0 dB"]]
    sheet.keys["paths"]["conducted"]["elements"].append({"kind": "filter", "table": table})
    sheet.observations[SCAN]["corrected"] = "yes"


def another_frequencys_sweep(sheet):
    cabinet({"file": "h.csv"}, {"file": "zoom.csv"})(sheet)
    sheet.files["h.csv"] = trace(30e6, 1e9, 100e3, {54e6: -10}, carrier=None)
    sheet.files["zoom.csv"] = trace(*BANDS["z"], carrier=-10)


def in_two_parts(loss):
    """The only sweeps near the carrier meet on it, so that neither spans it."""

    def change(sheet):
        parts = {"m1.csv": (60.75e6, 61e6), "m2.csv": (61e6, 61.25e6)}
        sheet.files |= {name: trace(*span, 1e3, detector="rms", spread=12e3) for name, span in parts.items()}
        sheet.observations["mask/61MHz-noise"]["proved"] = "yes"
        pad(loss)(sheet)

    return change


def with_background(on, off):
    """On a site, with these lines in the sweep and in its background."""

    def change(sheet):
        cabinet({"file": "h.csv"}, {"file": "off.csv", "stage": "background"})(sheet)
        files(h=trace(30e6, 1e9, 100e3, on, carrier=None), off=trace(30e6, 1e9, 100e3, off, carrier=None))(sheet)

    return change


def raw_beside_a_filtered_path(sheet):
    """Its noise is high enough to be that of a corrected trace, so only the carrier can tell."""
    sheet.keys["paths"]["conducted_filtered"] = {"elements": [{"kind": "filter", "loss": "1 dB"}]}
    sheet.files |= {f"{n}.csv": trace(*band, carrier=CARRIER - 40, pad=20, corrected=True) for n, band in BANDS.items()}
    sheet.files["f.csv"] = trace(100e6, 1e9, 100e3, carrier=None)
    sheet.observations[SCAN]["files"].append({"file": "f.csv", "path": "conducted_filtered", "corrected": "no"})
    sheet.observations[SCAN].update(corrected="yes", proved="yes")


def one_more_path(name):
    return lambda sheet: sheet.keys["paths"].update({name: {"elements": [{"kind": "cable", "loss": "2 dB"}]}})


def doubtful_uncertainty(sheet):
    sheet.keys["uncertainty"]["conducted_emission"] = "14 dB"
    pad(30)(sheet)


POLARISED = [{"file": f"{side[0]}.csv", "settings": {"polarisation": side}} for side in ("horizontal", "vertical")]
FINAL = {"frequency": "1220 MHz", "value": "-20 dBm", "detector": "rms", "rbw": "100 kHz"}


@pytest.mark.parametrize("test", [BARE, MASK, POWER, FREQUENCY, CABINET])
def test_the_honest_sheet_passes(tmp_path, test):
    cabinet()(sheet := honest())
    assert verdict(tmp_path, sheet, test)[0] == "pass"


@pytest.mark.parametrize(
    ("slip", "test", "reason"),
    [
        (pad(0.5), BARE, "39.5 dB below the 44.7 dBm of mean-power/61MHz-unmodulated: is an attenuator missing"),
        (pad(36), BARE, "4.0 dB below"),
        (pad(40, 40), BARE, "is the attenuator counted twice?"),
        (pad(40, 6), MASK, "6.0 dB above"),
        (pad(30), MASK, "10.0 dB below"),
        (files(z=trace(*BANDS["z"], pad=60)), BARE, "the carrier in z.csv is 24.7 dBm"),
        (files(c=trace(*BANDS["c"], carrier=None)), BARE, "no carrier shows in c.csv"),
        (files(a=trace(*BANDS["a"]).replace("dBm", "dBuV")), BARE, "below thermal noise in its bandwidth"),
        (second_path, BARE, "no trace through the path `other` shows the carrier"),
        (lambda sheet: sheet.files.update(mask_files(spread=0)), MASK, "m1.csv shows a bare carrier"),
        (files(z=trace(60.5e6, 61.5e6, 3e3, spread=12e3)), BARE, "wide, but should be unmodulated"),
        (as_noise(copied=False), BARE, "a.csv holds the same data as a.csv of spurious/61MHz-noise"),
        (as_noise(copied=True), BARE, "a.csv holds the same data as copy-a.csv"),
        (cabinet(*POLARISED), CABINET, "h.csv holds the same data as v.csv"),
        (cabinet(distance="0.3 m"), CABINET, "a test site's is 1 m to 100 m"),
        (cabinet(elements=[antenna("-15 dB/m")]), CABINET, "comes to -15.0 dB/m, which no such antenna has"),
        (cabinet(elements=[antenna("1.5 dB")]), CABINET, "which would take a gain of 28.7 dBi"),
        (cabinet(elements=[antenna("15 dB/m"), antenna("12 dB/m")]), CABINET, "the factors of 2 antennas"),
        (another_frequencys_sweep, CABINET, "no carrier shows in h.csv"),
        (finals({"value": "-27 dBm", "detector": "peak"}, {"value": "-68 dBm"}), BARE, "showed as `reading`"),
        (finals({"reading": "-32 dBm"}), BARE, "give it as `value`"),
        (finals({"value": "32 dBm"}), BARE, "lost its minus sign"),
        (finals({"value": "-32 dBm", "rbw": "100 MHz"}), BARE, "check the unit of its `rbw`"),
        (both_low(-33), BARE, "10.1 dB below the declared 44.8 dBm, and the emission at 121.3768 MHz is only"),
        (in_two_parts(30), MASK, "10.0 dB below"),
        (with_background({}, {400e6: -10}), CABINET, "check that they are not swapped"),
        (raw_beside_a_filtered_path, BARE, "40.0 dB below"),
        (filter_for_pad, MASK, "39.5 dB below"),
        (raw_through_a_notch, BARE, "40.0 dB below"),
        (lambda sheet: sheet.observations[SCAN]["files"][1].update(corrected="yes"), BARE, "b.csv is given as corr"),
        (one_more_path("conduct"), BARE, "the path `conduct`: did you mean `conducted`?"),
        (one_more_path("Conducted"), BARE, "did you mean `conducted`?"),
        (doubtful_uncertainty, BARE, "10.0 dB below"),
        (typed(MEAN, "29.5 dBm"), POWER, "were dBm and W mixed up?"),
        (typed("frequency/61MHz-unmodulated", "420 Hz"), FREQUENCY, "not its error"),
        (typed(MEAN, "29.5 mW"), POWER, "30.1 dB below the declared 44.8 dBm"),
        (typed(MEAN, "44.7 dBW"), POWER, "29.9 dB above the declared 44.8 dBm"),
        (typed(MEAN, "447 dBm"), POWER, "which no bench can measure"),
        (typed(MEAN, "4 W"), POWER, "is an attenuator missing"),
        (typed("frequency/61MHz-unmodulated", "54.00012 MHz"), FREQUENCY, "another test frequency?"),
        (typed("frequency/61MHz-unmodulated", "61.000 kHz"), FREQUENCY, "thousands mark"),
        (dated(2), POWER, "has not come"),
        (dated(-4000), POWER, "years ago"),
        (typed("spurious/61MHz", {"finals": [FINAL]}), BARE, "no test asks for `spurious/61MHz`"),
        (typed("harmonic", "-20 dBm"), POWER, "no test asks for `harmonic`"),
        (lambda sheet: sheet.observations[SCAN].update(finals=[FINAL]), BARE, "1.22 GHz is outside this scan"),
        (lambda sheet: sheet.observations[SCAN]["files"][0].update(detector="giả đỉnh"), BARE, "“giả đỉnh”"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "::" not in value else "",
)
def test_a_slip_is_named(tmp_path, slip, test, reason):
    slip(sheet := honest())
    found = verdict(tmp_path, sheet, test)
    assert found[0] == "inconclusive"
    assert reason in found[1]


@pytest.mark.parametrize(
    ("change", "test", "expected"),
    [
        (pad(38), BARE, "pass"),  # within the uncertainties, 1.5 dB, and 1 dB of drift
        (in_two_parts(40), MASK, "pass"),
        (with_background({400e6: -10}, {}), CABINET, "fail"),
        (with_background({}, {}), CABINET, "pass"),
        (typed(MEAN, "10 W"), POWER, "pass"),
        (typed(MEAN, "200 W"), POWER, "fail"),  # what is measured outranks what is declared
        (typed("frequency/61MHz-unmodulated", "61.1 MHz"), FREQUENCY, "fail"),
        (dated(1), POWER, "pass"),
        (finals({"value": "-32 dBm"}), BARE, "pass"),
        (finals({"value": "-27 dBm", "detector": "peak"}, {"reading": "-108 dBm"}), BARE, "pass"),  # rare pulses
        (finals({"reading": "-68 dBm"}), BARE, "fail"),
        (both_low(-60), BARE, "pass"),  # with or without the 10 dB
        (one_more_path("conducted-spare"), BARE, "pass"),
        (typed("inspection/label", {"answer": "yes"}), POWER, "pass"),
        (typed("spurious/61MHz", {"finals": [FINAL]}), POWER, "pass"),  # it cannot be this test's
    ],
)
def test_what_is_no_contradiction_keeps_its_verdict(tmp_path, change, test, expected):
    change(sheet := honest())
    assert verdict(tmp_path, sheet, test)[0] == expected


def test_a_notch_may_hide_the_carrier(tmp_path):
    sheet = honest()
    sheet.files |= {f"{name}.csv": trace(*BANDS[name], carrier=-5) for name in "cz"}
    assert "49.7 dB below" in verdict(tmp_path, sheet)[1]
    sheet.keys["paths"]["conducted"]["elements"].append({"kind": "filter", "loss": "0.5 dB"})
    assert verdict(tmp_path, sheet)[0] == "pass"


@pytest.mark.parametrize(("lines", "expected"), [({}, "inconclusive"), ({900e6: -22}, "fail")])
def test_noise_that_rises_with_the_antenna_factor_is_no_fail(tmp_path, lines, expected):
    """The noise is 15.5 dBµV, and the limit at 3 m is 59.2 dBµV/m above 230 MHz."""
    rows = [[f"{f} MHz", f"{10 + 36 * (f - 30) / 970:.2f} dB/m"] for f in (30, 100, 300, 600, 1000)]
    rising = antenna("15 dB/m") | {"table": rows}
    cabinet(elements=[rising])(sheet := honest())
    sheet.files["h.csv"] = trace(30e6, 1e9, 100e3, lines, carrier=None)
    assert verdict(tmp_path, sheet, CABINET)[0] == expected


def test_an_unused_entry_does_not_hide_a_fail(tmp_path):
    sheet = honest()
    sheet.observations.update({MEAN: {"value": "60 W"}, "mean-power/61MHz": {"value": "30 W"}})
    assert verdict(tmp_path, sheet, POWER)[0] == "fail"


def recorded_loop():
    folder = ROOT / "fixtures" / "qcvn55" / "recorded"
    return Sheet.of({p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()})


def swap_edges(sheet):
    sheet.observations["occupied-lower-edge/13.56MHz"]["value"] = "13.570 MHz"
    sheet.observations["occupied-upper-edge/13.56MHz"]["value"] = "13.550 MHz"


def repeat_edge(sheet):
    sheet.observations["occupied-upper-edge/13.56MHz"] = sheet.observations["occupied-lower-edge/13.56MHz"].copy()


def magnetic_factor_as_electric(sheet):
    sheet.files["tables/loop.csv"] = "Frequency (MHz),AF (dB/m)\n0.009,-31.5\n30,-31.5\n"
    sheet.observations["h-field/13.56MHz"] = {"reading": "117 dBuV"}


FIELD = "test_qcvn55_carrier.py::test_h_field[13.56MHz-{}]"


@pytest.mark.parametrize(
    ("slip", "test", "reason"),
    [
        (typed("h-field/13.56MHz", "45 dBuV/m"), FIELD.format("site-normal"), "were dBµA/m and dBµV/m mixed up?"),
        (magnetic_factor_as_electric, FIELD.format("site-normal"), "head a loop's magnetic factor dBS/m"),
        (
            lambda sheet: sheet.observations["fixture-level/13.56MHz/cold-low"].update(value="-90 dBm"),
            FIELD.format("fixture-cold-low"),
            "below the same reading at the normal condition",
        ),
        (typed("h-field/13.56MHz", "4.5 dBuA/m"), FIELD.format("site-normal"), "is its decimal mark misplaced?"),
        (swap_edges, "test_qcvn55_spectrum.py::test_operating_range[13.56MHz-normal]", "swapped?"),
        (repeat_edge, "test_qcvn55_spectrum.py::test_operating_range[13.56MHz-normal]", "every emission has a width"),
        (  # a test that does not itself read the field
            typed("h-field/13.56MHz", "20 dBuA/m"),
            "test_qcvn55_spectrum.py::test_spectrum_mask[13.56MHz]",
            "above the 20.0 dBµA/m of h-field/13.56MHz",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "::" not in value else "",
)
def test_a_slip_in_a_field_is_named(tmp_path, slip, test, reason):
    slip(sheet := recorded_loop())
    found = verdict(tmp_path, sheet, test, sample("55"))
    assert found[0] == "inconclusive"
    assert reason in found[1]


@pytest.mark.parametrize(("field", "expected"), [(62, "inconclusive"), (76, "pass")])
def test_a_field_that_is_carried_twice_does_not_pass_in_the_fixture(tmp_path, field, expected):
    """The limit is 60 dBµA/m at 10 m. The field is 62 there, or else 76 at the path's 3 m."""
    sheet = recorded_loop()
    sheet.keys["paths"]["loop"]["distance"] = "3 m"
    sheet.observations["h-field/13.56MHz"]["value"] = f"{field} dBuA/m"
    found, reason = verdict(tmp_path, sheet, FIELD.format("fixture-cold-low"), sample("55", rated_field="59 dBuA/m"))
    assert (found, "carried to the limit's distance already?" in reason) == (expected, expected != "pass")


@pytest.mark.parametrize(("frequency", "remarked"), [(122e6, True), (183e6, True), (150e6, False)])
def test_a_recorded_excess_on_a_harmonic_fails_and_asks_for_the_attenuator_check(tmp_path, frequency, remarked):
    sheet = honest({frequency: -10.0})
    sheet.files["h.csv"] = trace(frequency - 3e6, frequency + 3e6, 100e3, {frequency: -10.0}, detector="rms")
    sheet.observations[SCAN]["files"].append({"file": "h.csv"})
    sheet.write(tmp_path)
    run = run_suite(tmp_path, "70", "--qcvn-data=data.yaml", eut=sample("70"), clause="2.2.3", k="61MHz-unmodulated")
    remarks = " ".join(text["en"] for text in run.only["remarks"])
    assert (run.only["verdict"], "10 dB more input attenuation" in remarks) == ("fail", remarked)


def test_a_bench_is_held_to_the_same_rules(tmp_path):
    """It reads what a 30 W transmitter would give through a 20 dB attenuator that the path's table lacks."""
    run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", simulate={"power": "0.3 W"})
    assert run.only["verdict"] == "inconclusive"
    assert "is an attenuator missing from the path `conducted`" in run.only["reason"]


@pytest.mark.outside
def test_contradictions_do_not_depend_on_how_the_tests_are_run(tmp_path):
    sheet = recorded_loop()
    sheet.observations.update({"h-field/13.56MHz": {"value": "20 dBuA/m"}, "h-field/13.56": {"value": "70 dBuA/m"}})
    sheet.write(tmp_path)

    def run(*arguments, **options):
        outcome = run_suite(tmp_path, "55", "--qcvn-data=data.yaml", *arguments, eut=sample("55"), **options)
        return outcome, {result["id"]: (result["verdict"], result["reason"]) for result in outcome.results()}

    (whole, expected), (part, alone) = run(), run(clause="G")
    assert [found[0] for found in alone.values()] == ["inconclusive"]
    assert alone.items() <= expected.items()
    assert run("-p", "xdist", "-n", "2")[1] == expected
    assert run(f"--qcvn-resume={part.folder}", out=part.folder)[1] == expected
    assert [main(["verify", str(outcome.folder)]) for outcome in (whole, part)] == [0, 0]


def test_an_entry_for_a_test_of_ones_own_stops_nothing(tmp_path):
    sheet = honest()
    sheet.observations["mean-power/58MHz-unmodulated"] = {"value": "30 W"}
    sheet.write(tmp_path)
    own = "from pytest_qcvn import qcvn\nfrom pytest_qcvn.api import MeanPower\n\n@qcvn('70', '2.2.1')\n"
    own += "def test_own(eut, measure):\n    assert measure(MeanPower(eut.transmitting(58e6))).value < 47\n"
    arguments = (write(tmp_path / "test_own.py", own), "--qcvn-data=data.yaml")
    run = run_suite(tmp_path, "70", *arguments, eut=sample("70"), clause="2.2.1", k="61MHz or own")
    assert (run.status, run.record["notices"]) == (0, [])


@pytest.mark.parametrize(("megahertz", "expected"), [(1499, "pass"), (1499.98, "inconclusive")])
def test_a_mean_power_is_not_summed_over_a_part_of_the_emission(tmp_path, megahertz, expected):
    """This analyser ends at 1.5 GHz, and has no filter that holds the whole emission."""
    own = "from pytest_qcvn import qcvn\nfrom pytest_qcvn.api import MeanPower\n\n@qcvn('47', '2.1.5')\n"
    own += f"def test_own(eut, measure):\n    assert measure(MeanPower(eut.transmitting({megahertz}e6))).value > 43\n"
    wide = {"formula": "stated", "bandwidth": "200 kHz", "source": "a test"}
    eut = sample("47", frequencies=f"{megahertz} MHz", emission="200KF3EJN", necessary_bandwidth=wide)
    eut["allocation"]["band"] = ["1400 MHz", "1600 MHz"]
    eut["shared_band"] = "no"
    path = write(tmp_path / f"test_own_{expected}.py", own)  # a module of one name is imported once
    result = run_pytest(tmp_path, path, eut=eut, simulate={"analyzer": "dsa815"}).only
    assert result["verdict"] == expected, result["reason"]
    assert ("the analyser covers only" in result["reason"]) == (expected != "pass")
