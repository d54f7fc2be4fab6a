"""The result of `qcvn doctor --measure`, which a bench file names under `checked`."""

from __future__ import annotations

from typing import Any, Self

from pydantic import ValidationInfo, model_validator

from pytest_qcvn.files.fields import Date, Flag, KeyProblem, Model
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import NOTHING, Text, say


class CheckLine(Model):
    what: str
    found: str
    allowed: str = ""  # empty for a figure that is only recorded
    good: Flag = True
    what_vi: str = ""  # these three are empty where the English serves
    found_vi: str = ""
    allowed_vi: str = ""

    @classmethod
    def of(cls, what: Text, found: Text, allowed: Text = NOTHING, *, good: bool = True) -> Self:
        texts = {"what": what, "found": found, "allowed": allowed}
        english = {name: text.en for name, text in texts.items()}
        vietnamese = {f"{name}_vi": text.vi for name, text in texts.items() if text.vi != text.en}
        return cls(**english, **vietnamese, good=good)

    @property
    def texts(self) -> tuple[Text, Text, Text]:
        """What was checked, what was found and what is allowed."""
        return (
            Text(self.what, self.what_vi or self.what),
            Text(self.found, self.found_vi or self.found),
            Text(self.allowed, self.allowed_vi or self.allowed),
        )


class BenchCheck(Model):
    date: Date
    simulated: Flag = False
    software: str = ""
    operator: str = ""
    analyzer: str  # its identity
    generator: str
    path: str = ""  # empty for a bare cable
    checks: list[CheckLine]
    regulation: str = ""
    decides: list[str] = []  # clauses
    cannot_decide: dict[str, str] = {}  # and why

    @property
    def failed(self) -> list[CheckLine]:
        return [line for line in self.checks if not line.good]


class NamedCheck(Model):
    """Typed as the file's name."""

    file: str
    result: BenchCheck

    @model_validator(mode="before")
    @classmethod
    def _from_its_file(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, str) or info.context is None:
            raise BadValue(
                Text(
                    "give the name of the file that `qcvn doctor --measure` wrote",
                    "hãy ghi tên tệp do `qcvn doctor --measure` tạo ra",
                )
            )
        if not (path := info.context.file(given)).is_file():
            raise BadValue(
                say(
                    "there is no file {path}",
                    "không có tệp {path}",
                    remedy=("name it relative to the bench file", "hãy ghi đường dẫn tính từ tệp hệ đo"),
                    path=path,
                )
            )
        return {"file": given, "result": load_document(path).validate(BenchCheck)}

    @model_validator(mode="after")
    def _has_checks(self) -> Self:
        if not self.result.checks:
            raise KeyProblem(
                "file",
                say(
                    "holds no checks",
                    "không có phép kiểm tra nào",
                    remedy=("run `qcvn doctor --measure` again", "hãy chạy lại `qcvn doctor --measure`"),
                ),
            )
        return self
