"""A detector's name as instruments and people write it. A name that is not known in full is never guessed."""

from __future__ import annotations

import re

from pytest_qcvn.files.text import fold
from pytest_qcvn.rf.observation import Detector

SEVERAL = " + "  # between the names of several detectors, which together name none
# Folded, and without spaces or signs. The normal detector shows the maximum wherever there is a signal.
_NAMES: dict[Detector, str] = {
    "quasi-peak": r"quasi(?:peak|pk)?|qp(?:k|eak|d)?|(?:can|tua)dinh",
    "rms": r"(?:aver(?:age)?|avg)?(?:v|true|power)?rms(?:aver(?:age)?|avg)?|hieudung|trungbinhbinhphuong",
    "average": r"(?:e|c|video|voltage|lin|log)?(?:aver(?:age)?|avg?)|trungbinh",
    "sample": r"sampl?e?|laymau",
    "peak": r"(?:auto|a|max(?:imum)?|pos(?:itive)?|plusminus|p)?(?:peak|pk)|pos(?:itive)?|norm(?:al)?|dinh(?:duong)?",
}
_BESIDE = r"(?:cispr|emi|detector|det|(?:bo)?tachsong|giatri|maxhold|hold|mode|final|max(?=[qac]))*"
_PATTERNS = {detector: re.compile(f"{_BESIDE}(?:{name}){_BESIDE}") for detector, name in _NAMES.items()}
# In a column's heading, each with any word before it that may change its meaning.
_IN_HEADING = re.compile(
    r"(?i)(?:quasi|max|min|neg(?:ative)?|pos(?:itive)?)?[- _]?peak|average|\b(?:q-?p[kd]?|pk|[ce]?avg?|rms|sample)\b"
    r"|(?:\b(?!(?:mức|trị|sóng)\b)\w+ )?(?:đỉnh|\bdinh\b)|trung bình|hiệu dụng"
)


def detector_in(words: str) -> Detector | None:
    if SEVERAL in words or words.lstrip().startswith("-"):  # -Peak is the negative one
        return None
    plain = re.sub(r"[\W\d_]", "", fold(words))[:60]
    return next((detector for detector, pattern in _PATTERNS.items() if pattern.fullmatch(plain)), None)


def named_in(heading: str) -> str:
    """The words of a heading that name a detector, known or not."""
    found = _IN_HEADING.search(heading)
    return found[0].strip(" _-") if found else ""
