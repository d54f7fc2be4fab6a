"""Pipes and redirected output, as Windows opens them: in the ANSI code page."""

import io
import sys

import pytest
from support import ROOT, write

from pytest_qcvn.files.streams import use_utf8

ALONE = ["--disable-plugin-autoload", "-p", "qcvn", "-p", "no:cacheprovider", "--import-mode=importlib"]


@pytest.fixture(autouse=True)
def no_choice_of_the_user(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)


def printed_by_pytest(tmp_path, monkeypatch, *arguments):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdout", pipe)
    settings = write(tmp_path / "pytest.ini", "[pytest]\n")
    pytest.main([*ALONE, "--capture=sys", "-c", str(settings), *map(str, arguments)])
    pipe.flush()
    return pipe.buffer.getvalue()


def test_a_suite_prints_vietnamese(tmp_path, monkeypatch):
    options = ["--qcvn-clause=1.1", "--qcvn-lang=vi", "-p", "no:qcvn-reports"]
    assert "ĐẠT" in printed_by_pytest(tmp_path, monkeypatch, ROOT / "suites" / "qcvn70", *options).decode()


def test_an_unrelated_run_keeps_its_encoding(tmp_path, monkeypatch):
    test = write(tmp_path / "test_unrelated.py", "def test_it():\n    assert False, 'café'\n")
    assert b"caf\xe9" in printed_by_pytest(tmp_path, monkeypatch, test)


def test_piped_input_is_utf8():
    pipe = io.TextIOWrapper(io.BufferedReader(io.BytesIO("mật khẩu\n".encode())), "cp1252")
    use_utf8(pipe)
    assert pipe.readline() == "mật khẩu\n"


def test_the_users_own_choice_stays(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    pipe = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    use_utf8(pipe)
    pipe.write("Đ")
    assert pipe.buffer.getvalue() == rb"\u0110"
