"""Tables of loss, gain and antenna factor, as a bench or a data sheet names them."""

import numpy as np
import pytest
import yaml

from pytest_qcvn.files import document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.signal_paths import Element
from pytest_qcvn.files.tables.corrections import read_table
from pytest_qcvn.rf.errors import Inconclusive

TWO_DISTANCES = "Example antenna,,\nf [MHz],Antenna factor [dB/m],\n,3m,10m\n100,10,11\n200,12,13\n300,,15\n"


@pytest.fixture
def element(tmp_path):
    def read(text, kind="cable", **keys):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        content = yaml.safe_dump({"kind": kind, "file": "table.csv", **keys}, sort_keys=False)
        return document.parse(content, tmp_path / "bench.yaml").validate(Element).as_correction()

    return read


@pytest.mark.parametrize(
    ("text", "keys", "added"),
    [
        ("MHz,Loss (dB)\n100,1\n200,2\n", {}, 1.5),
        ("MHz,S21 (dB),Phase (deg)\n100,-1,5\n200,-2,9\n", {}, 1.5),
        ("100\t-1,0\n200\t-2,0\n", {"sign": "negative", "frequency_unit": "MHz"}, 1.5),
        ("Tần số (GHz);Suy hao (dB);Độ không đảm bảo đo (dB)\n0,2;2;0,1\n0,1;1;0,1\n", {}, 1.5),
        ("MHz,Gain (dB)\n100,20\n200,22\n", {"kind": "amplifier"}, -21),
        ("MHz,dB\n100,-20\n200,-22\n", {"kind": "amplifier", "sign": "negative"}, -21),
        (TWO_DISTANCES, {"kind": "antenna", "column": "3 m"}, 11),
        (TWO_DISTANCES, {"kind": "antenna", "column": "10m"}, 12),
        # A half-wave dipole at 150 MHz: 9.73 / (λ √1.64) is 3.80 per metre.
        ("MHz,Gain (dBi)\n150,2.15\n200,2.15\n", {"kind": "antenna"}, 11.6),
        ("MHz,Factor (dB/m)\n100,20\n200,20\n", {"kind": "loop"}, 20 - 51.53),
    ],
)
def test_what_is_added_at_150_mhz(element, text, keys, added):
    assert element(text, **keys).at(150e6) == pytest.approx(added, abs=0.01)


def test_a_column_ends_where_its_cells_do(element):
    assert not element(TWO_DISTANCES, "antenna", column="3m").covers(100e6, 300e6)
    assert element(TWO_DISTANCES, "antenna", column="10m").covers(100e6, 300e6)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("100,1\n200,2\n", {}, "table.csv:1: states no frequency unit: give `frequency_unit`"),
        ("MHz,dB\n100,-1\n200,-2\n", {}, "add `sign: negative`"),
        ("MHz,dB\n100,1\n200,2\n", {"sign": "negative"}, "bench.yaml:3: sign: is negative, but the table's"),
        ("MHz,Gain (dB)\n100,10\n200,20\n", {}, "add `sign: positive`"),
        ("MHz,dB\n100,3\n200,4\n300,-4\n", {}, "shows a gain of 4.0 dB"),
        (TWO_DISTANCES, {"kind": "antenna"}, "holds 2 columns: state `column`"),
        (TWO_DISTANCES, {"column": "3m"}, "is in dB/m, but this cable needs a table in dB"),
        ("MHz,dB\n100,1\n100,2\n200,3\n", {}, "table.csv:3: gives 100 MHz a second value"),
        ("# MHz S DB R 50\n100 -20 0\n200 -21 0\n", {}, "holds no loss, gain or factor"),
        ("# MHz S DB R 50\n100 0 0 -1 0 -1 0 0 0\n200 0 0 -1\n", {}, "table.csv:3: has"),
    ],
)
def test_nothing_is_guessed(element, text, keys, message):
    with pytest.raises(InputError) as error:
        element(text, **keys)
    assert message in str(error.value)


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize(("form", "unit"), [("ri", "hz"), ("ma", "mhz"), ("db", "ghz")])
def test_touchstone_agrees_with_scikit_rf(form, unit, version, tmp_path):
    import skrf

    random = np.random.default_rng(3)
    frequency = skrf.Frequency(10e6, 3e9, 21, "hz")
    frequency.unit = unit
    made = skrf.Network(
        frequency=frequency, s=random.normal(0, 0.3, (21, 2, 2)) + 1j * random.normal(0, 0.3, (21, 2, 2))
    )
    path = tmp_path / "part.s2p"
    path.write_text(made.write_touchstone("part", form=form, version=version, return_string=True), encoding="utf-8")
    theirs, ours = skrf.Network(str(path)), read_table(path)
    assert ours.frequencies == pytest.approx(theirs.f)
    assert ours.values == pytest.approx(theirs.s_db[:, 1, 0])


def test_touchstone_defaults_wrapped_rows_and_noise_data(tmp_path):
    path = tmp_path / "amplifier.s2p"
    path.write_text("#\n1 0.1 0 10 0 ! gain\n 0.01 0 0.1 0\n2 0.1 0 100 0 0.01 0 0.1 0\n1 0.7 0.6 69 0.4\n")
    table = read_table(path)
    assert (list(table.frequencies), list(table.values)) == ([1e9, 2e9], [20, 40])


FACTORS = "MHz,Factor (dB/m),Uncertainty (dB)\n"
MHZ = {"frequency_unit": "MHz"}


@pytest.mark.parametrize(
    ("text", "keys", "covered", "place"),
    [
        (FACTORS + "100,10,1\n200,11,1\n300,,1\n400,14,1\n500,15,1\n", {}, [(100, 200), (400, 500)], 4),
        (FACTORS + "500,15,1\n400,14,1\n350,-,1\n300,-,1\n200,11,1\n100,10,1\n", {}, [(100, 200), (400, 500)], 5),
        ("0,1\n200.0,11.25\n500.0,18.5\n", MHZ, [(200, 500)], 1),
        ("0,1\n200.0,2.5\n500.0,4\n", {"kind": "cable", **MHZ}, [(200, 500)], 1),
        (FACTORS + "30,18,1\n60,9,1\n1000,24,1\n", {}, [(30, 60), (1000, 1000)], 4),
        (FACTORS + "190,13,1\n200,14,1\n500,17,1\n525,18,1\n", {}, [(190, 200), (500, 525)], 4),
        ("MHz,dB\n1,30\n1000,10\n2000,9\n", {"kind": "probe"}, [(1, 1), (1000, 2000)], 3),
        (
            "# MHz S MA R 50\n"
            + "".join(f"{f} 0 0 {s} 0 {s} 0 0 0\n" for f, s in enumerate((0.9, 0.9, 0, 0.8, 0.8), 1)),
            {"kind": "cable"},
            [(1, 2), (4, 5)],
            4,
        ),
    ],
    ids=["blank", "falling", "pandas", "pandas-cable", "sparse", "lost-rows", "steep", "touchstone"],
)
def test_a_gap_is_not_interpolated(element, text, keys, covered, place):
    table = element(text, **{"kind": "antenna", **keys})
    assert table.covered(1e3, 1e12) == [(low * 1e6, high * 1e6) for low, high in covered]
    (gap, *_) = table.gaps
    with pytest.raises(Inconclusive, match=f"^table.csv:{place}: ") as error:
        table.at((gap.start + gap.stop) / 2)
    assert error.value.reason.remedy


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("MHz,dB\n0,29.8\n18000,30.6\n", {"kind": "attenuator"}),
        ("0,1\n1000,1.1\n", {"kind": "attenuator", **MHZ}),
        ("MHz,dB\n0.009,0\n6000,8\n", {}),
        ("MHz,dB\n0.009,90\n100,1\n", {"kind": "filter"}),
        ("MHz,dB/m\n0.009,21\n30,19.5\n", {"kind": "antenna"}),
        (",0,1\n0,200.0,11.25\n1,500.0,18.5\n2,1000.0,23\n", {"kind": "antenna", **MHZ}),
    ],
)
def test_an_honest_sparse_table_has_no_gap(element, text, keys):
    assert element(text, **keys).gaps == ()


def test_a_typed_table_has_gaps_too(tmp_path):
    typed = "{kind: antenna, name: bilog, table: [[30 MHz, 18 dB/m], [1 GHz, 24 dB/m]]}"
    table = document.parse(typed, tmp_path / "bench.yaml").validate(Element).as_correction()
    with pytest.raises(Inconclusive, match="row 2 of the `table` of bilog"):
        table.at(100e6)


def test_tables_side_by_side_keep_their_own_frequencies(element):
    text = "Freq (MHz),H (dB/m),Freq (MHz),V (dB/m)\n100,10,150,20\n200,12,300,26\n"
    assert element(text, "antenna", column="V").frequencies == (150e6, 300e6)


ALIGNED = """\
Freq(MHz)  AF(dB/m)  Uncertainty(dB)
100        10.0      1.1
200        11.0      1.1
{}
400        14.0      1.4
"""
LISTED = FACTORS + "100,10,1.1\n200,11,1.1\n{}\n400,14,1.4\n"


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        (ALIGNED.format("300                  1.2"), "antenna", "fewer cells"),
        (ALIGNED.format("300 1.2"), "antenna", "fewer cells"),
        (LISTED.format("300,1.2"), "antenna", "fewer cells"),
        (LISTED.format("300,1.2").replace(",", "\t"), "antenna", "fewer cells"),
        (LISTED.format("300,0,1.2"), "antenna", "the 0 at 300 MHz"),
        ("MHz,Gain (dBi)\n100,6\n200,6\n300,0\n400,7\n", "antenna", "the 0 at 300 MHz"),
        ("MHz,dB\n100,1\n200,1.4\n300,0\n350,0\n400,2\n", "cable", "the 0 at 300 MHz"),
        ("MHz,dB\n100,30\n200,30\n300,0\n400,29\n", "amplifier", "the 0 at 300 MHz"),
        ("MHz,dB\n100,1\n200,1\n300,0\n400,2\n", "filter", "the 0 at 300 MHz"),
    ],
)
def test_a_row_that_has_lost_its_value_is_a_gap(element, text, kind, cause):
    table = element(text, kind)
    assert table.covered(1e3, 1e12) == [(100e6, 200e6), (400e6, 400e6)]
    with pytest.raises(Inconclusive, match=f"^table.csv:4: .*{cause}"):
        table.at(300e6)


@pytest.mark.parametrize(
    "text", [ALIGNED.format("300        13.0"), LISTED.format("300,13,"), LISTED.format("300,13,-")]
)
def test_a_row_that_plainly_lacks_only_its_uncertainty_serves(element, text):
    assert element(text, "antenna").at(300e6) == 13


@pytest.mark.parametrize(
    ("rows", "kind", "covered"),
    [
        ("100,10\n200,11\n300,0", "antenna", (100, 200)),
        ("100,0\n200,30\n300,30", "attenuator", (200, 300)),
        ("30,-4\n40,0\n70,5", "antenna", (30, 70)),  # a dipole's factor passes through 0
        ("1,0\n100,1\n300,2", "cable", (1, 300)),
        ("10,60\n50,0\n70,0\n100,60", "filter", (10, 100)),
        ("0.5,6\n1,0\n30,0", "probe", (0.5, 30)),
    ],
)
def test_a_zero_counts_only_where_the_part_can_have_it(element, rows, kind, covered):
    assert element(f"MHz,dB\n{rows}\n", kind).covered(1e3, 1e12) == [(covered[0] * 1e6, covered[1] * 1e6)]


def test_an_antennas_gain_is_interpolated_and_not_its_factor(element):
    table = element("MHz,Gain (dBi)\n200,6.5\n1000,7.0\n", "antenna")
    for megahertz, gain in ((200, 6.5), (447.2, 6.75), (1000, 7.0)):
        factor = 20 * np.log10(9.73 / (299.79 / megahertz)) - gain
        assert table.at(megahertz * 1e6) == pytest.approx(factor, abs=0.02)
    assert element("MHz,Gain (dBi)\n30,-18\n1000,7.0\n", "antenna").gaps


def test_two_rows_serve_for_an_amplifier_whose_gain_droops(element):
    assert element("MHz,Gain (dB)\n0.009,32\n3000,27\n", "amplifier").at(1500e6) == pytest.approx(-29.5, abs=0.01)
