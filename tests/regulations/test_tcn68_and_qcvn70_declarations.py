"""Test frequencies and scope for the two broadcast transmitters."""

import shutil

import pytest
from pydantic import ValidationError
from support import ROOT, run_suite, sample

from pytest_qcvn.regulations import registry


def declared(regulation, **changes):
    keys = {key: value for key, value in sample(regulation, **changes).items() if value is not None}
    return registry.find(regulation).declaration.model_validate(keys)


def test_declared_test_frequencies_are_used_and_stated():
    eut = declared("70", test_frequencies=["68 MHz", "54 MHz", "55 MHz"])
    assert eut.test_frequencies == [54e6, 55e6, 68e6]
    assert "None lies in the middle third" in registry.find("70").statements(eut)[0].en
    television = declared("68-246", test_frequencies=["471.25 MHz", "551.25 MHz", "663.25 MHz"])
    assert [channel.number for channel in television.test_channels] == [21, 31, 45]


@pytest.mark.parametrize(
    ("frequencies", "message"),
    [(["54 MHz", "61 MHz"], "lacks 68 MHz"), (["54 MHz", "69 MHz"], "outside"), (["54 MHz"] * 65, "lists 65 entries")],
)
def test_test_frequencies_that_will_not_do(frequencies, message):
    with pytest.raises(ValidationError, match=message):
        declared("70", test_frequencies=frequencies)


@pytest.mark.parametrize(
    ("ends", "visions"),
    [
        ((471.25, 495.25), [471.25, 479.25, 495.25]),  # the mean, 483.25 MHz, is between two channels
        ((175.25, 663.25), [175.25, 471.25, 663.25]),  # and here between two bands
        ((49.75, 73.75), [49.75, 57.75, 73.75]),
        ((49.75, 59.25), [49.75, 59.25]),  # neighbours
    ],
)
def test_the_middle_is_a_real_channel(ends, visions):
    eut = declared("68-246", channels=None, frequency_range=[f"{end} MHz" for end in ends])
    assert [channel.vision / 1e6 for channel in eut.test_channels] == visions


def test_the_sound_carrier():
    assert declared("68-246", sound_offset="6 MHz").test_channels[0].sound == 477.25e6
    with pytest.raises(ValidationError, match=r"5\.5 MHz, 6\.0 MHz or 6\.5 MHz"):
        declared("68-246", sound_offset="4.5 MHz")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"frequency_range": ["87.5 MHz", "108 MHz"]}, "covers only 54 MHz to 68 MHz"),
        ({"mono": "no"}, "mono"),
        ({"frequency_range": ["54 MHz", "70 MHz"]}, ""),  # which fails
    ],
)
def test_the_scope_of_qcvn_70(changes, reason):
    found = declared("70", **changes).out_of_scope
    assert (bool(found), reason in found.en) == (bool(reason), True)


@pytest.mark.outside
@pytest.mark.parametrize(("regulation", "clause", "k"), [("70", "2.3.1", "61MHz"), ("68-246", "4.3", "ch33")])
def test_cables_that_were_not_moved_give_no_pass(tmp_path, regulation, clause, k):
    result = run_suite(tmp_path, regulation, clause=clause, k=k, simulate={"inspections": {"cables": "no"}}).only
    assert (result["verdict"], "cables been moved" in result["reason"]) == ("inconclusive", True)


def test_a_configuration_that_was_not_described_gives_no_pass(tmp_path):
    shutil.copytree(ROOT / "fixtures" / "qcvn70", tmp_path / "job")
    sheet = tmp_path / "job" / "recorded" / "data.yaml"
    lines = sheet.read_text(encoding="utf-8").splitlines(keepends=True)
    sheet.write_text("".join(line for line in lines if "remark: as the simulator" not in line), encoding="utf-8")
    result = run_suite(tmp_path, "70", f"--qcvn-data={sheet}", clause="2.3.1", k="61MHz", eut=sample("70")).only
    assert (result["verdict"], "inspection/cables lacks the description" in result["reason"]) == ("inconclusive", True)
