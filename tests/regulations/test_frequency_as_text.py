"""A test may write a frequency, or any other argument that has a unit, as text."""

import pytest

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
