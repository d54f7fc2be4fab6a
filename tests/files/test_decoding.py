"""However a file was saved, it gives the clean file's result or names the ambiguity."""

import datetime
import json
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_qcvn.files.datasheet.model import Entry, SeriesFile, TraceFile, read_sheet
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.files.text import read_text

CLEAN = "operator: Phòng đo lường Ví Dụ\ndate: 2026-12-21\nconditions:\n  temperature: 24.5 °C\n"
# As Windows writes it: a letter with its hat or horn, then the tone.
IN_1258 = CLEAN.replace("ò", "o\u0300").replace("ờ", "ơ\u0300").replace("ụ", "u\u0323").encode("cp1258")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("decoding") / "data.yaml"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        IN_1258,
        unicodedata.normalize("NFD", CLEAN),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")),
        CLEAN.replace(" ", "\xa0"),
        CLEAN.replace("24.5", "24,5").replace("2026-12-21", "21/12/2026").replace("date", "Date"),
        CLEAN.replace("2026-12-21", "21 Dec 2026"),
    ],
    ids=lambda _: "",
)
def test_same_result(content, saved):
    sheet = read_sheet(load_document(saved(content)))
    assert sheet.operator == "Phòng đo lường Ví Dụ"
    assert (sheet.date, sheet.conditions.temperature) == (datetime.date(2026, 12, 21), 24.5)


@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_a_lone_cr_ends_a_line_in_a_long_file_too(end, saved):
    assert read_text(saved("1,2\r\n" * 20_000 + f"3,4{end}5,6\r\n")) == "1,2\n" * 20_000 + "3,4\n5,6\n"


@pytest.mark.parametrize("text", ["dBµV", "25 °C", "Société d’Exemple, 5 µV", "Exemplo de São João", "Esempio Niccolò"])
def test_windows_1252(text, saved):
    assert read_text(saved(text.encode("cp1252"))) == text


@pytest.mark.parametrize("text", ["Sơn", "Lê Đức", "Dương", "Hà Nội"])
def test_a_lone_name_in_windows_1258(text, saved):
    typed = f"a: {text}".replace("ứ", "ư\u0301").replace("ộ", "ô\u0323")
    assert read_text(saved(typed.encode("cp1258"))) == f"a: {text}"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("end", [b"", b"\x1a", b"\0" * 50])
def test_an_analysers_padding_is_no_text(encoding, end, saved):
    assert read_text(saved("dBµV\0,1\0\r\n".encode(encoding) * 3 + end)) == "dBµV,1\n" * 3


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16-le"])
def test_a_sign_far_down_a_long_file(encoding, saved):
    text = "a: 1\n" * 50_000 + "b: 25 °C\n"
    assert read_text(saved(text.encode(encoding))) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.encode("utf-16")[:-1], ":4: is cut short"),
        ("date: 12/21/2026\n", ":1: date: '12/21/2026' is not a date"),
        ("date: 2026-12-21\nConditions:\n  Humidity: 5 V\n", ":3: conditions.humidity:"),
        ("a: &a [x, x]\nb: [*a, *a]\n", ":2: aliases"),
        ("a: " + "[" * 5000, "nested more than 50 deep"),
        ("#" * 10_000_001, "larger than the 10 MB"),
    ],
    ids=lambda _: "",
)
def test_refused(content, message, saved):
    with pytest.raises(InputError) as error:
        read_sheet(load_document(saved(content)))
    assert message in str(error.value)


KEYS = st.sampled_from(sorted({key for model in (Entry, TraceFile, SeriesFile) for key in model.model_fields}))
WORDS = st.sampled_from(["", "yes", "1 dB", "< 2 MHz", "cable", "1e999 Hz", "a.csv", "="])
TREES = st.recursive(WORDS, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3))


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.binary(max_size=80) | st.dictionaries(KEYS, TREES, min_size=1, max_size=2))
def test_any_data_sheet_is_read_or_explained(saved, content):
    if isinstance(content, dict):
        content = json.dumps({"observations": {"one": content}})
    try:
        sheet = read_sheet(load_document(path := saved(content)))
    except InputError as error:
        assert str(error).startswith(str(path))  # noqa: PT017
    else:
        assert all(len(entry.holds) <= 1 for entry in sheet.observations.values())
