import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from pytest_qcvn.report import svg
from pytest_qcvn.report.language import Language
from pytest_qcvn.rf.plot import COLUMNS, Mark, Plot, Series, Shade, envelope, series, thin
from pytest_qcvn.rf.text import Text

NAME = Text("Frequency", "Tần số")
RANGE = (1e6, 1e9)


def parts(drawing, kind):
    return [element for element in ElementTree.fromstring(drawing).iter() if element.get("class") == kind]


def points(path):
    numbers = np.array(re.findall(r"-?\d+", path.get("d")), dtype=float)
    return numbers.reshape(-1, 2).cumsum(axis=0) / 10


def labels(drawing):
    return {element.text: element for element in ElementTree.fromstring(drawing).iter() if element.text}


@pytest.mark.parametrize("log_x", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_thinning_keeps_every_one_bin_peak(seed, log_x):
    random = np.random.default_rng(seed)
    x, y = np.linspace(*RANGE, 200_001), random.normal(-80, 1, 200_001)
    peaks = [0, *(np.arange(1, 20) * 10_000 + random.integers(0, 5000, 19)), 200_000]
    y[peaks] = np.arange(len(peaks)) - 50.0
    thin_x, thin_y = thin(x, y, RANGE, log_x=log_x)
    assert len(thin_x) <= COLUMNS
    assert list(thin_y[thin_y > -60]) == list(y[peaks])
    assert thin_x[thin_y > -60] == pytest.approx(x[peaks], rel=0.011, abs=1.5e6)


def test_a_curve_keeps_its_dips_too():
    x, y = np.linspace(0, 1, 50_000), np.zeros(50_000)
    y[[12_345, 34_567]] = -7, 9
    _, drawn = envelope(x, y, (0, 1))
    assert (min(drawn), max(drawn)) == (-7, 9)


@pytest.fixture
def plot():
    trace = series("trace", np.array([1e6, 9e6, 1e7, 1.1e7, 1e9]), np.array([-80, -80, -40, -80, -80]))
    limit = Series("limit", RANGE, (-30, -30))
    shade, mark = Shade(1e8, 1.001e8, Text("excluded", "loại trừ")), Mark(1e7, -40, "1")
    return Plot(NAME, NAME, "Hz", "dBuV/m", RANGE, (trace, limit), True, (shade,), (mark,))


def test_a_peak_is_drawn_at_its_labelled_place(plot):
    drawing = svg.render(plot)
    (trace,), (mark,), text = parts(drawing, "trace"), parts(drawing, "mark"), labels(drawing)
    peak = min(points(trace), key=lambda point: point[1])
    assert peak == pytest.approx([float(text["10 MHz"].get("x")), float(text["-40"].get("y")) - 4], abs=1)
    assert peak == pytest.approx([float(mark.get("cx")), float(mark.get("cy"))], abs=0.1)
    assert {"Level (dBµV/m)", "Frequency (Hz)", "excluded"} <= set(text)


def test_lines_differ_without_colour_and_a_narrow_band_shows(plot):
    drawing = svg.render(plot)
    (trace,), (limit,) = parts(drawing, "trace"), parts(drawing, "limit")
    assert limit.get("stroke-dasharray")
    assert not trace.get("stroke-dasharray")
    assert float(parts(drawing, "shade")[0].get("width")) >= 2


def test_a_linear_axis_is_scaled_and_takes_decimal_commas(plot):
    narrow = replace(plot, log_x=False, x_range=(13.5e6, 13.6e6))
    assert {"Tần số (MHz)", "13,56"} <= set(labels(svg.render(narrow, Language("vi"))))


@pytest.mark.parametrize("lines", [(), (Series("trace", (5.0,), (0.0,)),), (Series("trace", (), ()),)])
def test_a_plot_of_next_to_nothing_is_still_drawn(lines):
    drawing = svg.render(Plot(NAME, NAME, "s", "Hz", (5.0, 5.0), lines))
    assert "Frequency (s)" in labels(drawing)
    assert "nan" not in drawing


@pytest.mark.parametrize("code", ["en", "both"])
def test_the_legends_words_clear_the_next_key_in_a_wide_font(plot, code):
    crowded = replace(plot, series=(*plot.series, Series("background", RANGE, (-90, -90))))
    words = [e for e in ElementTree.fromstring(svg.render(crowded, Language(code))).iter() if e.get("y") == "17"]
    keys = [float(word.get("x")) - 33 for word in words[1:]]
    assert len(words) == 4
    for word, key in zip(words, [*keys, svg.WIDTH], strict=True):
        em = 0.63 if word.text == "measured" else 0.55  # a letter's mean width in DejaVu Serif
        assert float(word.get("x")) + em * float(word.get("font-size", 13)) * len(word.text) < key - 4


def test_a_label_does_not_cover_another_mark(plot):
    drawing = svg.render(replace(plot, marks=(Mark(1e7, -40, "A"), Mark(1e7, -44, "B"))))
    label, mark = labels(drawing)["B"], parts(drawing, "mark")[0]
    across, down = (float(label.get(a)) - float(mark.get(f"c{a}")) for a in "xy")
    assert abs(across) > 8 or not -3 < down < 12
