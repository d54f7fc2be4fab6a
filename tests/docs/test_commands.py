"""Every command in a `sh` block of the manual runs, with the status and the `output` that its page says."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from support import ROOT

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/**/README.md")])
PROGRAMS = {"qcvn": ["-m", "pytest_qcvn"], "pytest": ["-m", "pytest"], "python": []}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines()]
    return [line for line in lines if shlex.split(line, comments=True)]


def shown_outputs(page):
    """The lines of each `output` block, by the one command before it."""
    pairs = re.findall(r"^```sh\n([^\n]+)\n```\n\n```output\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)
    assert len(pairs) == len(blocks(page, "output"))
    return {command: output.splitlines() for command, output in pairs}


def saved_files(page):
    """Each block that the page says to save, by its file's name."""
    found = re.findall(
        r"[Ss]ave this as `([^`]+)`:\n\n```\w+\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M
    )
    return dict(found)


def wording(text):
    """Without its figures, whose last digits are noise."""
    return " ".join(re.sub(r"[\d.]+", "0", text).split())


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.outside
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name)
def test_commands(page, tmp_path):
    saved = saved_files(page)  # a page that gives its own files is followed in an empty folder
    for file, text in saved.items():
        (tmp_path / file).write_text(text, encoding="utf-8")
    for folder in () if saved else ("suites", "fixtures", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", "qcvn-runs"))
    here = tmp_path
    for line in commands(page):
        program, *arguments = shlex.split(line, comments=True)
        if program == "cd":
            here = here / arguments[0]
            continue
        start = [sys.executable, *PROGRAMS[program]] if program in PROGRAMS else [shutil.which(program) or program]
        done = subprocess.run([*start, *arguments], cwd=here, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        stated = re.search(r"# exits (\d+)", line)
        assert done.returncode == (int(stated[1]) if stated else 0), f"{line}\n{done.stdout}\n{done.stderr}"
        assert [
            shown for shown in shown_outputs(page).get(line, ()) if wording(shown) not in wording(done.stdout)
        ] == []


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in readme] == []


def test_ci_runs_the_readmes_install_lines():
    lines = [line for page in ROOT.glob("README*.md") for block in blocks(page, "bash") for line in block.splitlines()]
    assert len(set(lines)) == 2
    assert all(line in (ROOT / ".ci" / "run").read_text(encoding="utf-8") for line in lines)


def test_the_reference_names_every_option():
    from pytest_qcvn.plugin.options import OPTIONS

    page = (ROOT / "docs" / "options.md").read_text(encoding="utf-8")
    assert [option for option in OPTIONS if f"`--qcvn-{option}" not in page] == []
