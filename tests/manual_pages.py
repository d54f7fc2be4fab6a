"""The manual's pages, and following the commands on one."""

import re
import shlex
import shutil
import subprocess
import sys

PROGRAMS = {"qcvn": ["-m", "pytest_qcvn"], "pytest": ["-m", "pytest"], "python": []}


def pages(root):
    return sorted([*root.glob("README*.md"), *root.glob("docs/*.md"), *root.glob("examples/**/README.md")])


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines()]
    return [line for line in lines if shlex.split(line, comments=True)]


def saved_files(page):
    """Each block that the page says to save, by its file's name."""
    found = re.findall(
        r"[Ss]ave this as `([^`]+)`:\n\n```\w+\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M
    )
    return dict(found)


def follow(page, here, checkout):
    """Run each of the page's commands in `here`, and demand its stated status. Returns each with what it printed.

    `checkout` lists the folders to copy there. A page that gives its own files is followed without them.
    """
    saved = saved_files(page)
    for file, text in saved.items():
        (here / file).write_text(text, encoding="utf-8")
    for folder in () if saved else checkout:
        shutil.copytree(folder, here / folder.name, ignore=shutil.ignore_patterns("__pycache__", "qcvn-runs"))
    printed = []
    for line in commands(page):
        program, *arguments = shlex.split(line, comments=True)
        if program == "cd":
            here = here / arguments[0]
            continue
        start = [sys.executable, *PROGRAMS[program]] if program in PROGRAMS else [shutil.which(program) or program]
        done = subprocess.run([*start, *arguments], cwd=here, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        stated = re.search(r"# exits (\d+)", line)
        assert done.returncode == (int(stated[1]) if stated else 0), f"{line}\n{done.stdout}\n{done.stderr}"
        printed.append((line, done.stdout))
    return printed
