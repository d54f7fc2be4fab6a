"""A run's observations as files and a data sheet, from which they can be judged again."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

from pytest_qcvn.files.datasheet.as_yaml import write_yaml
from pytest_qcvn.files.datasheet.model import OF_A_PATH
from pytest_qcvn.files.lab.signal_paths import TRANSDUCERS
from pytest_qcvn.files.traces.plain import SIMULATED
from pytest_qcvn.methods.radiated.substitution import field_to_erp
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.acquisition import ScanFacts
from pytest_qcvn.rf.corrections import Correction, CorrectionKind
from pytest_qcvn.rf.cover import shortfall
from pytest_qcvn.rf.drift import Drift
from pytest_qcvn.rf.observation import (
    Answer,
    InstrumentUsed,
    Observation,
    Reading,
    Spectrum,
    Trace,
    Uncertainty,
    Waveform,
)
from pytest_qcvn.rf.text import Text, join
from pytest_qcvn.rf.units import Array, frequency_id

SHEET = "data.yaml"
_IN_THE_FILE = ("file", "rbw", "detector", "points")


def observations_of(folder: RunFolder) -> Iterator[Observation]:
    """Those behind each test's latest attempt."""
    evidence = dict.fromkeys(file for result in folder.run().results for file in result.evidence)
    latest = {folder.observation(file, arrays=False).name: file for file in evidence}
    return map(folder.observation, latest.values())


def _typed(value: float, unit: str) -> str:
    digits = f"{value:.6g}" if unit.startswith("dB") else f"{value:.15g}"
    # Three decimals could be read as thousands.
    return f"{digits}{'0' if re.fullmatch(r'-?[0-9]{1,3}[.][0-9]{3}', digits) else ''} {unit}".strip()


def _drift(drift: Drift | None) -> list[str]:
    if drift is None or not any(changes := [round(change, 2) for change in drift.seen]):
        return []
    return [_typed(change, drift.unit) for change in changes]


def _uncertainty(stated: Uncertainty) -> Any:
    value = _typed(stated.value, stated.unit)
    return value if stated.coverage == 2 else {"value": value, "coverage": f"{stated.coverage:g}"}


def _words(texts: Iterable[Text]) -> Any:
    text = join(texts)
    return text.en if text.en == text.vi else {"en": text.en, "vi": text.vi}


def _stated(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value}


def _calibration(part: InstrumentUsed) -> dict[str, str]:
    return _stated({"serial": part.serial, "calibration_due": part.calibration_due, "certificate": part.certificate})


def _figures(facts: ScanFacts) -> dict[str, Any]:
    """Of the analyser, as they were measured or stated."""
    intercepts = {"second_intercept": facts.second_intercept, "third_intercept": facts.third_intercept}
    curve = [[_typed(offset, "Hz"), _typed(level, "dBc/Hz")] for offset, level in facts.phase_noise]
    return _stated({"phase_noise": curve, **{k: _typed(v, "dBm") for k, v in intercepts.items() if v is not None}})


def _constant(trace: Trace, kind: CorrectionKind) -> float | None:
    """The dB that the trace's corrections of this kind add; None if it has none."""
    values = [correction.values[0] for correction in trace.corrections if correction.kind == kind]
    return sum(values) if values else None


def _name_for(table: dict[str, Any], name: str, content: Any) -> str:
    """Where this content is, or is now put: under the name, or else under it with a number."""
    names = (name if n == 1 else f"{name}-{n}" for n in range(1, len(table) + 2))
    return next(key for key in names if table.setdefault(key, content) == content)


class Export:
    def __init__(self) -> None:
        self.sheet: dict[str, Any] = {"simulated": "no", "purpose": "compliance", "operator": "", "date": ""}
        self.sheet |= {key: {} for key in ("conditions", "uncertainty", "instruments", "paths", "observations")}
        self._tables: dict[str, str] = {}  # by name, without .csv
        self._sites: dict[str, dict[str, str]] = {}  # what is stated of each path, besides its elements

    def files(self, note: str = "") -> dict[str, bytes]:
        """Each file's content, by its name in the folder."""
        sheet = {**self.sheet, "paths": {name: dict(path) for name, path in self.sheet["paths"].items()}}
        for name, stated in self._sites.items():
            sheet["paths"].setdefault(name, {}).update(stated)
        mark = f"{SIMULATED}\n" if sheet["simulated"] == "yes" else ""
        tables = {f"{name}.csv": (mark + text).encode() for name, text in self._tables.items()}
        return {SHEET: write_yaml(_stated(sheet), {(): mark + note}), **tables}

    def add(self, observation: Observation) -> None:
        sheet, origin = self.sheet, observation.origin
        sheet["simulated"] = "yes" if origin.simulated else sheet["simulated"]
        sheet["purpose"] = "pre-compliance" if origin.pre_compliance else sheet["purpose"]
        sheet["operator"] = sheet["operator"] or origin.operator
        sheet["date"] = sheet["date"] or origin.time[:10]
        if isinstance(observation, Reading) and self._add_fact(observation):
            return
        entry = self._result(observation)
        if observation.measurand:
            entry |= self._circumstances(observation)
        notes = (*observation.remarks, *getattr(observation, "gap_reasons", ()))
        texts = {"remark": notes, "deviation": observation.deviations, "problem": observation.problems}
        texts["reservation"] = observation.reservations
        if isinstance(observation, Reading) and observation.drift and not observation.drift.settled:
            texts["reservation"] += (Text("the carrier had not settled", "sóng mang chưa ổn định"),)
        if isinstance(observation, Spectrum) and (cover := observation.cover) and cover.short:
            key = "deviation" if cover.accepted else "reservation"
            texts[key] = (*texts[key], shortfall(cover.short))
        sheet["observations"][observation.name] = entry | _stated({k: _words(v) for k, v in texts.items()})

    def _add_fact(self, reading: Reading) -> bool:
        """What the laboratory states about itself goes back into its own section."""
        section, key = reading.role, reading.subject
        if section in OF_A_PATH and reading.unit:
            self._sites.setdefault(key, {})[OF_A_PATH[section]] = _typed(reading.value, reading.unit)
        elif section == "uncertainty" and reading.uncertainty:
            self.sheet["uncertainty"].setdefault(key, _uncertainty(reading.uncertainty))
        elif section == "condition":
            typed = _typed(reading.value, reading.unit)
            return bool(self.sheet["conditions"].setdefault(key, typed) == typed)
        return section in (*OF_A_PATH, "uncertainty")

    def _result(self, observation: Observation) -> dict[str, Any]:
        stem = "traces/" + re.sub(r"[^A-Za-z0-9.+]+", "-", observation.name)
        if isinstance(observation, Reading):
            bound = {"exact": "", "at-most": "< ", "at-least": "> "}[observation.accuracy]
            at = observation.frequency
            frequency = at and frequency_id(at) not in observation.name and _typed(at, "Hz")
            value = bound + _typed(observation.value, observation.unit)
            return _stated({"value": value, "frequency": frequency, "drift": _drift(observation.drift)})
        if isinstance(observation, Answer):
            answer = "yes" if observation.yes else "no"
            return _stated({"answer": answer, "person": observation.person, "remark": observation.comment})
        if isinstance(observation, Waveform):
            axis = {"s": "Time", "Hz": "Frequency"}.get(observation.x_unit, "x")
            named = {axis: observation.x_unit, **observation.units}
            headings = [f"{name} ({named[name]})" if named[name] else name for name in (axis, *observation.series)]
            text = _csv(headings, [observation.x, *observation.series.values()], "%.11g")
            return {"series": [{"file": f"{_name_for(self._tables, stem, text)}.csv"}]}
        assert isinstance(observation, Spectrum)
        parts = [self._trace(trace, observation) for trace in observation.traces]
        text = "".join(f"Trace {number}\n{rows}" for number, (_, rows) in enumerate(parts, 1))
        file = f"{_name_for(self._tables, stem, text)}.csv"
        numbered = ({"trace": f"Trace {n}"} if len(parts) > 1 else {} for n in range(1, len(parts) + 1))
        files = [{"file": file, **trace, **item} for trace, (item, _) in zip(numbered, parts, strict=True)]
        of_the_bench = {
            "slowest_period": observation.slowest_period and _typed(observation.slowest_period, "s"),
            "ambients": [{"span": [_typed(end, "Hz") for end in span]} for span in observation.known_ambients],
            "phase_noise": [
                [_typed(f, "Hz"), _typed(round(y, 2), observation.unit)] for f, y in observation.phase_noise
            ],
            "below_free_space": [[_typed(f, "Hz"), _typed(y, "dB")] for f, y in observation.facts.below_free_space],
        }
        # A path that was not proved is among the reservations.
        return {"proved": "yes", "files": files, **_stated(of_the_bench)}

    def _trace(self, trace: Trace, spectrum: Spectrum) -> tuple[dict[str, Any], str]:
        path = self._path(trace, spectrum)
        levels, unit = (trace.raw, trace.raw_unit) if path else (trace.y, spectrum.unit)
        substitution = _constant(trace, "substitution") if path else None
        item = {
            "stage": "" if trace.stage == "prescan" else trace.stage,
            "covers": trace.covers and [_typed(end, "Hz") for end in trace.covers],
            "path": path if path != spectrum.origin.setup else "",
            "corrected": "" if path else "yes",
            "substitution": "" if substitution is None else _typed(substitution, "dB"),
            "settings": {key: value for key, value in trace.settings.items() if key not in _IN_THE_FILE},
            "problem": _words(trace.problems),
        }
        header = f"RBW,{_typed(trace.rbw, 'Hz')}\nDetector,{trace.detector}\nNumber of points,{len(trace.x)}\n"
        header += "Trace mode,max hold\n" if trace.acquisition.mode == "max-hold" else ""
        header += "Scan type,stepped\n" if trace.stepped else ""
        return _stated(item), header + _csv(["Frequency (Hz)", f"Level ({unit})"], [trace.x, levels.round(3)], "%.7g")

    def _path(self, trace: Trace, spectrum: Spectrum) -> str:
        """The name of a path that gives the trace's corrections; empty where they are not all parts of one."""
        parts = {(part.role, part.identity): part for part in spectrum.origin.instruments}
        own = [correction for correction in trace.corrections if (correction.kind, correction.name) in parts]
        unit = next((TRANSDUCERS[correction.kind] for correction in own if correction.kind in TRANSDUCERS), "dBm")
        to_erp = [correction for correction in trace.corrections if correction.kind in ("estimate", "substitution")]
        others = len(trace.corrections) - len(own) - len(to_erp) - (unit != "dBm")  # besides dBm to dBµV
        result = "dBm" if to_erp else unit
        if not own or others or (trace.raw_unit, result) != ("dBm", spectrum.unit) or not spectrum.origin.setup:
            return ""
        elements = [self._element(correction, parts[correction.kind, correction.name]) for correction in own]
        name = _name_for(self.sheet["paths"], spectrum.origin.setup, {"elements": elements})
        if (estimate := _constant(trace, "estimate")) is not None:  # the reader estimates again, from the distance
            distance = 10 ** ((estimate - field_to_erp(1.0).values[0]) / 20)
            self._sites.setdefault(name, {}).setdefault("distance", _typed(round(distance, 6), "m"))
        return name

    def _element(self, correction: Correction, part: InstrumentUsed) -> dict[str, Any]:
        key, sign = ("gain", -1) if part.role == "amplifier" else ("loss", 1)
        values, value = [sign * value for value in correction.values], {}
        if not correction.frequencies:
            value[key] = _typed(values[0], "dB")
        else:
            units = {"antenna": "Factor (dB/m)", "loop": "Factor (dBS/m)", "probe": "Factor (dB)"}
            rows = "".join(f"{f:.15g},{v:.6g}\n" for f, v in zip(correction.frequencies, values, strict=True))
            text = f"Frequency (Hz),{units.get(part.role, f'{key.title()} (dB)')}\n{rows}"
            value["file"] = f"{_name_for(self._tables, f'tables/{part.role}', text)}.csv"
        name = part.identity if part.identity != part.role else ""
        return _stated({"kind": part.role, "name": name, **value, **_calibration(part)})

    def _circumstances(self, observation: Observation) -> dict[str, Any]:
        """Those that differ from the whole sheet's."""
        sheet, origin = self.sheet, observation.origin
        in_path = {(c.kind, c.name) for trace in getattr(observation, "traces", ()) for c in trace.corrections}
        used = [
            part for part in origin.instruments if part.needs_calibration and (part.role, part.identity) not in in_path
        ]
        conditions = {key: _typed(value.value, value.unit) for key, value in origin.conditions.items()}
        if origin.environment == "normal":
            sheet["conditions"] = conditions | sheet["conditions"]
        uncertainty = observation.uncertainty and _uncertainty(observation.uncertainty)
        usual = uncertainty and sheet["uncertainty"].setdefault(observation.measurand, uncertainty)
        figures = {"analyzer": _figures(observation.facts)} if isinstance(observation, Spectrum) else {}
        listed = ((p.role, {"identity": p.identity, **_calibration(p), **figures.get(p.role, {})}) for p in used)
        differing = {
            "date": origin.time[:10] if origin.time[:10] != sheet["date"] else "",
            "instruments": [_name_for(sheet["instruments"], role, content) for role, content in listed],
            "conditions": {key: value for key, value in conditions.items() if sheet["conditions"].get(key) != value},
            "uncertainty": uncertainty if uncertainty != usual else None,
        }
        return _stated(differing)


def _csv(headings: list[str], columns: list[Array], form: str) -> str:
    row = ",".join(["%.15g", *[form] * (len(columns) - 1)]) + "\n"
    return (
        ",".join(headings) + "\n" + "".join(row % values for values in zip(*(c.tolist() for c in columns), strict=True))
    )
