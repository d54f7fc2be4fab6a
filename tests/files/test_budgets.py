"""Uncertainty budgets, against the GTC package."""

import random
from pathlib import Path

import pytest

from pytest_qcvn.files import document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.budgets import StatedUncertainty


def read(text):
    return document.parse(text, Path("bench.yaml")).validate(StatedUncertainty)


@pytest.mark.parametrize("seed", range(20))
def test_budgets_agree_with_gtc(seed):
    import GTC

    standard = {"rectangular": GTC.type_b.uniform, "triangular": GTC.type_b.triangular, "u-shaped": GTC.type_b.u_shaped}
    draw, lines, total = random.Random(seed), [], 0
    for _ in range(draw.randint(1, 9)):
        kind, value = draw.choice([*standard, "normal"]), round(draw.uniform(0.01, 3), 2)
        sensitivity, k = round(draw.uniform(-2, 2), 2) or 1, draw.choice([1, 1.96, 2])
        extra = f", coverage: {k}" if kind == "normal" else ""
        value_typed = f"±{value} {draw.choice(['dB', '°C', '%'])}"
        lines.append(f"- {{name: x, value: {value_typed}, distribution: {kind}, sensitivity: {sensitivity}{extra}}}")
        total += sensitivity * GTC.ureal(0, value / k if kind == "normal" else standard[kind](value))
    found = read("unit: dB\ncoverage: 1.96\nbudget:\n" + "\n".join(lines)).expanded()
    assert (found.value, found.unit, found.coverage) == (pytest.approx(1.96 * GTC.uncertainty(total)), "dB", 1.96)


def test_the_unit_is_that_of_the_contributions_and_k_is_two():
    terms = (f"{{name: x, value: {value}, distribution: normal, coverage: 1}}" for value in ("30 Hz", "0,04 kHz"))
    found = read(f"budget: [{', '.join(terms)}]").expanded()
    assert (found.value, found.unit) == (pytest.approx(100), "Hz")


TERM = "- {name: a, value: 1 dB, distribution: rectangular}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coverage: 2", "exactly one of `value` and `budget`"),
        ("value: 1 dB\nbudget:\n" + TERM, "exactly one of"),
        ("value: 0 dB", "above zero"),
        ("budget:\n" + TERM.replace("1 dB", "0 dB"), "above zero"),
        ("budget:\n" + TERM.replace("1 dB", "-1 dB"), "bench.yaml:2: budget.value: is a half-width"),
        ("budget:\n" + TERM + TERM.replace("rectangular", "normal"), "bench.yaml:3: .* needs its coverage factor"),
        ("budget:\n" + TERM.replace("}", ", coverage: 2}"), "a divisor of its own"),
        ("budget:\n" + TERM.replace("rectangular", "square"), "bench.yaml:2: .*rectangular"),
        ("budget:\n" + TERM + TERM.replace("dB", "°C"), "say in which unit"),
        ("unit: dB\nbudget:\n" + TERM.replace("dB", "°C"), "add its `sensitivity`, in dB for each °C"),
    ],
)
def test_a_bad_budget_says_what_would_do(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
