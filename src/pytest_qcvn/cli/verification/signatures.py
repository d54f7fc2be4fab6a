"""Signed copies of a report: whether each is still the issued PDF, and who signed it."""

from __future__ import annotations

import hashlib
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pypdf
from pypdf.generic import IndirectObject, StreamObject

from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.report import signing
from pytest_qcvn.report.extras import MissingExtra
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import NOTHING, Text, say

_LARGEST_STAMP = 1 / 6  # of a page, for the box that shows a signature
_ENCODING = ("/Filter", "/DecodeParms", "/Length")  # which a program may change when it saves
_WRAPPING = re.compile(rb"\A(?:q )+|(?: Q)+\Z")


def is_signed(path: Path) -> bool:
    return path.suffix.lower() == ".pdf" and path.is_file() and b"/ByteRange" in path.read_bytes()


def read_certificates(paths: Sequence[Path]) -> list[Any]:
    return [certificate for path in paths for certificate in signing.certificates(path)]


def check(
    copies: Mapping[str, Path],
    issued: Mapping[int, bytes],
    names: Mapping[int, Text],
    roots: list[Any],
    findings: Findings,
) -> None:
    """`issued` holds each revision's PDF, and `names` what each is called."""
    if not copies:
        findings.unchecked.append(
            Text(
                "who issued the report, since no PDF is signed",
                "ai đã phát hành báo cáo, vì không có tệp PDF nào được ký",
            )
        )
        if roots:
            findings.differs(
                "signature",
                "--trust",
                say(
                    "no PDF is signed",
                    "không có tệp PDF nào được ký",
                    remedy=("name a signed one with --pdf", "hãy chọn tệp đã ký bằng --pdf"),
                ),
            )
    for name, path in copies.items():
        content = path.read_bytes()
        try:
            signed = pypdf.PdfReader(io.BytesIO(content))
            faults = {number: next(_changes(_reader(pdf), signed), NOTHING) for number, pdf in issued.items() if pdf}
        except Exception as error:  # a damaged PDF fails in many ways
            findings.differs(
                "signature",
                name,
                say(
                    "it cannot be read as a PDF ({error})",
                    "không đọc được dưới dạng PDF ({error})",
                    error=reason_of(error),
                ),
            )
            continue
        number = next((number for number, fault in faults.items() if not fault), None)
        if number is None:
            meant = next((n for n in faults if content.startswith(issued[n])), max(faults, default=0))
            findings.differs(
                "signature",
                name,
                say(
                    "it is not the issued report: {why}",
                    "không phải báo cáo đã phát hành: {why}",
                    why=faults.get(meant, Text("there is none", "chưa có báo cáo nào")),
                ),
            )
            continue
        if number < max(issued):
            findings.lines.append(
                say(
                    "{name} is {report}, and the folder holds a later revision",
                    "{name} là {report}, còn thư mục có một phiên bản mới hơn",
                    name=name,
                    report=names[number],
                )
            )
        _signers(name, names[number], content, roots, findings)


def _reader(content: bytes) -> pypdf.PdfReader:
    return pypdf.PdfReader(io.BytesIO(content))


def _signers(name: str, report: Text, content: bytes, roots: list[Any], findings: Findings) -> None:
    try:
        found = signing.signatures(content, roots)
    except MissingExtra as error:
        findings.only_hashed(
            Text("signatures", "các chữ ký"),
            [
                say(
                    "{name} has the pages of {report}; {error}",
                    "{name} có các trang của {report}; {error}",
                    name=name,
                    report=report,
                    error=reason_of(error),
                )
            ],
        )
        return
    if not found:
        findings.differs("signature", name, Text("it holds no signature", "không có chữ ký nào"))
    for each in found:
        if each.fault or (roots and not each.trusted):
            fault = each.fault or Text(
                "its certificate does not lead to one of --trust, or is not valid today",
                "chứng thư số không dẫn tới chứng thư nào trong --trust, hoặc hiện không có hiệu lực",
            )
            findings.differs(
                "signature",
                name,
                say(
                    "the signature of {signer}: {fault}",
                    "chữ ký của {signer}: {fault}",
                    signer=each.signer,
                    fault=fault,
                ),
            )
            continue
        trust = (
            Text("trusted through --trust", "được tin cậy theo --trust")
            if roots
            else Text("NOT checked: give --trust", "CHƯA được kiểm tra: hãy thêm --trust")
        )
        findings.lines.append(
            say(
                "{name} is {report}, signed by {signer}{when}; certificate {trust}",
                "{name} là {report}, do {signer} ký{when}; chứng thư số {trust}",
                name=name,
                report=report,
                signer=each.signer,
                when=each.when,
                trust=trust,
            )
        )
        findings.checked.append(
            say(
                "the signature of {signer} on {report}",
                "chữ ký của {signer} trên {report}",
                signer=each.signer,
                report=report,
            )
        )
        if roots:
            findings.unchecked.append(Text("whether a certificate was revoked", "chứng thư số có bị thu hồi hay không"))
        else:
            findings.unchecked.append(Text("whose key made the signature", "khóa dùng để ký là của ai"))


def _changes(issued: pypdf.PdfReader, signed: pypdf.PdfReader) -> Iterator[Text]:
    """How a signed copy differs for its reader. Bytes are not compared, since a signer may write the file anew."""
    if len(issued.pages) != len(signed.pages):
        yield say(
            "it has {signed} pages, not {issued}",
            "có {signed} trang, thay vì {issued}",
            signed=len(signed.pages),
            issued=len(issued.pages),
        )
    root: Any = signed.root_object
    within = [*root, *_resolved(root.get("/Names", {})), *_resolved(root.get("/AcroForm", {}))]
    if active := sorted({"/OCProperties", "/JavaScript", "/AA", "/XFA"} & set(within)):
        yield say(
            "it holds {key}, which can change what a page shows",
            "có {key}, thứ có thể làm thay đổi nội dung hiển thị",
            key=active[0],
        )
    before, after = _Digests(), _Digests()
    for number, (old, new) in enumerate(zip(issued.pages, signed.pages, strict=False), 1):
        boxes = [[round(float(v), 1) for v in (*p.mediabox, *p.cropbox, p.rotation)] for p in (old, new)]
        if boxes[0] != boxes[1] or _drawn(old) != _drawn(new):
            yield say("page {number} was changed", "trang {number} đã bị sửa", number=number)
        if not before.resources(old).items() <= after.resources(new).items():
            yield say(
                "a font or a picture of page {number} was changed",
                "một phông chữ hoặc hình của trang {number} đã bị sửa",
                number=number,
            )
        for annotation in map(_resolved, _resolved(new.get("/Annots", []))):
            if not _is_harmless(annotation, new):
                yield say(
                    "page {number} has an annotation that is neither a link nor a signature's own small box",
                    "trang {number} có một chú thích không phải liên kết, cũng không phải ô chữ ký",
                    number=number,
                )


def _resolved(value: Any) -> Any:
    return value.get_object() if isinstance(value, IndirectObject) else value


def _drawn(page: pypdf.PageObject) -> bytes:
    contents = _resolved(page.get("/Contents", []))
    streams = contents if isinstance(contents, list) else [contents]
    return _WRAPPING.sub(b"", b" ".join(b" ".join(_resolved(each).get_data() for each in streams).split()))


def _is_harmless(annotation: Any, page: pypdf.PageObject) -> bool:
    if annotation.get("/Subtype") == "/Link":
        return "/AP" not in annotation and not any(_resolved(annotation.get("/Border", [0, 0, 1]))[2:3])
    field = {**_resolved(annotation.get("/Parent", {})), **annotation}
    left, bottom, right, top = map(float, annotation["/Rect"])
    small = abs((right - left) * (top - bottom)) <= _LARGEST_STAMP * page.mediabox.width * page.mediabox.height
    return field.get("/Subtype") == "/Widget" and field.get("/FT") == "/Sig" and "/V" in field and bool(small)


class _Digests:
    """Of one file's objects, whatever their numbers and their compression."""

    def __init__(self) -> None:
        self._known: dict[int, bytes] = {}

    def resources(self, page: pypdf.PageObject) -> dict[tuple[str, str], bytes]:
        kinds = {kind: _resolved(named) for kind, named in _resolved(page.get("/Resources", {})).items()}
        return {(k, n): self.of(v) for k, named in kinds.items() if isinstance(named, dict) for n, v in named.items()}

    def of(self, value: Any) -> bytes:
        if isinstance(value, IndirectObject):
            if value.idnum not in self._known:
                self._known[value.idnum] = b""  # against a circle
                self._known[value.idnum] = self.of(value.get_object())
            return self._known[value.idnum]
        if isinstance(value, dict):
            parts = [key.encode() + self.of(item) for key, item in sorted(value.items()) if key not in _ENCODING]
            parts += [value.get_data()] if isinstance(value, StreamObject) else []
        elif isinstance(value, list):
            parts = [self.of(item) for item in value]
        else:
            parts = [(f"{float(value):.5g}" if isinstance(value, int | float) else str(value)).encode(errors="replace")]
        return hashlib.sha256(b"\0".join(parts)).digest()
