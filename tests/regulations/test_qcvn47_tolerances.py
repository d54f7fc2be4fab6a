"""Every cell and every note of QCVN 47's Table 2-1. The expected figures are copied from the text, in its order."""

import re

import pytest

from pytest_qcvn import limit
from pytest_qcvn.regulations.qcvn47.tolerance_table import TABLE_2_1

# MHz, station, watts, class; then parts per million, or hertz. Frequencies and powers sit on the edges.
CELLS = """
0.05 fixed 100 A1A: 100 | 0.535 fixed 100 A1A: 50 | 0.5 coast 100 A1A: 100 | 0.3 aeronautical 100 A1A: 100
0.5 ship 100 A1A: 200 | 0.5 ship-emergency 50 A2A: 500 | 0.5 survival-craft 5 A2A: 500 | 0.3 aircraft 50 A1A: 100
0.3 radiodetermination 50 A2A: 100 | 0.2 broadcasting 1000 A3E: 10 Hz
1.6065 broadcasting 1000 A3E: 10 Hz
4 fixed 200 A1A: 100 | 1.61 fixed 201 A1A: 50 | 2 base 200 A3E: 100 | 2 coast 201 A1A: 50 | 2 ship 100 J3E: 40 Hz
2 survival-craft 5 H3E: 100 | 2 epirb 5 A2A: 100 | 3 aircraft 100 A3E: 100 | 3 land-mobile 50 A3E: 50
2 radiodetermination 200 A1A: 20 | 2 radiodetermination 201 A1A: 10 | 3.3 broadcasting 10001 A3E: 10 Hz
10 fixed 500 J3E: 50 Hz | 10 fixed 501 B8E: 20 Hz | 10 fixed 100 F1B: 10 Hz | 29.7 fixed 500 A1A: 20
10 fixed 501 A1A: 10 | 8 coast 1000 J3E: 20 Hz | 8 aeronautical 500 A3E: 100 | 8 aeronautical 501 A3E: 50
8 base 100 A3E: 20 | 8 ship 100 A1A: 10 | 8 ship 100 J3E: 50 Hz | 8 survival-craft 5 A1A: 50 | 8 aircraft 100 A3E: 100
27 land-mobile 4 F3E: 40 | 9 broadcasting 10001 A3E: 10 Hz | 29 space 1 A1A: 20 | 21 earth 100 A1A: 20
100 fixed 50 F3E: 30 | 30 fixed 51 F3E: 20 | 80 base 25 F3E: 20 | 80 land-mobile 25 F3E: 20
75 radiodetermination 5 A2A: 50 | 90 broadcasting 51 F3E: 2000 Hz | 60 television 1000 C3F: 500 Hz
40 space 5 G1D: 20 | 40 earth 5 G1D: 20
470 fixed 50 F3E: 20 | 101 fixed 51 F3E: 10 | 160 coast 50 G3E: 10 | 120 aeronautical 50 A3E: 20
235 base 50 F3E: 15 | 401 base 50 F3E: 7 | 402 base 50 F3E: 5 | 174 survival-craft 2 G3E: 10 | 457 ship 2 G3E: 50
120 aircraft 20 A3E: 30 | 235 land-mobile 25 F3E: 15 | 236 land-mobile 25 F3E: 7 | 470 land-mobile 25 F3E: 5
110 radiodetermination 50 A9W: 50 | 104 broadcasting 51 F3E: 2000 Hz | 200 broadcasting 1000 C3F: 500 Hz
137 space 5 G1D: 20 | 149 earth 5 G1D: 20
2450 fixed 100 G7W: 100 | 471 fixed 101 G7W: 50 | 900 base 50 G7W: 20 | 900 land-mobile 2 G7W: 20
1300 radiodetermination 1000 P0N: 500 | 1470 broadcasting 1000 G7W: 100 | 600 television 1000 C3F: 500 Hz
2200 space 5 G1D: 20 | 1620 earth 5 G1D: 20
10500 fixed 100 D7W: 200 | 2451 fixed 101 D7W: 50 | 3500 land 10 D7W: 100 | 3500 mobile 1 D7W: 100
9400 radiodetermination 25000 P0N: 1250 | 4000 space 20 G7W: 50 | 6000 earth 20 G7W: 50
40000 fixed 1 D7W: 300 | 24000 radiodetermination 1 F0N: 5000 | 12000 broadcasting 10 G7W: 100
12000 space 50 G7W: 100 | 14000 earth 4 G7W: 100
"""

# The same, with facts; then the note that decides, or "-" where the station just misses it.
NOTES = """
0.5 coast 100 G1B direct_printing: 5 Hz 1 | 8 coast 100 F1B direct_printing installed=1992-01-01: 15 Hz 1
2 coast 100 F1B direct_printing installed=1992-01-02: 10 Hz 1 | 2 coast 300 F1B direct_printing: 10 Hz 1
8 coast 100 J2B direct_printing telegraph_keying=phase: 5 Hz 1 | 2 base 100 F1B direct_printing: 100 -
0.5 coast 100 F1B selective_calling: 10 Hz 2 | 2 coast 100 F1B selective_calling: 10 Hz 2
2 coast 300 F1B selective_calling: 10 Hz 2 | 8 coast 100 F1B selective_calling: 10 Hz 2
2 base 100 F1B selective_calling: 100 - | 8 coast 100 G1B direct_printing selective_calling: 5 Hz 1
0.5 ship 100 G1B direct_printing: 5 Hz 3 | 2 ship 100 F1B direct_printing installed=1991-05-01: 40 Hz 3
8 ship 100 F1B direct_printing installed=1992-01-02: 10 Hz 3 | 0.5 ship 100 A1B direct_printing: 200 -
0.5 ship 100 F1B selective_calling: 10 Hz 4 | 2 ship 100 F1B selective_calling: 10 Hz 4
8 ship 100 J2B selective_calling: 10 Hz 4 | 0.5 ship-emergency 50 A2A reserve: 200 5
1 broadcasting 1000 A3E north_america: 20 Hz 6
3 fixed 200 J3E: 50 Hz 7 | 3 fixed 201 R3E: 20 Hz 7 | 3 base 200 H3E: 50 Hz 7 | 3 base 201 J3E: 20 Hz 7
8 base 500 J3E: 50 Hz 7 | 8 base 501 J3E: 20 Hz 7
3 fixed 100 F1B: 10 Hz 8 | 3 fixed 300 J2B telegraph_keying=frequency: 10 Hz 8 | 3 fixed 100 G1B: 100 -
2 coast 100 J3E: 20 Hz 9 | 2 coast 1000 J3E: 20 Hz 9
3 aeronautical 100 J3E route_band: 10 Hz 10 | 3 aeronautical 1000 J3E route_band: 10 Hz 10
8 aeronautical 100 J3E route_band: 10 Hz 10 | 8 aeronautical 1000 J3E route_band: 10 Hz 10
3 aircraft 100 J3E route_band international: 20 Hz 10 | 8 aircraft 100 J3E route_band: 50 Hz 10
8 aircraft 100 J3E: 100 - | 8 aircraft 100 A3E route_band: 100 -
2 ship 100 A1A: 50 12 | 3 land-mobile 50 J3E: 40 Hz 13 | 3 land-mobile 50 F1B: 40 Hz 13
1.8 radiodetermination 100 A1A radiobeacon: 50 14 | 1.7 radiodetermination 300 A1A radiobeacon: 50 14
1.81 radiodetermination 100 A1A radiobeacon: 20 -
4 broadcasting 10000 A3E: 20 15 | 5.95 broadcasting 10000 A3E: 15 15 | 6 broadcasting 10000 A3E: 10 15
6 broadcasting 10000 H3E: 10 Hz - | 8 coast 100 A1A: 10 16
27 ship 5 A3E small_craft: 40 19 | 27 ship 5 G3E small_craft: 40 19 | 27 ship 6 F3E small_craft: 50 Hz -
26 ship 5 F3E small_craft: 50 Hz - | 27 ship 5 J3E small_craft: 50 Hz -
10 land-mobile 10 J3E: 50 Hz 20 | 27 land-mobile 16 J3E: 50 Hz 20 | 27 land-mobile 15 J3E: 40 20
80 land-mobile 5 F3E portable: 40 22 | 80 land-mobile 5.1 F3E portable: 20 -
90 broadcasting 50 F3E: 3000 Hz 23 | 107.9 broadcasting 50 F3E: 3000 Hz 23 | 108 broadcasting 50 F3E: 2000 Hz -
60 television 50 C3F local_relay: 2000 Hz 24 | 60 television 51 C3F local_relay: 500 Hz -
60 television 1 C3F local_relay: 2000 Hz 24 | 200 television 100 C3F local_relay: 2000 Hz 24
470 television 1 C3F local_relay: 5000 Hz 24 | 960 television 1 C3F local_relay: 10000 Hz 24
961 television 1 C3F local_relay: 500 Hz - | 600 television 101 C3F local_relay: 500 Hz -
60 television 1000 C3F system_m: 1000 Hz 25 | 200 television 1000 C3F system_m: 1000 Hz 25
600 television 1000 C3F system_m: 1000 Hz 25 | 600 television 100 C3F system_m local_relay: 2000 Hz 24
400 fixed 50 F8E multi_hop: 30 26 | 400 fixed 51 F8E multi_hop: 10 -
120 aeronautical 50 A3E channel_spacing=50kHz: 50 28 | 120 aircraft 20 A3E channel_spacing=50kHz: 50 28
120 aircraft 20 A3E channel_spacing=25kHz: 30 - | 150 base 50 F3E channel_spacing=25kHz: 15 29
457 ship 2 G3E on_board: 5 31 | 350 land-mobile 5 F3E portable: 15 32 | 450 land-mobile 5 F3E portable: 15 32
150 land-mobile 5 F3E portable: 15 29 | 450 land-mobile 6 F3E portable: 5 29
"""


def cases(table):
    return [case.strip() for case in re.split(r"[|\n]", table) if case.strip()]


def look_up(given):
    megahertz, station, watts, emission, *facts = given.split()
    named = dict(fact.split("=") if "=" in fact else (fact, "yes") for fact in facts)
    return limit(
        "47", "2.1.4", frequency=f"{megahertz} MHz", station=station, power=float(watts), emission=emission, **named
    )


def assert_figure(given, figure):
    number, *unit = figure.split()
    found = look_up(given)
    assert (found.unit, found.bound) == ("Hz", "magnitude")
    assert found.value == pytest.approx(float(number) * (1 if unit else float(given.split()[0])))
    return found.basis.source.en


@pytest.mark.parametrize("case", cases(CELLS))
def test_cell(case):
    assert re.findall(r"note (\d+)", assert_figure(*case.split(":"))) in ([], ["29"])


def test_the_cells_above_are_all_that_there_are():
    cited = {look_up(case.split(":")[0]).basis.source.en for case in cases(CELLS)}
    assert len(cited) == len(cases(CELLS)) == sum(map(len, TABLE_2_1.values()))


@pytest.mark.parametrize("case", cases(NOTES))
def test_note(case):
    given, expected = case.split(":")
    figure, note = expected.rsplit(maxsplit=1)
    cited = re.findall(r"note (\d+)", assert_figure(given, figure))
    assert cited[-1:] == ([] if note == "-" else [note])


@pytest.mark.parametrize("megahertz", [75, 430, 1300, 9400, 24000])
def test_note_33_lifts_the_tolerance_of_a_radar_with_no_assigned_frequency(megahertz):
    assert look_up(f"{megahertz} radiodetermination 1000 P0N unassigned") is None


def test_note_33_is_not_in_the_rows_below_29_7_mhz():
    assert look_up("2 radiodetermination 1000 P0N unassigned").value == 20


def test_every_note_in_use_is_reached():
    """21 and 36 only advise: the suite's tests find them among a result's remarks."""
    unused = {11, 17, 18, 27, 30, 34, 35}
    reached = {int(note) for case in cases(NOTES) if (note := case.split()[-1]) != "-"} | {33, 21, 36}
    assert reached == set(range(1, 37)) - unused == {n for rows in TABLE_2_1.values() for r in rows for n in r.notes}


def test_the_result_names_the_row_the_notes_and_the_readings():
    found = look_up("450 land-mobile 5 F3E portable")
    assert found.basis.source.en == "Table 2-1, 401 MHz to 470 MHz, land mobile stations, note 29, note 32: 15 ppm"
    assert "chú thích 32" in found.basis.source.vi
    assert found.basis.interpretations == ("47-note-29",)
    assert "47-several-notes" in look_up("3 aeronautical 100 J3E route_band").basis.interpretations


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("1 ship 100 J3E", "no row for the class ship from 535 kHz to 1.6065 MHz, only for broadcasting"),
        ("24000 land-mobile 1 G7W", "no row"),
        ("0.009 fixed 1 A1A", "outside Table 2-1"),
        ("40001 fixed 1 G7W", "outside Table 2-1"),
        ("150 taxi 25 F3E", "use one of: fixed, coast, aeronautical, base"),
        ("8 coast 100 J2B direct_printing", "telegraph_keying: is missing.*frequency, phase or amplitude"),
    ],
)
def test_what_has_no_tolerance_is_an_error_and_not_an_exemption(given, words):
    with pytest.raises(ValueError, match=words):
        look_up(given)
