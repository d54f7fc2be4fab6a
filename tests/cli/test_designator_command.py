"""`qcvn designator`."""

import pytest

from pytest_qcvn.cli import main


def run(capsys, line):
    status = main(["designator", *line.split()])
    captured = capsys.readouterr()
    return status, captured.out + captured.err


def test_it_explains_in_both_languages_or_one(capsys):
    status, both = run(capsys, "16k0f3ejn")
    assert (status, both.splitlines()[0]) == (0, "16K0F3EJN")
    assert all(words in both for words in ("16 kHz", "frequency modulation", "điều tần", "commercial quality"))
    _, vietnamese = run(capsys, "2K70J3E --lang vi")
    assert "2,7 kHz" in vietnamese
    assert "sideband" not in vietnamese


@pytest.mark.parametrize(
    ("line", "status", "first", "words"),
    [
        ("F3EGN bandwidth=180.5kHz", 0, "181KF3EGN", "181 kHz"),
        ("F3EJN formula=fm M=3kHz D=5kHz", 0, "16K0F3EJN", "Bn = 2M + 2DK = 16 kHz"),
        ("16K0F3EJN formula=fm M=3kHz D=5kHz", 0, "16K0F3EJN", "16 kHz"),
        ("16K0F3EJN formula=fm M=3kHz D=2,5kHz", 1, "11K0F3EJN", "16K0F3EJN does not agree"),
        ("A3E formula=fm M=3kHz D=5kHz", 1, "16K0A3E", "for the first symbols F G"),
        ("N0N formula=continuous-wave", 0, "N0N", "unmodulated carrier"),
        ("16K0F0E", 1, "16K0F0E", "0 with N as the third"),
    ],
)
def test_it_works_out_and_checks_a_designator(capsys, line, status, first, words):
    found, output = run(capsys, line)
    assert (found, output.splitlines()[0]) == (status, first)
    assert words in output


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "--formulas"),
        ("16K0Z3E", "use one of N A H"),
        ("F3E M=3kHz", "formula= as one of"),
        ("F3E formula=fm M=3kHz", "D: is missing: fm takes M, D"),
        ("F3E formula=fm M=3 D=5kHz", "has no unit"),
        ("F3E formula=fm M=3kHz M=4kHz", "give each value once"),
        ("F3E formula=fm M=3kHz D=5kHz Q=1", "is not a known key"),
    ],
)
def test_bad_input_is_a_usage_error(capsys, line, words):
    status, output = run(capsys, line)
    assert status == 4
    assert words in output


def test_it_lists_the_formulas(capsys):
    status, output = run(capsys, "--formulas")
    assert status == 0
    assert "pulse: Bn = 2K/t\n    takes K, t" in output
