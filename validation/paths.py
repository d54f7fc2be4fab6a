"""A signal path as the keys of a bench file or a data sheet."""

from __future__ import annotations

from pytest_qcvn.files.lab.signal_paths import Element, SignalPath
from validation.draws import hertz
from validation.world import Keys

NEVER_DUE = "9999-12-31"
_FACTOR_UNITS = {"antenna": "dB/m", "loop": "dBS/m"}


def path_keys(path: SignalPath) -> Keys:
    keys: Keys = {"elements": [_element(element) for element in path.elements]}
    if path.distance:
        keys["distance"] = f"{path.distance:g} m"
    return keys


def _element(element: Element) -> Keys:
    keys: Keys = {"kind": element.kind, "calibration_due": NEVER_DUE}
    if element.table:
        unit = _FACTOR_UNITS.get(element.kind, "dB")
        return keys | {"table": [[hertz(at), f"{value.value:.2f} {unit}"] for at, value in element.table]}
    return keys | ({"gain": f"{element.gain:g} dB"} if element.gain else {"loss": f"{element.loss:g} dB"})
