"""Which column, which detector and which number a table means."""

import pytest

from pytest_qcvn.files.datasheet.as_workbook import write_book
from pytest_qcvn.files.datasheet.model import read_sheet
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.files.tables.corrections import read_table
from pytest_qcvn.files.traces import read_traces
from pytest_qcvn.files.traces.detectors import detector_in

UNHEADED = "FUNIT: MHz\n100 5.5 4.5 6.5\n200 7.5 6.5 8.5\n"
TWO_PORT = "[Version] 2.0\n#\n[Number of Ports] 2\n[Number of Frequencies] 2\n[Reference] 50\n50\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "file"

    return save


@pytest.mark.parametrize(("column", "first"), [("1", 5.5), ("2", 4.5), ("3", 6.5), ("column 2", 5.5)])
def test_a_place_is_that_place(saved, column, first):
    assert read_table(saved(UNHEADED), column=column).values[0] == first


def test_filler_is_never_a_correction(saved):
    table = saved("MHz,Loss,Loss\n100,5.5,0\n200,7.5,0\n")
    assert list(read_table(table).values) == [5.5, 7.5]
    with pytest.raises(InputError, match="filler"):
        read_table(table, column="2")
    assert list(read_table(saved("MHz,Loss\n100,0\n200,0\n")).values) == [0, 0]


@pytest.mark.parametrize("rows", ["30;18,25\n1.000;24,1\n", '30,18.25\n"1,000",24.1\n'])
def test_the_rest_of_a_table_decides_a_thousands_mark(saved, rows):
    heading = "Frequency (MHz);Factor (dB/m)\n".replace(";", rows[2])
    assert list(read_table(saved(heading + rows)).frequencies) == [30e6, 1e9]


@pytest.mark.parametrize(
    ("detector", "words"),
    [
        ("quasi-peak", ["cận đỉnh", "Tựa đỉnh", "QPD", "CISPR QPk", "Quasi Peak", "tach song can dinh"]),
        ("peak", ["đỉnh", "Pos Peak", "MAX PEAK", "AUTOPEAK", "+Peak", "CISPRPk", "Normal", "peak (max hold)"]),
        ("rms", ["r.m.s.", "AverageVRMS", "hiệu dụng"]),
        ("average", ["EAVG", "CISPR AV", "trung bình"]),
        (None, ["giả đỉnh", "gần đỉnh", "Min Peak", "-Peak", "Neg Peak", "peak/QP", "not peak", "position", ""]),
    ],
)
def test_a_detector_word_is_known_in_full_or_not_at_all(detector, words):
    assert {word: detector_in(word) for word in words} == dict.fromkeys(words, detector)


def test_an_unknown_detector_in_a_heading_is_not_taken_for_peak(saved):
    (trace,) = read_traces(saved("Tần số (MHz),Giả đỉnh (dBm)\n30,-50\n40,-51\n"))
    assert (trace.detector, trace.known_detector) == ("Giả đỉnh", None)


@pytest.mark.parametrize(
    "sections",
    [
        "[Two-Port Data Order] 21_12\n[Network Data]\n1 .1 0 .5 0\n.9 0 .1 0\n2 .1 0 .5\n0 .9 0 .1 0\n"
        "[Noise Data]\n4 .7 .6 9 1\n",
        "[Matrix Format] Lower\n[Begin Information]\nmade up\n[End Information]\n[Network Data]\n"
        "1 .1 0 .5 0 .1 0\n2 .1 0 .5 0 .1 0\n[End]\n",
    ],
)
def test_touchstone_2_sections(saved, sections):
    table = read_table(saved(TWO_PORT + sections))
    assert (list(table.frequencies), list(table.values)) == ([1e9, 2e9], pytest.approx([-6.02] * 2, abs=0.01))


@pytest.mark.parametrize(
    ("content", "unit", "said"),
    [
        (
            "Start Frequency: 850 MHz\nStop Frequency: 852 MHz\nf,dBm\n0,-50\n1,-51\n2,-52\n",
            "MHz",
            "its header says 850",
        ),
        ("Start,30,MHz\nStop,50,MHz\nf,dBm\n30,-50\n40,-51\n50,-52\n", "kHz", "its header says 30 MHz"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "", "seems to be a picture"),
        ('regulation: "70"\nmodel: FM-30\n', "", "seems to be a declaration"),
        ("Level\n" + "-50.5\n" * 30, "", "seems to be one column"),
    ],
)
def test_a_refusal_says_why(saved, content, unit, said):
    with pytest.raises(InputError, match=said):
        read_traces(saved(content), frequency_unit=unit)


def test_a_scans_period_may_be_a_column_of_a_workbook(tmp_path):
    scan = {"slowest_period": "2 s", "files": [{"file": "a.csv"}, {"file": "b.csv"}]}
    (tmp_path / "data.xlsx").write_bytes(write_book({"observations": {"spurious/61MHz": scan}}, {}))
    entry = read_sheet(load_document(tmp_path / "data.xlsx")).observations["spurious/61MHz"]
    assert (entry.slowest_period, len(entry.files)) == (2.0, 2)
