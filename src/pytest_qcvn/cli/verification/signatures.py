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
    names: Mapping[int, str],
    roots: list[Any],
    findings: Findings,
) -> None:
    """`issued` holds each revision's PDF, and `names` what each is called."""
    if not copies:
        findings.unchecked.append("who issued the report, since no PDF is signed")
        if roots:
            findings.differs("signature", "--trust", "no PDF is signed: name a signed one with --pdf")
    for name, path in copies.items():
        content = path.read_bytes()
        try:
            signed = pypdf.PdfReader(io.BytesIO(content))
            faults = {number: next(_changes(_reader(pdf), signed), "") for number, pdf in issued.items() if pdf}
        except Exception as error:  # a damaged PDF fails in many ways
            findings.differs("signature", name, f"it cannot be read as a PDF ({error})")
            continue
        number = next((number for number, fault in faults.items() if not fault), None)
        if number is None:
            meant = next((n for n in faults if content.startswith(issued[n])), max(faults, default=0))
            findings.differs("signature", name, f"it is not the issued report: {faults.get(meant, 'there is none')}")
            continue
        if number < max(issued):
            findings.lines.append(f"{name} is {names[number]}, and the folder holds a later revision")
        _signers(name, names[number], content, roots, findings)


def _reader(content: bytes) -> pypdf.PdfReader:
    return pypdf.PdfReader(io.BytesIO(content))


def _signers(name: str, report: str, content: bytes, roots: list[Any], findings: Findings) -> None:
    try:
        found = signing.signatures(content, roots)
    except MissingExtra as error:
        findings.only_hashed("signatures", [f"{name} has the pages of {report}; {error}"])
        return
    if not found:
        findings.differs("signature", name, "it holds no signature")
    for each in found:
        if each.fault or (roots and not each.trusted):
            fault = each.fault or "its certificate does not lead to one of --trust, or is not valid today"
            findings.differs("signature", name, f"the signature of {each.signer}: {fault}")
            continue
        trust = "trusted through --trust" if roots else "NOT checked: give --trust"
        findings.lines.append(f"{name} is {report}, signed by {each.signer}{each.when}; certificate {trust}")
        findings.checked.append(f"the signature of {each.signer} on {report}")
        findings.unchecked.append("whether a certificate was revoked" if roots else "whose key made the signature")


def _changes(issued: pypdf.PdfReader, signed: pypdf.PdfReader) -> Iterator[str]:
    """By what a reader sees, since a signer may write the whole file anew, and an update may replace a page."""
    if len(issued.pages) != len(signed.pages):
        yield f"it has {len(signed.pages)} pages, not {len(issued.pages)}"
    root: Any = signed.root_object
    within = [*root, *_resolved(root.get("/Names", {})), *_resolved(root.get("/AcroForm", {}))]
    if active := sorted({"/OCProperties", "/JavaScript", "/AA", "/XFA"} & set(within)):
        yield f"it holds {active[0]}, which can change what a page shows"
    before, after = _Digests(), _Digests()
    for number, (old, new) in enumerate(zip(issued.pages, signed.pages, strict=False), 1):
        boxes = [[round(float(v), 1) for v in (*p.mediabox, *p.cropbox, p.rotation)] for p in (old, new)]
        if boxes[0] != boxes[1] or _drawn(old) != _drawn(new):
            yield f"page {number} was changed"
        if not before.resources(old).items() <= after.resources(new).items():
            yield f"a font or a picture of page {number} was changed"
        for annotation in map(_resolved, _resolved(new.get("/Annots", []))):
            if not _is_harmless(annotation, new):
                yield f"page {number} has an annotation that is neither a link nor a signature's own small box"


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
