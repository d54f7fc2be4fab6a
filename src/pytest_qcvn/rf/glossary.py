"""The fixed words, by the key under which a file or a record stores them. Most are in glossary.toml.

The Vietnamese is model-written, in the regulations' own terms where they have one.
"""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pytest_qcvn.rf.text import Text, as_text, join, say, technical

DETECTORS = {
    "peak": Text("peak", "đỉnh"),
    "quasi-peak": Text("quasi-peak", "cận đỉnh"),
    "rms": Text("rms", "hiệu dụng"),
    "average": Text("average", "trung bình"),
    "sample": Text("sample", "lấy mẫu"),
}
POLARISATIONS = {"horizontal": Text("horizontal", "ngang"), "vertical": Text("vertical", "đứng")}
ROLES = {
    "analyzer": Text("analyzer", "máy phân tích phổ"),
    "audio_analyzer": Text("audio analyzer", "máy phân tích âm tần"),
    "audio_generator": Text("audio generator", "máy tạo tín hiệu âm tần"),
    "chamber": Text("chamber", "tủ nhiệt"),
    "counter": Text("counter", "máy đếm tần"),
    "error_counter": Text("error counter", "máy đếm lỗi"),
    "generator": Text("generator", "máy tạo tín hiệu"),
    "generator_2": Text("generator 2", "máy tạo tín hiệu 2"),
    "generator_3": Text("generator 3", "máy tạo tín hiệu 3"),
    "mast": Text("mast", "cột ăng ten"),
    "oscilloscope": Text("oscilloscope", "máy hiện sóng"),
    "power_meter": Text("power meter", "máy đo công suất"),
    "supply": Text("supply", "nguồn cấp điện"),
    "turntable": Text("turntable", "bàn xoay"),
}
PATH_ELEMENTS = {
    "amplifier": Text("amplifier", "bộ khuếch đại"),
    "antenna": Text("antenna", "ăng ten"),
    "attenuator": Text("attenuator", "bộ suy hao"),
    "cable": Text("cable", "cáp"),
    "coupler": Text("coupler", "bộ ghép"),
    "filter": Text("filter", "bộ lọc"),
    "loop": Text("loop", "ăng ten vòng"),
    "probe": Text("probe", "đầu dò"),
}
VERDICTS = {
    "pass": Text("Pass", "Đạt"),
    "fail": Text("Fail", "Không đạt"),
    "inconclusive": Text("Inconclusive", "Chưa kết luận"),
    "not-applicable": Text("Not applicable", "Không áp dụng"),
    "remark": Text("Remark", "Ghi nhận"),
    "partly-run": Text("Partly tested", "Chưa đo đủ"),
    "not-run": Text("Not tested", "Chưa đo"),
}
CONCLUSIONS = {
    "conforms": Text("Conforms", "Phù hợp"),
    "does-not-conform": Text("Does not conform", "Không phù hợp"),
    "incomplete": Text("Incomplete", "Chưa đầy đủ"),
    "out-of-scope": Text("Outside the regulation's scope", "Ngoài phạm vi điều chỉnh"),
}
_FIGURE = re.compile(r"(?:(?<![\w.])|(?<=^ch))[-+±]?\d+(?:\.\d+)?(?: ?(?:[kMG]?Hz|dB\S*|[mµ]?s|m|V|%|°C?)(?!\w))?")
_FREQUENCY_ID = re.compile(r"(\d+(?:\.\d+)?)([kMG]?Hz)")


@dataclass(frozen=True)
class Term:
    """An entry of the manual's glossary."""

    en: str
    vi: str
    meaning: str
    rejected: Sequence[str] = ()  # Vietnamese synonyms that the product does not use


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def terms() -> list[Term]:
    return [Term(english, **entry) for english, entry in _file()["terms"].items()]


@cache
def _shared() -> dict[str, str]:
    found = {key: text.vi for key, text in (DETECTORS | POLARISATIONS | ROLES | PATH_ELEMENTS).items()}
    for group in _file()["keys"].values():
        found |= group
    return {_spaced(key).lower(): vietnamese for key, vietnamese in found.items()}


def _spaced(key: str) -> str:
    """With spaces between its words. A minus sign stays."""
    return re.sub(r"_|(?<=[^\W\d])-(?=\w)", " ", key)


def _english(key: str) -> str:
    """A key as English words: above-30MHz and cold-low lose their dashes, and quasi-peak keeps its own."""
    words = re.sub(r"_|(?<=[a-z]{2})-(?=\d)|(?<=cold)-|(?<=hot)-", " ", key)
    return re.sub(r"\b([eh])[ -]field", lambda field: f"{field[1].upper()}-field", words)


class Vocabulary:
    """The glossary's words for keys, with a regulation's own added."""

    def __init__(self, own: Mapping[str, str]) -> None:
        self._own = own

    @cached_property
    def _vietnamese(self) -> dict[str, str]:
        return _shared() | {_spaced(key).lower(): vietnamese for key, vietnamese in self._own.items()}

    def known(self, key: str) -> Text | None:
        """The words for a key of the glossary, which may hold figures, as "integration over 1 kHz" does."""
        spaced, english = _spaced(key), _english(key)
        if vietnamese := self._vietnamese.get(spaced.lower()):
            is_abbreviation = vietnamese.lower() == english.lower()  # and so takes its capitals in English too
            return Text(vietnamese if is_abbreviation else english, vietnamese)
        if template := self._vietnamese.get(_FIGURE.sub("{}", spaced).lower()):
            return Text(english, template.format(*(figure.replace(".", ",") for figure in _FIGURE.findall(spaced))))
        return None

    def term(self, key: str) -> Text:
        """The words for a key. One that is not known is somebody's own, such as a cable's name, and stays as it is."""
        return self.known(key) or as_text(key)

    def spoken(self, key: str) -> Text:
        """An id in words: 61MHz-cold-high is "61 MHz, cold high". An unknown part stays, without its dashes."""
        if whole := self.known(key):
            return whole
        parts, found = re.split(r"[-/]", key), []
        while parts:
            longest = next((count for count in range(len(parts), 1, -1) if self.known("-".join(parts[:count]))), 1)
            part, parts = "-".join(parts[:longest]), parts[longest:]
            if frequency := _FREQUENCY_ID.fullmatch(part):
                number, unit = frequency.groups()
                found.append(Text(f"{number} {unit}", f"{number.replace('.', ',')} {unit}"))
            else:
                found.append(self.known(part) or as_text(part.replace("_", " ")))
        return join(found, ", ")


SHARED = Vocabulary({})
known, term, spoken = SHARED.known, SHARED.term, SHARED.spoken


def part_name(name: str) -> Text:
    """Of a part of a signal path, which goes by its kind if it has no name. A laboratory's own name stays as it is."""
    if vietnamese := _file()["simulated_parts"].get(name):
        return Text(name, vietnamese)
    return PATH_ELEMENTS.get(name) or as_text(name)


def role_name(name: str) -> Text:
    """Of an instrument, or of a part of a path. A data sheet may call an instrument anything, which stays as typed."""
    key = _spaced(name).lower().replace(" ", "_")
    return term(name) if key in ROLES | PATH_ELEMENTS | _file()["keys"]["instruments"] else as_text(name)


def setup_name(name: str) -> Text:
    """Of a signal path, such as conducted or conducted-2. A laboratory's own name for one stays as typed."""
    return spoken(name) if name.partition("-")[0] in PATH_ELEMENTS | _file()["keys"]["setups"] else as_text(name)


def setting_name(key: str) -> Text:
    """For a key of a dialect's `commands`. One that the glossary lacks is quoted as the key."""
    words = _file()["driver_settings"].get(key)
    return Text(words["en"], words["vi"]) if words else Text(key.replace("_", " "), f"`{key}`")


def observation(name: str) -> Text:
    """An observation's name, such as mean-power/61MHz. A customer reads "mean-power (61 MHz)" in words."""
    kind, _, point = name.partition("/")
    words = (
        say("{kind} ({point})", "{kind} ({point})", kind=spoken(kind), point=spoken(point)) if point else spoken(kind)
    )
    return technical(name, words)
