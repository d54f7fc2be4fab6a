"""A test may write a frequency, or any other argument that has a unit, as text."""

import dataclasses
import math
import re

import pytest

from pytest_qcvn import api
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry


def sample(name):
    return registry.read_declaration(load_document(registry.sample(registry.find(name))))[1]


@pytest.mark.parametrize(
    ("regulation", "text", "hertz", "states"),
    [
        ("70", "61 MHz", 61e6, "transmitting"),
        ("55", "13,56MHz", 13.56e6, "transmitting state fixed_carrier"),
        ("25", "27185 kHz", 27.185e6, "transmitting modulated steady overdriven radiating standby receiving"),
        ("47", "150 MHz", 150e6, "transmitting modulated unmodulated"),
        ("68-246", "471.25 MHz", 471.25e6, "transmitting"),
    ],
)
def test_a_state_is_the_same_from_text_as_from_a_number(regulation, text, hertz, states):
    eut = sample(regulation)
    mode = eut.modes[:1] if regulation == "25" else ()
    for name in states.split():
        state = getattr(eut, name)(text, *mode)
        assert (state, state.frequency) == (getattr(eut, name)(hertz, *mode), hertz)


@pytest.mark.parametrize("regulation", ["70", "55", "25", "47", "68-246"])
@pytest.mark.parametrize("wrong", ["61", "61 W", "high", "-61 MHz", None, True, (54e6, 68e6), float("nan")])
def test_a_wrong_frequency_is_named(regulation, wrong):
    with pytest.raises(ValueError, match=r"^frequency: ") as refused:
        sample(regulation).transmitting(wrong)
    assert refused.value.reason.vi != refused.value.reason.en


STATE = api.State("operating", 61e6)


@pytest.mark.parametrize(
    ("method", "texts", "numbers"),
    [
        (api.HField, ["9 kHz"], [9e3]),
        (api.LoopCurrent, ["200 Hz"], [200]),
        (api.PowerDensity, ["4 kHz", ("2 ms", "1 s")], [4e3, (2e-3, 1)]),
        (api.PulsePower, ["1 MHz"], [1e6]),
        (api.PeakEnvelopePower, ["conducted", "500 ms"], ["conducted", 0.5]),
        (api.ModulationEdge, ["upper", "30 dB", "200 Hz"], ["upper", 30, 200]),
        (api.OperatingEdges, [["60 MHz", 62e6], "1 kHz"], [(60e6, 62e6), 1e3]),
        (api.OutOfBandPower, [("61.1 MHz", "62 MHz")], [(61.1e6, 62e6)]),
        (api.LevelAt, ["122 MHz"], [122e6]),
    ],
)
def test_a_method_is_the_same_from_text_as_from_numbers(method, texts, numbers):
    assert method(STATE, *texts) == method(STATE, *numbers)


def test_no_public_method_has_a_number_without_its_unit():
    requests = [getattr(api, name) for name in api.__all__]
    requests = [each for each in requests if isinstance(each, type) and issubclass(each, api.Method | api.Procedure)]
    numbers = [
        field
        for each in filter(dataclasses.is_dataclass, requests)
        for field in dataclasses.fields(each)
        if re.match(r"float|Span|Bursts|tuple\[Span", field.type)
    ]
    assert len(numbers) > 25
    assert {field.name for field in numbers if "unit" not in field.metadata} == {"audio_load"}  # in ohms


def test_a_wrong_argument_is_named():
    with pytest.raises(ValueError, match=r"^bandwidth: '9 ms'.*kHz"):
        api.HField(STATE, "9 ms")
    with pytest.raises(ValueError, match=r"^state: .*eut\.transmitting\('61 MHz'\)"):
        api.MeanPower("61 MHz")


def test_a_loop_that_reads_in_volts_loses_what_the_regulation_prescribes():
    state = sample("55").transmitting("13.56 MHz")
    for method in (api.HField(state, 9e3), api.LevelAt(state, "27.12 MHz", "loop")):
        assert method.need().wave_impedance == 51.5  # 2.4.2.2
    assert api.HField(STATE, 9e3).need().wave_impedance == pytest.approx(20 * math.log10(120 * math.pi), abs=0.01)


@pytest.mark.parametrize("regulation", ["70", "55", "25", "47", "68-246"])
@pytest.mark.parametrize("undeclared", ["6100 MHz", 61])
def test_nothing_transmits_outside_what_is_declared(regulation, undeclared):
    with pytest.raises(ValueError, match=r"^frequency: .*not declared"):
        sample(regulation).transmitting(undeclared)
