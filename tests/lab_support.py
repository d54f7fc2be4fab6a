"""A simulator served in this process and used as a real bench would be, and an operator who follows a script."""

import contextlib
import io
import re
import sys
from pathlib import Path

import yaml
from support import ROOT, write

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.cli import inputs
from pytest_qcvn.cli.commands.sim import describe
from pytest_qcvn.files import document
from pytest_qcvn.files.loading import load_document

EUT = ROOT / "fixtures" / "qcvn70" / "eut.yaml"
CALIBRATED = {"calibration_due": "2999-01-01"}


class Served:
    def __init__(self, laboratory, bench):
        self.world, self.bench = laboratory.world, bench
        self.equipment = self.world.equipment
        self.states = []  # the bench time, and each mode that the equipment was put in
        enter = self.equipment.enter

        def noting(mode, frequency, settings):
            self.states.append((sum(self.world.spent.values()), mode))
            enter(mode, frequency, settings)

        self.equipment.enter = noting

    @property
    def was_keyed(self):
        return any(mode == "operating" for _, mode in self.states)

    def only(self, *roles, **more):
        """The bench file with these instruments alone: without `simulator`, time and people are real."""
        listed = {role: self.bench["instruments"][role] for role in roles}
        return {**self.bench, "operator": "", **more, "instruments": {**listed, **more.get("instruments", {})}}


@contextlib.contextmanager
def serving(eut=EUT, bench=None, **simulate):
    source = document.parse(yaml.safe_dump({**(bench or {}), "simulate": simulate}), Path("sim"))
    laboratory = inputs.simulator(eut, source)
    try:
        yield Served(laboratory, describe(laboratory, source))
    finally:
        laboratory.stop()


class Keyboard:
    """Standard input at a terminal. Each rule is a pattern for the prompt, and what to type: lines, or a function."""

    def __init__(self, served, **rules):
        self.served, self.rules, self.prompts = served, rules, []
        self._read_to = 0

    def isatty(self):
        return True

    def fileno(self):
        raise io.UnsupportedOperation("nothing is ever typed ahead here")

    def readline(self):
        screen = sys.stdout.getvalue()
        shown, self._read_to = screen[self._read_to :], len(screen)
        self.prompts.append(shown[shown.index(">>>") :])
        assert len(self.prompts) < 200, self.prompts[-3:]
        for pattern, answer in self.rules.items():
            if re.search(pattern.replace("_", "[ _]"), self.prompts[-1]) and answer:
                return (answer(self.prompts[-1]) if callable(answer) else answer.pop(0)) + "\n"
        self._obey(self.prompts[-1])
        return "y\n"

    def _obey(self, prompt):
        world, equipment = self.served.world, self.served.equipment
        if path := re.search(r"connect the (\w+) path|nối đường (\w+)", prompt):
            world.connect(path[1] or path[2])
        if tuned := re.search(r"(?:tune the equipment to|về) (\d+) MHz", prompt):
            equipment.enter("operating", float(tuned[1]) * 1e6, {})
        elif re.search("switch the equipment off|standby|hãy tắt thiết bị|chế độ chờ", prompt):
            equipment.enter("off", 0.0, {})


def controlled(tmp_path, control):
    bench = {"instruments": {"analyzer": {"resource": "manual", "damage_level": "1 W"}}}
    if control:
        bench["control"] = control
    bench |= {"cabled": "conducted", "paths": {"conducted": {"elements": [{"kind": "attenuator", "loss": "40 dB"}]}}}
    return Bench(read_bench(load_document(write(tmp_path / "bench.yaml", bench))), 12.0)


def verdicts(outcome):
    return {result["id"]: result["verdict"] for result in outcome.results()}
