"""A long PDF in parts, since Typst holds about a megabyte for each plot until a document is done.

The main document keeps blank pages for each part, so its page heads, numbers and contents are those of the whole.
"""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from typing import Any

import pypdf
from pypdf.generic import ArrayObject, ContentStream, DictionaryObject, NameObject

from pytest_qcvn.report.blocks import Block, Drawing, Heading, Table

_ROWS_IN_A_PLOT = 8  # that need as much memory
_A4_HEIGHT, _KEPT = 841.89, 0.1  # points: report.typ makes a kept page that much taller, to be known by
_PART = NameObject("/Part")


def weight(block: Block) -> int:
    """In table rows."""
    return len(block.rows) + 1 if isinstance(block, Table) else _ROWS_IN_A_PLOT if isinstance(block, Drawing) else 0


def split(blocks: Sequence[Block], most: int) -> Iterator[tuple[bool, list[Block]]]:
    """Runs of blocks, each with whether it is a part. A section's heading and first run stay in the main document."""
    run: list[Block] = []
    apart, held = False, 0
    for block in (piece for whole in blocks for piece in _pieces(whole, most)):
        section = isinstance(block, Heading) and block.level == 1
        if section or (held >= most and not isinstance(block, Drawing) and weight(run[-1])):
            yield apart, run
            run, apart, held = [], not section, 0
        run.append(block)
        held += weight(block)
    yield apart, run


def _pieces(block: Block, most: int) -> Iterator[Block]:
    """A long table is cut where a test begins."""
    if not isinstance(block, Table) or len(block.rows) <= most:
        yield block
        return
    start = 0
    for at, row in enumerate(block.rows):
        if at - start >= most and getattr(row[0], "style", "") == "point":
            yield Table(block.widths, block.head, block.rows[start:at], block.style)
            start = at
    yield Table(block.widths, block.head, block.rows[start:], block.style)


def headings_by_page(part: bytes) -> list[list[str]]:
    """For the main document's bookmarks."""
    reader = pypdf.PdfReader(io.BytesIO(part))
    pages: list[list[str]] = [[] for _ in reader.pages]
    for entry in reader.outline:
        if not isinstance(entry, list):
            pages[reader.get_destination_page_number(entry) or 0].append(str(entry.title))
    return pages


def join(main: bytes, parts: Sequence[bytes]) -> bytes:
    """Draw each part's pages on the pages that were kept for it."""
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(main))
    writer.pdf_header = main[:8].decode()
    readers = [pypdf.PdfReader(io.BytesIO(part)) for part in parts]  # the writer knows each by its address
    kept = [page for page in writer.pages if page.mediabox.height > _A4_HEIGHT + _KEPT / 2]
    for source, page in zip((each for reader in readers for each in reader.pages), kept, strict=True):
        _draw(source, page, writer)
    saved = io.BytesIO()
    writer.write(saved)
    return saved.getvalue()


def _draw(source: Any, page: Any, writer: pypdf.PdfWriter) -> None:
    """As a form, which spares parsing its content."""
    form = source["/Contents"].clone(writer)
    form[NameObject("/Type")], form[NameObject("/Subtype")] = NameObject("/XObject"), NameObject("/Form")
    form[NameObject("/BBox")] = ArrayObject(source.mediabox)
    form[NameObject("/Resources")] = source["/Resources"].clone(writer)
    page.mediabox = source.mediabox
    resources = page[NameObject("/Resources")] = DictionaryObject(page["/Resources"])
    resources[NameObject("/XObject")] = DictionaryObject({_PART: form.indirect_reference})
    content = ContentStream(None, writer)
    content.set_data(b"q /Part Do Q\n" + page["/Contents"].get_data())
    page.replace_contents(content)
