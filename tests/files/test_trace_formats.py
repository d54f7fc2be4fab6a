"""Each family's format, and what is refused."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from exports import SPECTRA, TIMES, WAVEFORMS, X, Y, rows
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables import number_rows, workbook
from pytest_qcvn.files.tables.corrections import read_table
from pytest_qcvn.files.traces import read_series, read_traces

HEADING = "Frequency (MHz),Level (dBm)\n"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("traces") / "export"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def book(**sheets):
    made = openpyxl.Workbook()
    for title, content in sheets.items():
        sheet = made.create_sheet(title)
        for row in content:
            sheet.append(row)
    made.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("name", SPECTRA)
def test_spectrum(name, saved):
    text, stated = SPECTRA[name]
    for content in (text, text.replace("\n", "\r\n").encode("utf-16" if "\0" not in text else "ascii")):
        (trace,) = read_traces(saved(content))
        assert (tuple(trace.x), tuple(trace.y), trace.kind) == (X, Y, "spectrum")
        assert (trace.unit, trace.rbw, trace.known_detector) == stated
        assert trace.uncalibrated == name.startswith("rtl")


@pytest.mark.parametrize("name", WAVEFORMS)
def test_waveform(name, saved):
    for read in (read_traces, read_series):
        trace = read(saved(WAVEFORMS[name]))[0]
        assert trace.x == pytest.approx(TIMES, abs=1e-15)
        assert (tuple(trace.y), trace.unit, trace.kind) == (Y, "V", "waveform")


def test_a_receiver_keeps_each_range_its_bandwidth(saved):
    scans = "".join(
        f"Scan {n}:\nStart;{start};Hz\nStop;{stop};Hz\nStep;10000000;Hz\nRBW;{rbw};Hz\n"
        for n, start, stop, rbw in ((1, 30e6, 40e6, 9e3), (2, 40e6, 70e6, 120e3))
    )
    text = f"Type;ESR-3;\nTransducer;HL562;;\n{scans}TRACE 1:\nx-Unit;Hz;\nValues;5;\n" + rows("{x};{y};")
    (trace,) = read_traces(saved(text))
    assert (trace.rbw, trace.bandwidths) == (None, ((30e6, 40e6, 9e3), (40e6, 70e6, 120e3)))
    assert (trace.stepped, trace.included.en) == (True, "HL562")


def test_traces_side_by_side_and_stacked(saved):
    beside = "Freq [MHz],Peak [dBm],,Freq [MHz],RMS [dBm]\n1,-1,,5,-5\n2,-2,,6,-6\n3,-3,,,\n"
    stacked = "Trace1,\nFreq,,Amp,,\n1,MHz,-1,dBm\n2,MHz,-2,dBm\n3,MHz,-3,dBm\nTrace2,\n5,MHz,-5,dBm\n6,MHz,-6,dBm\n"
    for text in (beside, stacked):
        assert [(list(t.x / 1e6), list(t.y)) for t in read_traces(saved(text))] == [
            ([1, 2, 3], [-1, -2, -3]),
            ([5, 6], [-5, -6]),
        ]


@pytest.mark.parametrize(
    "text",
    [
        "RBW;300000;Hz;;RBW;10000;Hz\nTrace Detector;Max Peak;;;Trace Detector;RMS;\n"
        "Freq. [Hz];Magnitude [dBm];;;Freq. [Hz];Magnitude [dBuV];\n" + rows("{x};{y};;;{x};{low};"),
        "RBW (kHz),300,10\nDetector,Peak,RMS\nY Unit,dBm,dBuV\nFrequency (Hz),A1,A2\n" + rows("{x},{y},{low}"),
        "RBW,300 kHz,10 kHz\nDetector,Peak,RMS\nFrequency (Hz),dBm,dBuV\n" + rows("{x},{y},{low}"),
    ],
)
def test_each_column_keeps_its_own_settings(text, saved):
    stated = [(trace.unit, trace.rbw, trace.known_detector) for trace in read_traces(saved(text))]
    assert stated == [("dBm", 300e3, "peak"), ("dBuV", 10e3, "rms")]


def test_a_setting_and_its_unit_hold_for_every_column(saved):
    text = "RBW,9,kHz\nDetector,Peak\nFrequency (Hz),H (dBm),V (dBm)\n" + rows("{x},{y},{low}")
    assert [(trace.rbw, trace.known_detector) for trace in read_traces(saved(text))] == [(9e3, "peak")] * 2


@pytest.mark.parametrize(
    "text",
    [
        "Horizontal Units,s,s\nVertical Units,V,A\nTIME,CH1,CH2\n" + rows("{x},{y},{low}", TIMES),
        "Horizontal Units,s,,Horizontal Units,s\nVertical Units,V,,Vertical Units,A\nTIME,CH1,,TIME,CH2\n"
        + rows("{x},{y},,{x},{low}", TIMES),
    ],
)
def test_each_channel_keeps_its_unit_and_a_repeated_time_is_no_channel(text, saved):
    for read in (read_traces, read_series):
        assert [(t.name, t.unit, tuple(t.x)) for t in read(saved(text))] == [("CH1", "V", TIMES), ("CH2", "A", TIMES)]


def test_a_row_of_two_settings_keeps_both(saved):
    text = "Detector,Peak,Trace Mode,Min Hold\nFrequency (Hz),H (dBm),V (dBm),Z (dBm)\n" + rows("{x},{y},{low},{low}")
    assert [trace.mode for trace in read_traces(saved(text))] == ["Min Hold"] * 3


def test_a_heading_that_says_min_hold_is_the_trace_mode(saved):
    (trace,) = read_traces(saved("Frequency(Hz),Trace1(MINHOLD)\n" + rows("{x},{y}")))
    assert "MINHOLD" in trace.mode


def test_filler_inside_a_trace_leaves_a_break(saved):
    (trace,) = read_traces(saved(HEADING + "1,-50\n2,-893.0103\n3,9.91e37\n4,-51\n"))
    assert (list(trace.y), trace.breaks) == ([-50, -51], (1,))


@pytest.mark.parametrize(
    "text",
    [
        "! FILETYPE CSV\n! DATA Freq,S21\n! FREQ UNIT Hz\n! DATA UNIT dB\nBEGIN\n" + rows("{x},{y}") + "END\n",
        "!CSV A.01.01\nBEGIN CH1_DATA\nFreq(Hz),S21(DB),S21(DEG)\n" + rows("{x},{y},0") + "END\n",
        "Instrument Mode;Network Analyzer;\nFreq. [Hz];Magnitude [dB];\n" + rows("{x};{y};"),
    ],
)
def test_network_analyser_data_is_no_spectrum(text, saved):
    assert [trace.kind for trace in read_traces(saved(text))] == ["network"]


def test_workbook(saved):
    table = [["Đo bức xạ"], [], [None, "f (MHz)", "dBµV"], [None, 30, 21.5], [None, "40", "23,25"]]
    (trace,) = read_traces(saved(book(Notes=[["made up"]], H=table)))
    assert (tuple(trace.x), tuple(trace.y), trace.unit) == (X[:2], Y[:2], "dBuV")
    two = saved(book(H=table, V=[*table, [None, 50, 1]]))
    with pytest.raises(InputError, match="state `sheet` as one of H, V"):
        read_traces(two)
    assert len(read_traces(two, sheet="v")[0].x) == 3
    with pytest.raises(InputError, match=r"\[H\]:6: holds a formula with no stored result"):
        read_traces(saved(book(H=[*table, [None, 50, "=C4+1"]])))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADING + "30,-50\n40,OVLD\n50,-52\n", ":3: found 'OVLD'"),
        (HEADING + "30,-50\n40,nan\n", ":3: found 'nan'"),
        (HEADING + "30,-5O\n40,-51\n50,-52\n", ":2: found '30,-5O'"),
        ("3O,-50\n40,-51\n50,-52\n", ":1: found '3O,-50'"),
        (HEADING + "30,-50\n#DIV/0!,-51\n50,-52\n", ":3: found '#DIV/0!'"),
        (HEADING + "30,-50\n\n40,\n50,-52\n", ":4: found '40,'"),
        (HEADING + "30,-50\nsecond sweep\n40,-51\n", ":3: found 'second sweep'"),
        ("No.,f (MHz),dBm\n1,30,-50\n2,40,\n", ":3: has a row that lacks a number"),
        ("f (MHz),Peak (dBm),Avg (dBm)\n1,-5,-6\n2,,-6\n3,-5,-6\n", ":3: lacks a level for 'Peak"),
        (HEADING + "30,-50\n50,-51\n40,-52\n", ":4: 40 MHz follows 50 MHz"),
        (HEADING + "30,5,-50,25\n40,5,-51,25\n", ":2: has more cells than headings"),
        ("f (MHz);dBm\n30;-50\n1,000;-51\n", ":3: '1,000' may mean thousands or a decimal"),
        ("30MHz,-50dBm\n40MHz,51dBuV\n", ":2: 51 has dBµV, but the rows above have dBm"),
        (HEADING + "30,-50\n40,5125\n", ":3: 5125 is no level in decibels"),
        (HEADING + "".join(f"{n},-50.25\n" for n in range(20)) + "20,-5", ":22: ends inside a row"),
        (SPECTRA["rs-analyser-auto-peak"][0].replace("Values;5", "Values;6"), ":16: is cut short"),
        (SPECTRA["fieldfox"][0].removesuffix("END\n"), ":11: is cut short"),
        (SPECTRA["anritsu-spa"][0].replace("P_2=", "P_3="), ":12: lacks the point before"),
        ("Type;FSW;\nx-Unit;Hz;\nValues;2;\nFrames;1;\nFrame;0;\n1;2\n3;4\n", ":4: is a spectrogram"),
        (HEADING + "30,0\n40,0\n", "holds only blank traces"),
        ("30,-50\n40,-51\n", ":1: states no frequency unit: give `frequency_unit`"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\x0dIHDR\x01\x02", "is not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as a plain .xlsx"),
        (b"PK\x03\x04", "is not a whole .xlsx workbook"),
        ("", "holds no table"),
    ],
)
def test_refused_with_its_line(text, message, saved):
    with pytest.raises(InputError) as error:
        read_traces(saved(text))
    assert message in str(error.value)


def test_a_stated_frequency_unit_may_not_contradict_the_file(saved):
    path = saved(HEADING + "30,-50\n40,-51\n")
    assert read_traces(path, frequency_unit="mhz")[0].x[0] == 30e6
    with pytest.raises(InputError, match="has its axis in MHz, not kHz"):
        read_traces(path, frequency_unit="kHz")


@pytest.mark.parametrize(
    ("cells", "levels"),
    [("-75,338", -75.338), ('"-1,5"', -1.5), ("−7.5e1", -75), ("-75,3 dBm", -75.3)],
)
def test_thousands_and_decimals(cells, levels, saved):
    (trace,) = read_traces(saved(f"Hz;dBm\n150 000;{cells}\n1 500 000;{cells}\n"))
    assert (list(trace.x), trace.y[0]) == ([150e3, 1.5e6], levels)


def test_a_long_file_equals_numpys_reading_and_keeps_its_line_numbers(saved):
    lines = [f"{n},{y:.4f}\n" for n, y in enumerate(np.random.default_rng(7).normal(-80, 5, 30_000), 1)]
    expected = np.loadtxt(lines, delimiter=",")
    lines[15_000] += "# a note\n\n"
    (trace,) = read_traces(saved(HEADING + "".join(lines)))
    assert np.array_equal(np.column_stack((trace.x / 1e6, trace.y)), expected)
    lines[25_000] = "25001,-8o.1\n"
    with pytest.raises(InputError, match=r":25004: found '-8o\.1'"):
        read_traces(saved(HEADING + "".join(lines)))


def test_size_limits(saved, tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(500_000_001)
    with pytest.raises(InputError, match="larger than the 500 MB"):
        read_traces(tmp_path / "huge.csv")
    with pytest.raises(InputError, match="a line of more than 2,000,000 characters"):
        read_traces(saved("1," * 1_100_000))
    monkeypatch.setattr(number_rows, "MAX_POINTS", 4)
    with pytest.raises(InputError, match="more than 4 points"):
        read_traces(saved(HEADING + rows("{mhz},{y}")))
    monkeypatch.setattr(workbook, "MAX_BYTES", 1_000_000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 1_000_001)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        read_traces(saved(packed.getvalue()))


def reads_or_explains(path):
    for read in (read_traces, read_series):
        try:
            traces = read(path)
        except InputError as error:
            assert str(error).startswith(str(path))  # noqa: PT017
        else:
            assert traces
            assert all(len(t.x) == len(t.y) > 0 and np.isfinite(t.x).all() and np.isfinite(t.y).all() for t in traces)
    try:
        table = read_table(path)
    except InputError:
        return
    assert (np.diff(table.frequencies) > 0).all()
    assert np.isfinite(table.values).all()


SEEDS = [text.encode() for text in (*(text for text, _ in SPECTRA.values()), *WAVEFORMS.values())]
SEEDS.append(b"# MHz S MA R 50\n1 0.1 0 0.9 5 0.9 5 0.1 0\n2 0.1 0 0.8 9 0.8 9 0.1 0\n")
PIECES = st.sampled_from([b"", b"\n", b",", b";", b"\t", b'"', b"-", b"0", b"e308", b"e999", b" ", b"[", b"#", b"x"])


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.binary(max_size=200) | st.lists(PIECES, max_size=40).map(b"".join))
def test_any_bytes_give_a_trace_or_a_clear_error(saved, data):
    reads_or_explains(saved(data))


@settings(derandomize=True, database=None, deadline=None, max_examples=600)
@given(
    st.sampled_from(SEEDS),
    st.lists(
        st.tuples(st.integers(0, 999), st.sampled_from([0, 1, 5, 30, 999]), PIECES | st.binary(max_size=3)), max_size=4
    ),
)
def test_a_damaged_export_gives_a_trace_or_a_clear_error(saved, data, edits):
    for place, length, piece in edits:
        at = place * len(data) // 1000
        data = data[:at] + piece + data[at + length :]
    reads_or_explains(saved(data))


def test_settings_above_a_plain_table(saved):
    header = "VBW: 300 kHz\nSWT: 20 ms\nSweeps: 50\nTrace mode: Max Hold\nAtt: 10 dB\nPreamp: on\nModel: SA1\n"
    (trace,) = read_traces(saved(header + HEADING + "30,-50\n31,-51\n"))
    assert (trace.vbw, trace.sweep_time, trace.sweeps, trace.trace_mode) == (300e3, 0.02, 50, "max-hold")
    assert (trace.attenuation, trace.preamplifier, trace.model) == (10, True, "SA1")


@pytest.mark.parametrize(
    "text",
    [
        "0,-91.5 -95.5 \n5000000,-31.5 -35.5 \n10000000,-90.0 -94.0 \n",
        "Bench 2\n0, -91.5 -95.5 \n5000000, -31.5 -35.5 \n10000000, -90.0 -94.0 \n",
        *(
            heading + "\n0,-91.5,0,-95.5\n5e6,-31.5,5e6,-35.5\n1e7,-90,1e7,-94\n"
            for heading in ('"x0000","y0000","x0001","y0001"', "A_x,A_y,B_x,B_y", "Freq,Level,Freq.1,Level.1")
        ),
    ],
)
def test_two_traces_of_a_pocket_analyser(text, saved):
    traces = read_traces(saved(text), frequency_unit="Hz")
    assert [(list(trace.x), trace.y.max()) for trace in traces] == [([0, 5e6, 1e7], -31.5), ([0, 5e6, 1e7], -35.5)]


@pytest.mark.parametrize(
    "content",
    [
        "Polarisation,Frequency (MHz),Level (dBm)\nV,30.5,-21.5\nH,1000,-38\n",
        "Phân cực;Tần số;Mức\n;MHz;dBm\nĐứng;30,5;-21,5\nNgang;1.000;-38\n",
        "Pol,Frequency (MHz),Level (dBm)\nV,30.5,-21.5\n,1000,-38\nTotal,1030.5,-59.5\n",
        "Marker,Frequency (MHz),Level (dBm)\nM1,50,-1\nM2,60,-2\nTrace data\nRBW,1 kHz\n"
        + HEADING
        + "30.5,-21.5\n1000,-38\n",
        book(Finals=[["Pol", "Frequency (MHz)", "Level (dBm)"], ["V", 30.5, -21.5], ["H", 1000, -38]]),
    ],
    ids=["plain", "vietnamese", "merged", "markers-above", "workbook"],
)
def test_text_before_the_frequency(content, saved):
    (trace,) = read_traces(saved(content))
    assert (list(trace.x), list(trace.y), trace.unit) == ([30.5e6, 1e9], [-21.5, -38], "dBm")


@pytest.mark.parametrize("word", ["-inf", "nan", "-nan", "-nan(ind)", "-1.#J"])
def test_a_bin_with_no_value_is_a_gap(word, saved):
    (trace,) = read_traces(saved(f"2026-12-21, 10:00:00, 30000000, 70000000, 10000000, 8, -5, -6, {word}, -7, -8\n"))
    assert (list(trace.x), trace.breaks) == ([30e6, 40e6, 60e6, 70e6], (2,))


def test_a_rigol_file_is_called_one(saved):
    with pytest.raises(InputError, match="seems to be a Rigol file"):
        read_traces(saved("[Trace]\n1\\ampy=0.5\n1\\ampz=0.1\nsize=1\n[VNAGloble]\nm_f64StartFreq=1e6\n"))


def test_cells_wrapped_in_a_spreadsheet(saved):
    text = '"Frequency\n(MHz)","Level\n(dBm)",Note\n30,-50,"two\nlines"\n31,-51,\n'
    (trace,) = read_traces(saved(text))
    assert (list(trace.x), list(trace.y), trace.unit) == ([30e6, 31e6], [-50, -51], "dBm")
    with pytest.raises(InputError, match="export:7: found 'x'"):
        read_traces(saved(text + "32,x,\n"))


def test_a_stray_quote_swallows_no_row(saved):
    (trace,) = read_traces(saved('MHz,dBm,Note\n30,-50,"\n31,-51,"\n32,-52,same\n'))
    assert list(trace.y) == [-50, -51, -52]
