"""2.1.4: a station's frequency tolerance, with the row and the notes of Table 2-1 that decided it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pytest_qcvn.api import (
    NOTHING,
    Basis,
    Inconclusive,
    Limit,
    Quantity,
    Reading,
    Text,
    as_text,
    hz,
    join,
    say,
    table,
    watts_to_dbm,
    words,
)
from pytest_qcvn.regulations.qcvn47.station import MissingFact, Station
from pytest_qcvn.regulations.qcvn47.tolerance_notes import NOTES
from pytest_qcvn.regulations.qcvn47.tolerance_table import TABLE_2_1, Row

_MENDED_NOTES = {1, 20, 24}
_ABOVE_EVERY_ROW = 1e9  # watts
_ADVICE = {
    21: Text(
        "note 21 advises 0.1 Hz, so that carriers a few hertz apart do not cause periodic fading",
        "chú thích 21 khuyến nghị 0,1 Hz để các sóng mang lệch nhau vài Hz không gây pha đinh có chu kỳ",
    ),
    36: Text(
        "note 36: the administration applies this tolerance under the latest ITU-R recommendations",
        "chú thích 36: cơ quan quản lý áp dụng dung sai này theo các khuyến nghị mới nhất của ITU-R",
    ),
}


@dataclass(frozen=True)
class Tolerance:
    hertz: float | None  # None under note 33
    basis: Basis
    notes: tuple[int, ...] = ()  # those that decided
    advice: tuple[Text, ...] = ()

    @property
    def limit(self) -> Limit | None:
        return None if self.hertz is None else Limit(words.FREQUENCY_ERROR, self.hertz, "Hz", self.basis, "magnitude")


def tolerance(station: Station) -> Tolerance:
    """Raises Inconclusive where the table has no row: such a station is not exempt."""
    band, row = _row(station)
    decided: tuple[int, ...] = ()
    if 5 in row.notes and station.has("reserve"):
        decided, (band, row) = (5,), _row(replace(station, kind="ship"))
    if 33 in row.notes and station.has("unassigned", likely=station.emission.is_pulsed):
        return Tolerance(None, Basis(_cite(band, row, (33,))), (33,))

    def in_hertz(value: Quantity) -> float:
        return value.value * station.frequency / 1e6 if value.unit == "ppm" else value.value

    figures = {n: figure for n in row.notes if n in NOTES and (figure := NOTES[n](station))}
    figure = min(figures.values(), key=in_hertz, default=row.tolerance)
    decided += tuple(n for n in row.notes if n == 29 or figures.get(n) == figure)
    readings = {
        "47-notes": 20 in row.notes or bool(_MENDED_NOTES & set(decided)),
        "47-note-29": 29 in row.notes,
        "47-several-notes": len(set(figures.values())) > 1,
    }
    source = join([_cite(band, row, decided), as_text(figure)], ": ")
    basis = Basis(source, _relied_on(readings), "47-note-29" if decided == (29,) else "")
    return Tolerance(in_hertz(figure), basis, decided, tuple(_ADVICE[n] for n in row.notes if n in _ADVICE))


def tightens_with_power(station: Station) -> bool:
    """Whether a power above the rated one would bring another tolerance."""
    try:
        return tolerance(replace(station, power=_ABOVE_EVERY_ROW)).hertz != tolerance(station).hertz
    except MissingFact:
        return True


def at_measured_power(station: Station, power: Reading) -> Tolerance:
    """The stricter of the rated power's tolerance and the measured power's, if that is clearly higher."""
    power = replace(power, value=power.highest)
    rated, watts = tolerance(station), power.to("W")
    doubt = power.uncertainty.value if power.uncertainty and power.uncertainty.unit == "dB" else 0.0
    if power.to("dBm") - doubt <= watts_to_dbm(station.power):
        return rated
    try:
        measured = tolerance(replace(station, power=watts))
    except MissingFact as error:
        raise error.at_measured(watts) from None
    if (measured.hertz or math.inf) >= (rated.hertz or math.inf):
        return rated
    source = say(
        "{s}, for the measured {p}", "{s}, theo công suất đo được {p}", s=measured.basis.source, p=Quantity(watts, "W")
    )
    readings = (*measured.basis.interpretations, "47-measured-power")
    return replace(measured, basis=replace(measured.basis, source=source, interpretations=readings))


def _relied_on(readings: dict[str, bool]) -> tuple[str, ...]:
    return tuple(name for name, used in readings.items() if used)


def _row(station: Station) -> tuple[tuple[float, float], Row]:
    frequency = station.frequency
    band = next((band for band in TABLE_2_1 if band[0] < frequency <= band[1]), None)
    if band is None:
        raise Inconclusive(
            say(
                "{f} is outside Table 2-1, which runs from above 9 kHz to 40 GHz",
                "{f} nằm ngoài Bảng 2-1 (trên 9 kHz đến 40 GHz)",
                f=hz(frequency),
            )
        )
    for row in TABLE_2_1[band]:
        low, high = row.band or band
        fits = station.kind in row.group.classes and row.group.emits(station.emission)
        if fits and low < frequency <= high and row.watts[0] < station.power <= row.watts[1]:
            return (low, high), row
    raise Inconclusive(
        say(
            "Table 2-1 has no row for the class {kind} from {low} to {high}, only for {listed}",
            "Bảng 2-1 không có dòng cho loại đài {kind} từ {low} đến {high}, chỉ có {listed}",
            remedy=(
                "check `station`, or ask the administration for a tolerance",
                "hãy kiểm tra `station`, hoặc hỏi cơ quan quản lý về dung sai",
            ),
            kind=station.kind,
            low=hz(band[0]),
            high=hz(band[1]),
            listed=", ".join(dict.fromkeys(kind for row in TABLE_2_1[band] for kind in row.group.classes)),
        )
    )


def _cite(band: tuple[float, float], row: Row, notes: tuple[int, ...]) -> Text:
    least, most = row.watts
    power = NOTHING
    if least:
        power = say("above {p}", "trên {p}", p=Quantity(least, "W"))
    elif most < math.inf:
        power = say("{p} or less", "từ {p} trở xuống", p=Quantity(most, "W"))
    span = say("{low} to {high}", "{low} đến {high}", low=hz(band[0]), high=hz(band[1]))
    cited = [say("note {n}", "chú thích {n}", n=n) for n in notes]
    return join([table("2-1"), span, row.group.name, power, *cited], ", ")
