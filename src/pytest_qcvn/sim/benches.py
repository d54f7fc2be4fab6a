"""The bench that the simulator builds when a bench file does not describe its own."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from pytest_qcvn.rf.units import watts_to_dbm

NEVER_DUE = "9999-12-31"
STACKED = 9.0  # dBi, of a stacked log-periodic antenna, as a lab uses for limits of a few nanowatts


def cable(top: float, at_1_ghz: float) -> dict[str, Any]:
    """Skin effect: the loss grows with the root of the frequency."""
    frequencies = [f for f in (1e3, 1e6, 30e6, 100e6, 300e6, 1e9, 3e9, 10e9, 30e9) if f < top] + [top]
    return {"kind": "cable", "table": [[f, f"{at_1_ghz * math.sqrt(f / 1e9):.3f} dB"] for f in frequencies]}


def conducted(watts: float, top: float = 6e9) -> dict[str, Any]:
    """A coupler and a pad that bring this power down to about +5 dBm."""
    needed = max(5 * math.ceil((watts_to_dbm(watts) - 6) / 5), 5)
    coupler = {"kind": "coupler", "table": [[1e3, "30.3 dB"], [100e6, "30 dB"], [top, "29.6 dB"]]}
    elements: list[dict[str, Any]] = [coupler] if needed >= 30 else []
    if pad := needed - 30 * len(elements):
        elements.append({"kind": "attenuator", "loss": f"{pad} dB"})
    return {"elements": [*elements, cable(top, 1.0)]}


def radiated(
    distance: float = 10.0, bottom: float = 20e6, top: float = 6e9, gain: float = 6.0, amplifier: float = 20.0
) -> dict[str, Any]:
    """A broadband antenna whose gain rises to so many dBi, a preamplifier and a cable."""
    frequencies = [
        bottom,
        *(f for f in (50e6, 100e6, 200e6, 400e6, 700e6, 1e9, 2e9, 4e9, 10e9, 40e9) if bottom < f < top),
        top,
    ]
    gains = [gain - 10 * math.log10(1 + (100e6 / f) ** 4) for f in frequencies]
    factors = [[f, f"{20 * math.log10(f / 1e6) - 29.78 - g:.2f} dB/m"] for f, g in zip(frequencies, gains, strict=True)]
    antenna = {"kind": "antenna", "name": "broadband antenna", "table": factors, "calibration_due": NEVER_DUE}
    return {
        "distance": distance,
        "elements": [antenna, {"kind": "amplifier", "gain": f"{amplifier:g} dB"}, cable(top, 2.5)],
    }


def substitution(bottom: float = 20e6, top: float = 6e9) -> dict[str, Any]:
    """Tuned dipoles, and the cable from the generator."""
    count = math.ceil(8 * math.log2(top / bottom))
    frequencies = [bottom, *(round(bottom * (top / bottom) ** (n / count)) for n in range(1, count)), top]
    factors = [[f, f"{20 * math.log10(f / 1e6) - 31.93:.2f} dB/m"] for f in frequencies]
    dipoles = {"kind": "antenna", "name": "substitution dipoles", "table": factors, "calibration_due": NEVER_DUE}
    return {"elements": [dipoles, cable(top, 2.0)]}


def loop(distance: float = 10.0) -> dict[str, Any]:
    """An active shielded loop, whose factor is nearly flat."""
    factors = [[8e3, "-29 dBS/m"], [100e3, "-31.2 dBS/m"], [10e6, "-31.6 dBS/m"], [31e6, "-32.4 dBS/m"]]
    element = {"kind": "loop", "name": "shielded loop", "table": factors, "calibration_due": NEVER_DUE}
    return {"distance": distance, "elements": [element, cable(1e9, 2.5)]}


def current_probe() -> dict[str, Any]:
    factors = [[5e3, "32 dB"], [100e3, "26 dB"], [31e6, "25 dB"]]
    element = {"kind": "probe", "name": "current probe", "table": factors, "calibration_due": NEVER_DUE}
    return {"elements": [element, cable(1e9, 1.0)]}


def fixture(top: float = 1e9, pad: float = 10.0) -> dict[str, Any]:
    """What follows a test fixture's connector; the fixture's own loss is not known to the lab."""
    return {"elements": [{"kind": "attenuator", "loss": f"{pad:g} dB"}, cable(top, 1.0)]}


def combiner(top: float = 6e9) -> dict[str, Any]:
    """From each generator to the receiver."""
    return {"elements": [{"kind": "coupler", "name": "combining network", "loss": "9.5 dB"}, cable(top, 1.0)]}


def low_pass(corner: float, top: float = 6e9) -> dict[str, Any]:
    """From the second generator to the receiver, through a filter that is 60 dB down at 1.4 times its corner."""
    table = [[1e3, "0.3 dB"], [corner, "0.8 dB"], [1.4 * corner, "60 dB"], [top, "60 dB"]]
    return {"elements": [{"kind": "filter", "name": "low-pass filter", "table": table}, *combiner(top)["elements"]]}


def standard(facts: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "operator": "simulated operator",
        "conditions": {
            "temperature": "24 °C",
            "humidity": "55 %",
            "pressure": "100.9 kPa",
            "supply_voltage": facts["voltage"],
            **({"mains_frequency": "50 Hz"} if facts["mains"] else {}),
            "load_return_loss": "32 dB",
        },
        "paths": {"conducted": conducted(facts["power"]), "radiated": radiated()},
        "uncertainty": {
            "power": "0.6 dB",
            "frequency": "0.05 ppm",
            "conducted_emission": "1.4 dB",
            "radiated_emission": "5.2 dB",
        },
    }
