"""Every command in a `sh` block of the manual runs, with the status and the `output` that its page says."""

import re

import pytest
from manual_pages import blocks, commands, follow, pages
from support import ROOT

PAGES = pages(ROOT)


def shown_outputs(page):
    """The lines of each `output` block, by the one command before it."""
    pairs = re.findall(r"^```sh\n([^\n]+)\n```\n\n```output\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)
    assert len(pairs) == len(blocks(page, "output"))
    return {command: output.splitlines() for command, output in pairs}


def wording(text):
    """Without its figures, whose last digits are noise."""
    return " ".join(re.sub(r"[\d.]+", "0", text).split())


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.outside
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name)
def test_commands(page, tmp_path):
    for line, printed in follow(page, tmp_path, [ROOT / "suites", ROOT / "fixtures", ROOT / "examples"]):
        assert [shown for shown in shown_outputs(page).get(line, ()) if wording(shown) not in wording(printed)] == []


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
