"""A person who asks for Vietnamese reads no English: in the terminal, on the page or in the report."""

import re
import shutil
import sys
import unicodedata

import pytest
import reporting
from support import ROOT, SUITES, run_suite, sample, write
from web_support import served

from pytest_qcvn.files.refusals import reason_in
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations import registry
from pytest_qcvn.web import commands

# A Vietnamese word is one syllable. One that is written without marks has this form.
SYLLABLE = re.compile(r"(?:ngh?|[cgknpt]h|gi|qu|tr|[bcdghklmnprstvx])?[aeiouy]{1,3}(?:ng|nh|ch|[cmnpt])?")
LOOKS_VIETNAMESE = {"the", "not", "and", "at", "it", "but", "each", "out", "up", "on", "of"}
# Units, abbreviations and names that Vietnamese texts write as they are.
SHARED_WORDS = (
    "anten radar ppm log rms video byte email logo micro gel lithi niken ohm doppler manip chip mono "
    "max axit baud microphone morse excel word touchstone pytest qcvn pypdf typst"
)
# What is typed, and so is the same in any language: quoted keys and values, options, files, ids and commands.
TYPED = re.compile(
    r"`[^`]*`|“[^”]*”|'[^'\n]*'|--[\w-]+(?:[= ][A-Z]+\b)?|\(SIMULATED\)|qcvn [a-z]+"
    r"|\S*(?:[/\\_=\[{]|::|\.[a-z]|[a-z]-[a-z0-9]|\d[a-z]|[a-z]\d)\S*"
)
WORD = re.compile(r"[^\W\d_]+")


def english_in(text, users_own=""):
    """Each English word, with the words about it. `users_own` is what the user wrote, which is never translated."""
    allowed = set(WORD.findall(f"{SHARED_WORDS} {users_own.lower()}"))
    found = {}
    for line in unicodedata.normalize("NFC", text).splitlines():
        line = TYPED.sub("…", line)
        for match in WORD.finditer(line):
            word = match[0].lower()
            is_symbol = not match[0][1:].islower() and len(word) <= 5  # such as dBm, RBW or kHz
            is_foreign = len(word) > 2 and not SYLLABLE.fullmatch(word)
            if word.isascii() and not is_symbol and word not in allowed and (is_foreign or word in LOOKS_VIETNAMESE):
                found.setdefault(word, " ".join(line[max(match.start() - 50, 0) : match.end() + 30].split()))
    return found


def values_of(data):
    """The free text of a user's file. Its keys and its fixed words have translations."""
    if isinstance(data, dict):
        free = ("manufacturer", "model", "description", "serial", "name", "source", "declared_criterion")
        return " ".join(str(value) if key in free else values_of(value) for key, value in data.items())
    return " ".join(map(values_of, data)) if isinstance(data, list) else ""


def visible(element):
    """A page's text, with a line for each element. The other language's button is rightly in that language."""
    if isinstance(element, str):
        return element
    if element.tag in ("script", "style", "code") or element.attributes.get("lang") == "en":
        return ""
    return "\n".join(map(visible, element.children))


def ours(output):
    """Without the lines that pytest itself prints."""
    own = r"=+ .* =+|_+ .* _+|(platform|rootdir|configfile|plugins|collected|collecting|cachedir)\b.*|.*\[ *\d+%\]"
    lines = (line for line in output.splitlines() if not re.fullmatch(own, line))
    return "\n".join(re.sub(r"^(FAILED|ERROR:?|SKIPPED) (\S+::\S+( - .*)?)?", "", line) for line in lines)


def test_the_search_for_english():
    assert set(english_in("còn thiếu, mà 2.4.1 needs it of a loop")) == {"needs", "it", "of"}
    assert set(english_in("KẾT LUẬN: INCOMPLETE")) == {"incomplete"}
    assert english_in("eut.yaml:7: `rated_power` không có đơn vị: hãy ghi theo dBm, ví dụ trong --qcvn-eut=FILE") == {}


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    root = tmp_path_factory.mktemp("jobs")
    with served(root) as server:
        yield root, server


def english_on_screens(jobs, job, screens, own):
    found = {}
    for screen in screens:
        status, page = jobs[1].ask(f"jobs/{job.name}/{screen}?lang=vi")
        assert status < 500, screen
        found |= english_in(visible(reporting.parse_html(page)), f"{own} {job.name}")
    return found


SPURS = [
    {"port": port, "frequency": frequency, "level": "-5 dBm"}
    for port in ("antenna", "radiated")
    for frequency in ("121.5 MHz",)
]
BENCHES = {
    "conforms": {},
    "does-not-conform": {"spurs": SPURS},
    "incomplete": {"faults": ["cable-off"]},
}


@pytest.mark.outside
@pytest.mark.parametrize("conclusion", BENCHES)
@pytest.mark.parametrize("regulation", SUITES)
def test_a_simulated_run(jobs, tmp_path, regulation, conclusion):
    job, eut = jobs[0] / f"{regulation}-{conclusion}", sample(regulation)
    job.mkdir()
    inputs = {"eut": write(job / "eut.yaml", eut), "simulate": BENCHES[conclusion], "out": job / "runs" / "1"}
    run = run_suite(tmp_path, regulation, "--qcvn-lang=vi", reports=True, **inputs)
    assert run.record["conclusion"] == conclusion
    assert english_of_run(run, values_of(eut)) == {}
    assert english_on_screens(jobs, job, ("declare", "run", "runs", "runs/1"), values_of(eut)) == {}


def english_of_run(run, own):
    report = visible(reporting.page(run.folder).all("article")[0])
    evidence = RunFolder(run.folder)
    own += " ".join(
        used.identity
        for file in evidence.evidence()
        for used in evidence.observation(file, arrays=False).origin.instruments
        if "," in used.identity
    )
    own += " PREAMP"  # the name of a transducer factor that was left in the simulated analyser
    verified = reporting.qcvn("verify", run.folder, "--lang=vi")[1]
    return english_in("\n".join([ours(run.output), report, verified]), own)


@pytest.mark.parametrize(
    "regulation", [pytest.param(name, marks=[] if name == "70" else pytest.mark.outside) for name in SUITES]
)
def test_a_blank_data_sheet(tmp_path, regulation):
    assert english_in(reporting.qcvn("init", regulation, tmp_path, "--data", "--lang=vi")[1]) == {}
    options = ("--qcvn-lang=vi", f"--qcvn-data={tmp_path / 'data.yaml'}")
    run = run_suite(tmp_path, regulation, *options, eut=tmp_path / "eut.yaml", reports=True)
    assert run.record["conclusion"] == "incomplete"
    assert english_of_run(run, values_of(sample(regulation))) == {}


@pytest.mark.outside
@pytest.mark.parametrize("regulation", SUITES)
def test_the_screens_of_a_job_with_a_data_sheet(jobs, regulation):
    job, samples = jobs[0] / f"{regulation}-recorded", ROOT / "fixtures" / SUITES[regulation]
    shutil.copytree(samples / "recorded", job)
    shutil.copy(samples / "eut.yaml", job)
    screens = ("exports", "setup", "readings", "checklist", "checklist/items")
    assert english_on_screens(jobs, job, screens, values_of(sample(regulation))) == {}


@pytest.mark.parametrize("wrong", ["", "?", "-1 parsec", ["?"], {"?": "?"}], ids=repr)
@pytest.mark.parametrize("regulation", SUITES)
def test_a_declaration_with_every_value_wrong(tmp_path, regulation, wrong):
    keys = [key for key in registry.find(regulation).declaration.model_fields if key != "regulation"]
    for first in range(0, len(keys), 20):  # only so many errors are printed
        eut = write(tmp_path / "eut.yaml", sample(regulation) | dict.fromkeys(keys[first : first + 20], wrong))
        status, printed = reporting.qcvn(
            "init", regulation, tmp_path / str(first), "--data", f"--eut={eut}", "--lang=vi"
        )
        if status:
            assert english_in(without_keys(printed)) == {}
        assert status == 4 or (wrong == "" and first > 0)


def without_keys(printed):
    """An error begins with the key that it concerns, and may end with the keys that would do."""
    return re.sub(r"(?m)(?<=[:;] )[a-z_.0-9]+(?=: )|một trong:? .*|(?<=\d nhận) [a-z_, ]+", "", printed)


@pytest.mark.parametrize(
    "inputs",
    [
        {"eut": sample("70", modle="FM"), "simulate": {}},
        {"eut": "model: [", "simulate": {}},
        {"eut": sample("70")},
        {"eut": sample("55"), "simulate": {}},
        {"eut": sample("70"), "simulate": {"power": "1 m", "faults": ["?"]}},
        {"eut": sample("70"), "bench": {"instruments": {"?": "manual"}}},
        {"eut": sample("70"), "bench": {"instruments": {"analyzer": "?"}}},
        {"eut": sample("70"), "bench": {"uncertainty": {"power": "1"}, "control": {"object": "?"}}},
    ],
)
def test_a_run_that_is_refused(tmp_path, inputs):
    run = run_suite(tmp_path, "70", "--qcvn-lang=vi", **inputs)
    assert run.status == 4, run.output
    assert english_in(without_keys(ours(run.output))) == {}


@pytest.mark.parametrize(
    "command",
    [
        "limit 70 2.2.3 frequency=100MHz power=30W",
        "limit 70 2.2.3 frequency=?",
        "limit 70 9.9",
        "limit 71 1",
        "designator 16K0F3EJN",
        "designator 16K0Z3EJN",
        "designator F3EJN M=?",
        "doctor",
        "doctor --bench=sim",
        "report ?",
        "verify ?",
        "export ? ?",
        "trace ?",
    ],
)
def test_a_command(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    printed = reporting.qcvn(*command.split(), "--lang=vi")[1]
    assert printed
    printed = re.sub(
        r"nhận dạng .*|(?<=tín hiệu )\w+:|tập lệnh .*|\(\w+\):|^(?!qcvn)\w+:", "", printed, flags=re.MULTILINE
    )  # names
    assert english_in(without_keys(printed)) == {}


def test_the_page_gets_a_commands_refusal_in_both_languages(tmp_path):
    _, printed = commands.finished([sys.executable, "-m", "pytest_qcvn", "verify", "nothing"], tmp_path)
    reason = reason_in(printed)
    assert ("holds no results.json" in reason.en, "không có results.json" in reason.vi) == (True, True), printed
