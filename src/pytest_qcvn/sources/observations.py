"""A run's observations: each is taken once, from the first source that has it, and recorded at once."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pytest_qcvn.methods.method import Method
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Observation, Spectrum
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import Text, say, technical
from pytest_qcvn.sources.record import RecordSource
from pytest_qcvn.sources.source import Sheet, Source, observation_name


class Observations:
    def __init__(self, sources: Sequence[Source], folder: RunFolder, *, refuse_simulated: bool = False) -> None:
        self.sources, self.folder, self.refuse_simulated = sources, folder, refuse_simulated
        self.simulated = self.pre_compliance = False
        self.files: dict[str, str] = {}  # by observation
        self._small: dict[str, Observation] = {}  # spectra are read back from disk instead

    def get(self, method: Method[Any], environment: Environment) -> Observation:
        name = observation_name(method, environment)
        if name in self.files:
            return self._small.get(name) or self.folder.observation(self.files[name])
        found = next((o for source in self.sources if (o := source.observe(method, environment))), None)
        if found is None:
            what = method.need().what
            raise Inconclusive(
                say(
                    "{what} was not measured",
                    "chưa đo {what}",
                    remedy=(
                        "add it to the data sheet, or give a bench",
                        "hãy thêm vào bảng số liệu, hoặc khai báo hệ đo",
                    ),
                    what=technical(say("{name} ({what})", "{name} ({what})", name=name, what=what), what),
                )
            )
        self.simulated |= found.origin.simulated
        self.pre_compliance |= found.origin.pre_compliance
        if found.origin.simulated and self.refuse_simulated:
            raise Inconclusive(
                say(
                    "this observation is simulated, and {option} refuses it",
                    "kết quả này là mô phỏng, nên bị {option} từ chối",
                    option=technical(
                        "--qcvn-require=measured", Text("an option of the run", "một tùy chọn của lần đo")
                    ),
                )
            )
        unused = (text for source in self.sources if isinstance(source, Sheet) for text in source.reservations(name))
        found = replace(found, name=name, reservations=tuple(dict.fromkeys((*found.reservations, *unused))))
        self.files[name] = self.folder.add_observation(found)
        if not isinstance(found, Spectrum):
            self._small[name] = found
        return found

    def typed(self, method: Method[Any], environment: Environment) -> Observation | None:
        """An observation that a data sheet holds, or held for this record. Nothing is measured for it.

        What a bench has measured for other tests does not count, since that depends on their order.
        """
        name = observation_name(method, environment)
        listed = (isinstance(source, Sheet) and source.lists(name) for source in self.sources)
        cited = (isinstance(source, RecordSource) and source.observe(method, environment) for source in self.sources)
        with contextlib.suppress(Inconclusive):
            if (any(listed) or any(cited)) and (found := self.get(method, environment)).origin.source == "data sheet":
                return found
        return None
