"""Rendering each revision of a run's report again, and comparing it with the files."""

from __future__ import annotations

import datetime
import hashlib
import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pypdf

from pytest_qcvn.cli.older_runs import with_wording
from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.record import build, integrity
from pytest_qcvn.record.comparison import unlike
from pytest_qcvn.record.details import attached
from pytest_qcvn.record.folder import DIGESTED, REVISIONS, RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.record.revisions import DOCUMENTS, HTML, PDF, REVISION, WORD, Revision, issued
from pytest_qcvn.report import allure, article, markdown, pdf, render
from pytest_qcvn.rf.text import NOTHING, Text, Value, say

SUMMARY = "summary.md"
_IMAGE = re.compile(rb'src="data:[^"]*"')
_NOT_AS_RECORD = Text("it does not say what the record says", "nội dung không đúng với hồ sơ")
_BY_ANOTHER_BUILD = Text("reports that another build rendered", "các báo cáo do bản dựng khác tạo")


class ReportCheck:
    def __init__(self, folder: RunFolder, places: list[RunFolder], run: Run, findings: Findings) -> None:
        self.folder, self.places, self.run, self.findings = folder, places, run, findings
        self.issued = issued(folder, places)
        self.pdfs: dict[int, bytes] = {}  # as they were issued, by revision
        self._hashed: dict[Text, list[Value]] = {}  # by why
        self._rebuilt = 0

    def check(self, *, rebuild: bool) -> None:
        """A record that is already in doubt is not rendered again."""
        numbers = [revision.number for revision, _ in self.issued]
        for number in sorted({*range(1, max(numbers, default=0) + 1)} - {*numbers})[:10]:
            self.findings.differs("report", _revision_named(number), Text("is missing", "bị thiếu"))
        for place in (self.folder, *self.places):
            if not (place.path / REVISION).exists() and any(_is_ours(place, name) for name in DOCUMENTS):
                self.findings.differs(
                    "report",
                    self.path(place, REVISION),
                    Text("is missing beside its report", "bị thiếu bên cạnh báo cáo của nó"),
                )
        if not self.issued:
            self.findings.unchecked.append(
                Text("any report, since the folder holds none", "các báo cáo, vì thư mục không có báo cáo nào")
            )
        last = None
        for revision, place in self.issued:
            self._revision(revision, place, last, rebuild=rebuild)
            last = revision
        self._summary(rebuild=rebuild)
        self._other_files()
        for why, names in self._hashed.items():
            self.findings.only_hashed(why, names)
        if self._rebuilt:
            self.findings.checked.append(
                say("{count} report files, rendered again", "{count} tệp báo cáo, được tạo lại", count=self._rebuilt)
            )

    def path(self, place: RunFolder, name: str) -> str:
        return name if place is self.folder else f"{REVISIONS}/{place.path.name}/{name}"

    def _revision(self, revision: Revision, place: RunFolder, last: Revision | None, *, rebuild: bool) -> None:
        where, sealed = _revision_named(revision.number), integrity.listed(place)
        if (place.path / PDF).is_file():
            content = place.read(PDF)
            self.pdfs[revision.number] = content[: sealed_length(content, sealed.get(PDF, "")) or 0]
        if place is not self.folder and place.path.name != str(revision.number):
            self.findings.differs(
                "report", where, say("it lies in {path}", "lại nằm trong {path}", path=self.path(place, ""))
            )
        if revision.digest != self.folder.digest():
            if self._before_resumption(revision):
                self._hashed.setdefault(
                    Text("reports from before the run was resumed", "các báo cáo trước khi đo tiếp"), []
                ).append(where)
            else:
                self.findings.differs(
                    "report",
                    where,
                    say(
                        "it was issued for evidence with the digest {digest}",
                        "được phát hành cho bằng chứng có mã băm {digest}",
                        digest=revision.digest,
                    ),
                )
            return
        ours = (revision.software, revision.renderer) == (build.software(), build.renderer())
        by_run = (self.run.software, self.run.build.partition("-")[0])
        if place is self.folder and self.run.build and (revision.software, revision.renderer) != by_run:
            self.findings.differs(
                "report",
                where,
                Text(
                    "it names another renderer than the build that made the run",
                    "ghi bản dựng tạo báo cáo khác với bản dựng đã thực hiện lần đo",
                ),
            )
        elif not ours:
            self._of_another_build(revision, place)
        elif rebuild:
            self._fields(revision, place, last)
            rendering = render.Rendering(self.folder, with_wording(self.run), revision)
            for name in (name for name in revision.formats if name in render.LIBRARIES):
                self._format(name, rendering, place)

    def _before_resumption(self, revision: Revision) -> bool:
        own = next((each.number for each, place in self.issued if place is self.folder), 0)
        last = max([own - 1, *(sitting.revisions for sitting in self.run.sittings)])
        return bool(self.run.resumptions) and revision.number <= last and revision.number != own

    def _fields(self, revision: Revision, place: RunFolder, last: Revision | None) -> None:
        run, by_run = self.run, place is self.folder
        details = run.details if by_run and last is None else revision.details
        language = run.language if by_run else revision.language
        again = render.next_revision(self.folder, last, details, language, revision.reason, revision.formats)
        again = replace(again, judged_again="" if by_run else self.findings.judged_again)
        found = list(unlike(revision, again, but=("issued", "libraries")))
        found += [
            say("{name} is no format", "{name} không phải một định dạng", name=name)
            for name in revision.formats
            if name not in render.LIBRARIES
        ]
        before = last.issued if last else run.finished or run.started
        if _moment(revision.issued) < _moment(before) - datetime.timedelta(minutes=1):
            found.append(
                say(
                    "it is dated {issued}, before {before}",
                    "ghi ngày {issued}, trước cả {before}",
                    issued=revision.issued,
                    before=before,
                )
            )
        for how in found:
            self.findings.differs("report", self.path(place, REVISION), how)
        for name in DOCUMENTS:
            if name not in revision.formats and _is_ours(place, name):
                self.findings.differs(
                    "report",
                    self.path(place, name),
                    say("{file} does not list it", "{file} không liệt kê tệp này", file=REVISION),
                )

    def _format(self, name: str, rendering: render.Rendering, place: RunFolder) -> None:
        revision, where = rendering.contents.revision, self.path(place, name)
        if not (place.path / name).exists() and (name != allure.FOLDER or self.run.results):
            self.findings.differs(
                "missing file", where, say("{file} lists it", "{file} có liệt kê tệp này", file=REVISION)
            )
            return
        installed = render.libraries(revision.details, [name])
        if other := [each for each in render.LIBRARIES[name] if installed.get(each) != revision.libraries.get(each)]:
            self._hashed.setdefault(
                say(
                    "reports made with another version of {libraries}",
                    "các báo cáo được tạo bằng phiên bản khác của {libraries}",
                    libraries=Text(" and ".join(other), " và ".join(other)),
                ),
                [],
            ).append(where)
            self._without_rendering(name, revision, place)
            if name == HTML:
                formal = _IMAGE.sub(b"", article.render(rendering.report).encode(errors="replace"))
                if formal not in _IMAGE.sub(b"", place.read(name)):
                    self.findings.differs("report", where, _NOT_AS_RECORD)
            return
        files = rendering.files(name)
        if name == PDF and not self.pdfs[revision.number]:
            if hashlib.sha256(files[PDF]).hexdigest() != integrity.listed(place).get(PDF):
                self.findings.differs(
                    "report",
                    where,
                    Text(
                        "the sealed checksum is not that of the record's PDF",
                        "mã kiểm tra đã niêm phong không phải của tệp PDF tạo từ hồ sơ",
                    ),
                )
            self.pdfs[revision.number] = files[PDF]  # a signer saved over it
            return
        for file, content in files.items():
            stored = self.pdfs[revision.number] if name == PDF else _content(place, file)
            if stored == content or (name == WORD and _parts(stored) == _parts(content)):
                self._rebuilt += 1
            elif name == PDF and not pdf.is_portable(rendering.report):
                self._hashed.setdefault(
                    Text("a PDF that needs its computer's fonts", "một tệp PDF cần phông chữ của máy đã tạo ra nó"), []
                ).append(where)
                self._without_rendering(name, revision, place)
            else:
                self.findings.differs("report", self.path(place, file), _NOT_AS_RECORD)
        for file in place.checksums((f"{name}/",)):
            if file not in files and allure.is_ours(file.partition("/")[2]):
                self.findings.differs(
                    "report",
                    self.path(place, file),
                    Text("the record gives no such file", "hồ sơ không tạo ra tệp này"),
                )

    def _of_another_build(self, revision: Revision, place: RunFolder) -> None:
        names = [name for name in (*DOCUMENTS, render.JUNIT, allure.FOLDER) if (place.path / name).exists()]
        self._hashed.setdefault(_BY_ANOTHER_BUILD, []).extend(self.path(place, n) for n in names)
        for name in names:
            self._without_rendering(name, revision, place)

    def _without_rendering(self, name: str, revision: Revision, place: RunFolder) -> None:
        """Check only what every release's report has: one article, the digest, the conclusion and the verdicts."""
        run, fault = self.run, NOTHING
        if name == HTML:
            page, headline = place.read(name).decode(errors="replace"), run.conclusion
            shown = set(re.findall(r'<p class="(conforms|does-not-conform|incomplete|out-of-scope)">', page))
            if len(re.findall(r"<article\b", page, re.IGNORECASE)) != 1:
                fault = Text("it does not hold exactly one formal report", "không chứa đúng một báo cáo chính thức")
            elif revision.digest not in page or shown != {"incomplete" if run.pre_compliance else headline}:
                fault = Text(
                    "it does not state the record's digest and conclusion", "không nêu mã băm và kết luận của hồ sơ"
                )
            elif revision.issue is not None and revision.renderer not in page:
                fault = say(
                    "it names another renderer than {file} does",
                    "ghi bản dựng tạo báo cáo khác với {file}",
                    file=REVISION,
                )
        elif name == PDF and self.pdfs[revision.number]:
            pages = pypdf.PdfReader(io.BytesIO(self.pdfs[revision.number])).pages
            if revision.digest[:12] not in "".join(pages[0].extract_text().split()):
                fault = Text(
                    "its page head has the digest of other evidence", "đầu trang ghi mã băm của bằng chứng khác"
                )
        elif name == render.JUNIT:
            cases = ElementTree.fromstring(place.read(name)).iter("testcase")
            verdicts = [p.get("value") for case in cases for p in case.iter("property") if p.get("name") == "verdict"]
            if sorted(map(str, verdicts)) != sorted(result.verdict for result in run.results):
                fault = Text("its verdicts are not the record's", "các đánh giá khác với hồ sơ")
        if fault:
            self.findings.differs("report", self.path(place, name), fault)

    def _summary(self, *, rebuild: bool) -> None:
        if not (self.folder.path / SUMMARY).is_file() or not rebuild:
            return
        if (self.run.software, self.run.build.partition("-")[0]) != (build.software(), build.renderer()):
            self._hashed.setdefault(_BY_ANOTHER_BUILD, []).append(SUMMARY)
        elif self.folder.read(SUMMARY) == markdown.summary(self.run).encode(errors="replace"):
            self._rebuilt += 1
        else:
            self.findings.differs("report", SUMMARY, _NOT_AS_RECORD)

    def _other_files(self) -> None:
        known = {SUMMARY, *self.folder.log_checksums()}
        for revision, place in self.issued:
            formats = revision.formats or render.FORMATS
            known |= {*attached(revision.details), *(self.path(place, name) for name in (REVISION, *formats))}
        others = [
            self.path(place, name)
            for place in (self.folder, *self.places)
            for name in integrity.listed(place)
            if not (place is self.folder and name.startswith(DIGESTED))
            and self.path(place, name) not in known
            and not (self.path(place, name.partition("/")[0]) in known and allure.is_ours(name.partition("/")[2]))
        ]
        self.findings.only_hashed(Text("files that are no part of the run", "các tệp không thuộc lần đo"), others)
        for revision, _ in self.issued:
            for name in attached(revision.details):
                named = re.search(r"/(?:attached|picture)-([0-9a-f]{10})\.\w+$", name)
                if named and not hashlib.sha256(_content(self.folder, name)).hexdigest().startswith(named[1]):
                    self.findings.differs(
                        "changed file",
                        name,
                        Text(
                            "it no longer matches the checksum in its name",
                            "không còn khớp với mã kiểm tra trong tên tệp",
                        ),
                    )


def _revision_named(number: int) -> Text:
    return say("revision {number}", "phiên bản {number}", number=number)


def sealed_length(content: bytes, sealed: str) -> int | None:
    """How much of a PDF was there when it was sealed: a signature is appended to it."""
    ends = (found.start() + 5 + extra for found in re.finditer(b"%%EOF", content) for extra in (0, 1, 2))
    return next((end for end in (len(content), *ends) if hashlib.sha256(content[:end]).hexdigest() == sealed), None)


def _is_ours(place: RunFolder, name: str) -> bool:
    """Whether such a file is there, and is not a user's own page of that name, as from pytest's --html."""
    return (place.path / name).is_file() and (name != HTML or b'<article class="qcvn"' in place.read(name))


def _content(place: RunFolder, name: str) -> bytes:
    return place.read(name) if place.inside(name).is_file() else b""


def _parts(document: bytes) -> dict[str, bytes]:
    """Of a Word file, which another system compresses to other bytes."""
    try:
        with zipfile.ZipFile(io.BytesIO(document)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    except zipfile.BadZipFile:
        return {}


def _moment(iso: str) -> datetime.datetime:
    return datetime.datetime.fromisoformat(iso).astimezone()
