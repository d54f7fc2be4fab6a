"""Traces whose rows begin with text, or lack a cell."""

import pytest
from support import write

from pytest_qcvn.files.traces import read_traces


def read(tmp_path, heading, *rows):
    return read_traces(write(tmp_path / "trace.csv", "\n".join([heading, *rows, ""])))[0]


@pytest.mark.parametrize("labels", ["A #2 C", "#1 M2 M3", "#1 #2 #3", "A !B %C"])
def test_a_label_starts_no_comment(tmp_path, labels):
    rows = [f"{label},{30 * n},-{n}" for n, label in enumerate(labels.split(), 1)]
    trace = read(tmp_path, "Name,Frequency (MHz),Level (dBm)", *rows[:2], "# the door was shut", rows[2])
    assert list(trace.y) == [-1, -2, -3]


def test_a_row_among_numbered_ones_can_be_commented_out(tmp_path):
    assert list(read(tmp_path, "No,Frequency (MHz),Level (dBm)", "1,30,-1", "#2,60,-2", "3,90,-3").y) == [-1, -3]


@pytest.mark.parametrize(("names", "known"), [("QP QP", "quasi-peak"), ("Peak PK", "peak"), ("AVG RMS", None)])
def test_a_column_of_detectors_is_read_from_its_rows(tmp_path, names, known):
    rows = [f"{name},{30 * n},-{n}" for n, name in enumerate(names.split(), 1)]
    trace = read(tmp_path, "Detector,Frequency (MHz),Level (dBm)", *rows)
    assert trace.known_detector == known
    assert names.split()[-1] in trace.detector


def test_a_short_row_is_a_gap_and_lends_no_other_columns_value(tmp_path):
    trace = read(tmp_path, "Frequency (MHz),Level (dBm),Limit (dBm)", "30,-1,-36", "60,-36", "90,-3,-36", "120,-4,-36")
    assert (list(trace.y), trace.breaks) == ([-1, -3, -4], (1,))
