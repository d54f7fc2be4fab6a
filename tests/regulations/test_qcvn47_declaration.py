"""A declaration for QCVN 47 that will not do names its line, and lists what would."""

import pytest
from support import ROOT, sample, write

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry

PATTERN = str(ROOT / "fixtures" / "qcvn47" / "earth-station-pattern.csv")
MASK = {"source": "a test", "bandwidth": "1 kHz"}


def read(tmp_path, name="eut.yaml", **changes):
    content = {key: value for key, value in sample("47", name, **changes).items() if value is not None}
    return registry.read_declaration(load_document(write(tmp_path / "eut.yaml", content)))[1]


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("eut", {"emission": "16K0Z3E"}, r"eut.yaml:\d+: emission: .*use one of N A H R J"),
        ("eut", {"emission": "F3E"}, "emission: has no bandwidth"),
        ("eut", {"station": "taxi"}, "station: 'taxi' is not a class of station: use one of: fixed, coast"),
        ("eut", {"service": "broadcast"}, "use one of: general, earth"),
        ("eut", {"service": "low-power"}, "is not the row of Table 2-2b .*: use general$"),
        ("eut", {"service": "emergency"}, "use general$"),
        ("eut", {"service": "earth", "rated_power": "50 mW"}, "use general or low-power$"),
        ("eut", {"frequencies": ["450 MHz"], "rated_power": "5 W"}, "portable: is missing.*yes or no"),
        ("eut", {"frequencies": ["120 MHz"], "station": "aircraft"}, "channel_spacing: is missing.*such as 25 kHz"),
        ("eut", {"frequencies": ["2 GHz"]}, "shared_band: is missing"),
        ("eut", {"frequencies": ["150 Hz"]}, "check the units"),
        ("eut", {"frequencies": []}, "frequencies"),
        ("eut", {"assessed": "2010-01-01"}, "installed: is missing.*a date"),
        ("eut", {"station": "space", "service": "space"}, "doppler_shift"),
        ("eut", {"burst": {"duration": "5 ms", "period": "4 ms"}}, "not shorter than the period"),
        ("eut", {"necessary_bandwidth": {"formula": "fm", "M": "3 kHz"}}, "necessary_bandwidth.D: is missing"),
        ("eut", {"out_of_band_mask": {**MASK, "points": [["1 Hz", "0 dB"], ["50 Hz", "-9 dB"]]}}, "beyond ±8 kHz"),
        ("eut", {"out_of_band_mask": {**MASK, "points": [["8 kHz", "0 dB"], ["50 kHz", "60 dB"]]}}, "a minus sign"),
        ("eut", {"out_of_band_mask": {**MASK, "points": [["50 kHz", "0 dB"], ["9 kHz", "-6 dB"]]}}, "rising offsets"),
        ("eut", {"out_of_band_mask": MASK}, "either `points` or a `file`"),
        ("ship-station", {"carrier_offset": None}, "carrier_offset: is missing.*-1400 Hz"),
        ("ship-station", {"service": "below-30mhz"}, "use ssb-mobile$"),
        ("ship-station", {"emission": "304HJ2BCN", "selective_calling": "no"}, "direct_printing: is missing"),
        ("ship-station", {"emission": "304HF1BCN", "service": "below-30mhz", "direct_printing": "yes"}, "installed:"),
        ("microwave-link", {"orbit_separation": None}, "orbit_separation: is missing"),
        ("earth-station", {"fixed_satellite": None}, "fixed_satellite: is missing"),
        ("earth-station", {"horizon": None}, "horizon: is missing"),
        ("earth-station", {"emission": "27M0F3FNN"}, "energy_dispersal: is missing"),
        ("earth-station", {"antenna_pattern": "lost.csv"}, "lost.csv"),
        ("earth-station", {"antenna_pattern": PATTERN, "antenna_gain": "50 dBi"}, r"csv:2: peaks at 43.0 dBi"),
        ("radar", {"radar": None}, "radar: is missing"),
        ("radar", {"unassigned": None}, "unassigned: is missing"),
    ],
)
def test_mistakes(tmp_path, name, changes, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, f"{name}.yaml", **changes)


def test_a_fact_that_decides_nothing_is_not_demanded(tmp_path):
    eut = read(tmp_path, frequencies="450 MHz", rated_power="6 W", station="Land Mobile")
    assert (eut.frequencies, eut.station, eut.portable) == ((450e6,), "land-mobile", None)


def pattern(tmp_path, text):
    write(tmp_path / "gain.csv", text)
    return read(tmp_path, "earth-station.yaml", antenna_pattern="gain.csv").pattern


def test_a_pattern_is_the_highest_of_its_sides_and_planes(tmp_path):
    text = "Góc (°);E (dB);H (dB)\n0;0;0\n10;-40;-38,5\n180;-50;-50\n340;-30;-45\n350;-42;-42\n"
    found = pattern(tmp_path, text)
    assert found.gains([10.0, 20.0]).tolist() == pytest.approx([43 - 38.5, 43 - 30])
    assert found.highest_beyond(5) == pytest.approx(43 - 38.5 / 2)
    assert found.missing(3, 180) == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("angle,gain\n0,43\n90,-5\n180,-10\n", r"head the columns `angle \(deg\)`"),
        ("angle (deg),gain (dBi)\n0,43\n90,-5\n400,-10\n", "gain.csv:4: has no angle"),
        ("angle (deg),gain (dB)\n0,43\n90,-5\n180,-10\n", "gain.csv:2: gives 86.0 dBi"),
        ("angle (deg),gain (dBi)\n0,0\n90,-48\n180,-53\n", "peaks at 0.0 dBi"),
        ("angle (deg),gain (dBi)\n0,43\n180,-10\n", "too few angles"),
    ],
)
def test_a_pattern_that_will_not_do(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        pattern(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("eut", {"frequencies": [f"{150 + n / 10} MHz" for n in range(201)]}, "lists 201 entries"),
        ("eut", {"frequencies": "61 GHz", "covers": "24 GHz"}, "add one to test"),
        ("amateur", {"allocation": {"band": ["1 MHz", "54 MHz"], "source": "a test"}}, "its own `service`.* general$"),
        ("radar", {"radar": [{"pulse": "1 us"}, {"pulse": "1000 ns"}]}, "lists a pulse twice"),
        ("radar", {"radar": {"pulse": "1 us", "period": "1 us"}}, "not longer than the pulse"),
        ("radar", {"antenna": "integral"}, "antenna_gain: is missing"),
        ("radar", {"antenna": "integral", "antenna_gain": "22 dBi", "cabinet": "measured"}, "write `declared`"),
    ],
)
def test_mistakes_in_bands_and_pulses(tmp_path, name, changes, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, f"{name}.yaml", **changes)


def test_each_pulse_has_its_own_state_and_sets_the_output_back_to_the_load(tmp_path):
    eut = read(tmp_path, "marine-radar.yaml")
    states = [eut.sending(pulse).transmitting(9410e6) for pulse in eut.pulses]
    assert [state.id for state in states] == [f"9.41GHz-modulated-{pulse}" for pulse in ("80ns", "300ns", "800ns")]
    assert states[0].burst == pytest.approx((80e-9, 476e-6))
    assert all(("output", "load") in state.settings for state in states)
