"""The models that the simulator can put in each role, by the name of their dialect."""

from __future__ import annotations

from collections.abc import Callable

from pytest_qcvn.sim.instruments.analyzer_models import MODELS
from pytest_qcvn.sim.instruments.carrier_meters import U2000, Counter53220, Nrp, NrpZ
from pytest_qcvn.sim.instruments.meters import Keithley2015
from pytest_qcvn.sim.instruments.radio_tester import Cma180
from pytest_qcvn.sim.instruments.site import Co3000, Espec, F4t, Ncd, SimServ, Voetsch
from pytest_qcvn.sim.instruments.sources import E36312, Csw5550, Dp832, Keysight33500, Mxg, Smb
from pytest_qcvn.sim.server import Device
from pytest_qcvn.sim.world import World

Maker = Callable[[int], Device]  # from the bench file's `channel`
OPTIONAL = ("power_meter", "counter")  # on the bench only if the file lists them
SUPPLY_CHANNEL = 2
ANALYZER_DIALECTS = {
    "fsw": "rs-fsw",
    "fsv": "rs-fsv",
    "fpl": "rs-fpl",
    "fsp": "rs-fsu",
    "fsu": "rs-fsu",
    "esr": "rs-receiver",
    "esrp": "rs-receiver",
    "esci": "rs-esu",
    "n9020a": "keysight-x",
    "dsa815": "rigol-dsa800",
    "ssa3032x": "siglent-ssa3000x",
    "tinysa": "tinysa",
    "tinysa-basic": "tinysa",
}


def models(world: World) -> dict[str, dict[str, Maker]]:
    """The first in each role is the usual one."""
    innco, maturo, chosen = Co3000(world), Ncd(world), world.knobs.analyzer
    tester = Cma180(world)
    positioners: dict[str, Maker] = {"innco-co3000": lambda _: innco, "maturo-ncd": lambda _: maturo}

    def analyzer(model: str) -> Maker:
        return lambda _: MODELS[model](world)

    def generators(role: str) -> dict[str, Maker]:
        return {"rs-smb": lambda _: Smb(world, role), "keysight-mxg": lambda _: Mxg(world, role)}

    direct: dict[str, Maker] = {"keysight-e36300": lambda n: E36312(world, n), "rigol-dp800": lambda n: Dp832(world, n)}
    mains: dict[str, Maker] = {"california-csw": lambda n: Csw5550(world, n)}
    return {
        "analyzer": {ANALYZER_DIALECTS[model]: analyzer(model) for model in (chosen, *reversed(MODELS), chosen)},
        **{role: generators(role) for role in ("generator_2", "generator_3")},
        "generator": {**generators("generator"), "rs-cma180": lambda _: tester},
        "audio_analyzer": {"keithley-2015": lambda _: Keithley2015(world), "rs-cma180": lambda _: tester},
        "audio_generator": {"keysight-33500": lambda _: Keysight33500(world)},
        "power_meter": {
            "keysight-u2000": lambda _: U2000(world),
            "rs-nrp": lambda _: Nrp(world),
            "rs-nrp-z": lambda _: NrpZ(world),
        },
        "counter": {"keysight-53200": lambda _: Counter53220(world)},
        "supply": mains if world.equipment.facts["mains"] else direct,
        "chamber": {
            "watlow-f4t": lambda _: F4t(world),
            "espec": lambda _: Espec(world),
            "voetsch-ascii": lambda _: Voetsch(world),
            "weiss-simserv": lambda _: SimServ(world),
        },
        "turntable": positioners,
        "mast": positioners,
    }
