"""A lab's folder for a 30 W transmitter on 61 MHz, with traces worked out from a Gaussian filter and 691 points."""

import functools
import itertools

import numpy as np
from support import sample, write

from validation.sheets.sheet import Sheet, judged

PAD, CARRIER = 40.0, 44.7  # dB and dBm
SPURIOUS = "test_qcvn70_antenna.py::test_spurious_emissions[61MHz-{}]"
BARE = SPURIOUS.format("unmodulated")
MASK = "test_qcvn70_antenna.py::test_out_of_band_emissions[61MHz]"
POWER = "test_qcvn70_antenna.py::test_output_power[61MHz]"
FREQUENCY = "test_qcvn70_antenna.py::test_frequency_error[61MHz]"
CABINET = "test_qcvn70_cabinet.py::test_cabinet_radiation[61MHz]"
BANDS = {"a": (9e3, 150e3, 1e3), "b": (150e3, 30e6, 10e3), "c": (30e6, 1e9, 100e3), "z": (59.29e6, 62.71e6, 10e3)}
_seeds = itertools.count()


def trace(start, stop, rbw, lines=None, *, detector="peak", carrier=CARRIER, spread=0.0, pad=PAD, corrected=False):
    """At the analyser. `lines` are levels at the equipment, by frequency; `spread` is the carrier's r.m.s. width.

    An analyser that has `corrected` its levels has added the pad's loss to its own noise too.
    """
    x = np.linspace(start, stop, 691)
    half_bin = (x[1] - x[0]) / 2 if detector == "peak" else 0.0
    power = 10 ** ((-112 + 10 * np.log10(rbw / 1e3) + np.random.default_rng(next(_seeds)).random(len(x))) / 10)
    signals = [(at, level, 0.0) for at, level in (lines or {}).items()] + [(61e6, carrier, spread)] * bool(carrier)
    for at, level, width in signals:
        sigma = np.hypot(rbw / 2.355, width)
        off = np.maximum(np.abs(x - at) - half_bin, 0)
        power += 10 ** ((level - pad) / 10) * rbw / 2.355 / sigma * np.exp(-0.5 * (off / sigma) ** 2)
    if corrected:
        power *= 10 ** (pad / 10)
    rows = "".join(f"{f:.1f},{level:.2f}\n" for f, level in zip(x, 10 * np.log10(power), strict=True))
    return f"RBW,{rbw:.0f} Hz\nDetector,{detector}\nFrequency (Hz),Level (dBm)\n{rows}"


def honest(lines=None):
    room = {"temperature": "25 °C", "humidity": "60 %", "pressure": "101 kPa", "supply_voltage": "220 V"}
    antenna = {"kind": "antenna", "table": [["30 MHz", "15 dB/m"], ["1 GHz", "15 dB/m"]], "calibration_due": "1/1/2099"}
    keys = {
        "date": "18/12/2025",
        "operator": "Example technician",
        "conditions": {**room, "mains_frequency": "50 Hz", "load_return_loss": "30 dB"},
        "instruments": {"analyzer": {"identity": "Example analyser", "calibration_due": "1/1/2099"}},
        "uncertainty": {"power": "0.6 dB", "frequency": "10 Hz", "conducted_emission": "1.4 dB"},
        "paths": {
            "conducted": {"elements": [{"kind": "attenuator", "loss": f"{PAD} dB"}]},
            "radiated": {"distance": "3 m", "elements": [antenna]},
        },
        "observations": {
            "mean-power/61MHz-unmodulated": {"value": f"{CARRIER} dBm"},
            "frequency/61MHz-unmodulated": {"value": "61.00012 MHz"},
            "inspection/cables": {"answer": "yes", "remark": "mains lead to the rear, unmodulated"},
            "inspection/pre-emphasis": {"answer": "yes"},
            "spurious/61MHz-unmodulated": {"files": [{"file": f"{name}.csv"} for name in BANDS]},
            "mask/61MHz-noise": {"files": [{"file": "m1.csv"}, {"file": "m2.csv"}]},
        },
    }
    keys["uncertainty"]["radiated_emission"] = "5.2 dB"
    return Sheet(keys, dict(_files(tuple((lines or {}).items()))))


@functools.cache
def _files(lines):
    return {f"{name}.csv": trace(*band, dict(lines)) for name, band in BANDS.items()} | mask_files()


def mask_files(**signal):
    spans = {"m1.csv": (60.75e6, 61.095e6), "m2.csv": (60.905e6, 61.25e6)}
    return {name: trace(*span, 1e3, detector="rms", **{"spread": 12e3, **signal}) for name, span in spans.items()}


def verdict(folder, sheet, test=BARE, eut=None):
    """And the reason."""
    write(folder / "eut.yaml", eut or sample("70"))
    sheet.write(folder)
    return judged(folder, [test])[:2]
