"""Builds a simulated laboratory from a bench file, serves it, and describes it as a bench like any other."""

from __future__ import annotations

import datetime
import pkgutil
from collections.abc import Mapping
from typing import Any

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.lab.bench_file import BenchFile, InstrumentEntry
from pytest_qcvn.rf.text import say
from pytest_qcvn.sim.benches import NEVER_DUE
from pytest_qcvn.sim.equipment.model import EquipmentModel
from pytest_qcvn.sim.instruments import catalogue
from pytest_qcvn.sim.instruments.meters import Keithley2015
from pytest_qcvn.sim.instruments.site import Attendant, Voetsch
from pytest_qcvn.sim.scpi import Instrument
from pytest_qcvn.sim.server import Device, Server
from pytest_qcvn.sim.world import World


class SimulatedLaboratory:
    def __init__(self, model: str, facts: Mapping[str, Any], document: Document) -> None:
        """Checks the bench file, and opens nothing. `model` is "module:Class" of an EquipmentModel."""
        kind: type[EquipmentModel] = pkgutil.resolve_name(model)
        equipment = kind(document.section("simulate").validate(kind.knob_type), facts)
        self._own = document.validate(BenchFile)
        for role, entry in self._own.instruments.items():
            if entry.resource and not (entry.is_manual and role in ("turntable", "mast")):
                message = say(
                    "a simulated bench opens no real instrument",
                    "hệ đo mô phỏng không mở máy đo thật",
                    remedy=("remove `resource`, or remove `simulate`", "hãy bỏ `resource` hoặc bỏ `simulate`"),
                )
                raise document.error(("instruments", role, "resource"), message)
        usual = {"eut_size": f"{equipment.knobs.size:g} m", **equipment.bench()}
        self.spec = _overlay(BenchFile.model_validate(usual), self._own)
        self.world = World(equipment, self.spec)
        self._document = document
        self._servers: list[Server] = []
        self._devices, self._entries = self._equip()

    def _equip(self) -> tuple[dict[str, Device], dict[str, InstrumentEntry]]:
        """Each role's instrument: the model whose dialect the bench file names, or else the usual one."""
        world, own = self.world, self._own.instruments
        devices: dict[str, Device] = {"simulator": Attendant(world), "audio_analyzer": Keithley2015(world)}
        entries = dict(own)
        for role, models in catalogue.models(world).items():
            if (role in catalogue.OPTIONAL and role not in own) or role in world.knobs.without:
                continue
            entry = own.get(role, InstrumentEntry())
            if (dialect := entry.dialect or next(iter(models))) not in models:
                message = say(
                    "the simulator has no such {role}",
                    "bộ mô phỏng không có `{role}` loại này",
                    remedy=(
                        "give one of {names}, or leave `dialect` out",
                        "hãy ghi một trong {names}, hoặc bỏ `dialect`",
                    ),
                    role=role,
                    names=", ".join(models),
                )
                raise self._document.error(("instruments", role, "dialect"), message)
            if role == "supply":
                entry = entry.model_copy(update={"channel": entry.channel or catalogue.SUPPLY_CHANNEL})
            devices[role] = models[dialect](entry.channel or 1)
            if isinstance(chamber := devices[role], Voetsch):
                chamber.bus_address = entry.bus_address
            # One that cannot be asked what it is needs its dialect stated.
            named = getattr(devices[role], "named_by_dialect", not isinstance(devices[role], Instrument))
            entries[role] = entry.model_copy(update={"dialect": dialect if named else ""})
        return {**devices, **world.equipment.instruments(world)}, entries

    def start(self) -> BenchFile:
        """The bench, with each instrument's address."""
        servers: dict[int, Server] = {}
        instruments: list[Server] = []
        entries = {}
        for role, device in self._devices.items():
            if id(device) not in servers:
                # The clock answers only once the instruments are idle, so that a slow one is not taken for silent.
                servers[id(device)] = Server(device, after=instruments if isinstance(device, Attendant) else ())
                if not isinstance(device, Attendant):
                    instruments.append(servers[id(device)])
                self._servers.append(servers[id(device)])
            own = self._entries.get(role, InstrumentEntry())
            served = {
                "resource": servers[id(device)].resource,
                "calibration_due": own.calibration_due or datetime.date.fromisoformat(NEVER_DUE),
            }
            entries[role] = own if own.is_manual else own.model_copy(update=served)
        return self.spec.model_copy(update={"instruments": entries})

    def stop(self) -> None:
        while self._servers:
            self._servers.pop().close()


def _overlay(default: BenchFile, own: BenchFile) -> BenchFile:
    """What the file states replaces the default, key by key; an empty `uncertainty: {}` states none."""
    changes: dict[str, Any] = {name: getattr(own, name) for name in own.model_fields_set}
    changes["paths"] = {**default.paths, **own.paths}
    changes["choices"] = {**default.choices, **own.choices}
    stated = {name: getattr(own.conditions, name) for name in own.conditions.model_fields_set}
    changes["conditions"] = default.conditions.model_copy(update=stated)
    if own.uncertainty:
        changes["uncertainty"] = {**default.uncertainty, **own.uncertainty}
    return default.model_copy(update=changes)
