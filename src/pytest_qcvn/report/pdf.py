"""report.pdf, typeset by Typst from the same blocks as the HTML."""

from __future__ import annotations

import datetime
import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import typst

from pytest_qcvn.report import pdf_parts
from pytest_qcvn.report.blocks import Block, Cell, Contents, Drawing, Heading, Paragraph, Picture, Report, Table
from pytest_qcvn.report.language import Language, Words
from pytest_qcvn.rf.text import Text

_ASSETS = Path(__file__).parent / "assets"
_LETTERS_ACROSS = 125  # of the page, in a table
_WHOLE_ROWS = 4  # a table of no more stays on one page
_LONG = 1500  # characters, from which a cell may run over a page's end
_WHOLE, _PART = 5000, 2000  # in table rows: a longer report is typeset in parts of about this length
_REMEMBERED = 11  # compilations, after which Typst lets go of an earlier one's memory
_DRAWN_TOGETHER = 20
_NO_GLYPH = Text(
    "Some characters are in no font at hand and show as boxes; report.html has them.",
    "Một số ký tự không có trong phông chữ nên hiện thành ô vuông; xem đầy đủ trong report.html.",
)
NO_PICTURE = Text("A picture is damaged and cannot be shown.", "Có một ảnh bị hỏng nên không hiển thị được.")


def render(report: Report, issued: str) -> bytes:
    """PDF/A in the bundled font. A script that it lacks, or a damaged picture, does not cost the report."""
    try:
        return _typeset(report, issued, archival=True)
    except typst.TypstError:
        report = replace(report, blocks=[_usable(block, report, issued) for block in report.blocks])
    try:
        return _typeset(report, issued, archival=True, system_fonts=True)
    except typst.TypstError:
        at = next(place for place, block in enumerate(report.blocks) if isinstance(block, Contents))
        blocks = [*report.blocks[:at], Paragraph(_NO_GLYPH, "note"), *report.blocks[at:]]
        return _typeset(replace(report, blocks=blocks), issued, system_fonts=True)


def is_portable(report: Report) -> bool:
    """Whether the bundled font has every character, so that any computer typesets the same file."""
    try:
        _typeset(report, "2000-01-01T00:00:00+00:00", archival=True)
    except typst.TypstError as error:
        return "font" not in str(error)
    return True


def as_png(drawings: Sequence[str]) -> list[bytes]:
    """For Word, which shows no SVG before its 2016 edition."""
    source = b"""#set page(width: 175mm, height: auto, margin: 0pt)
    #for svg in json(bytes(sys.inputs.drawings)) { page(image(bytes(svg), format: "svg", width: 100%)) }"""
    images: list[bytes] = []
    for start in range(0, len(drawings), _DRAWN_TOGETHER):
        pages: Any = typst.compile(
            source,
            font_paths=typst.Fonts(False, False, [_ASSETS / "fonts"]),
            ignore_system_fonts=True,
            sys_inputs={"drawings": json.dumps(drawings[start : start + _DRAWN_TOGETHER])},
            format="png",
            ppi=200,
        )
        images += pages if isinstance(pages, list) else [pages]
    return images


def _usable(block: Block, report: Report, issued: str) -> Block:
    try:
        if isinstance(block, Picture):
            _typeset(replace(report, blocks=[block]), issued)
    except typst.TypstError:
        return Paragraph(NO_PICTURE, "note")
    return block


def _typeset(report: Report, issued: str, *, archival: bool = False, system_fonts: bool = False) -> bytes:
    fonts = typst.Fonts(system_fonts, True, [_ASSETS / "fonts"])

    def compiled(blocks: Sequence[Block | dict[str, Any]], *, part: bool = False) -> bytes:
        sources = {"main.typ": (_ASSETS / "report.typ").read_bytes()}
        data = {
            "title": report.title,
            "language": "en" if report.language.code == "en" else "vi",
            "running_head": report.running_head,
            "warning": report.warning,
            "page": report.page,
            "part": part,
            "blocks": [b if isinstance(b, dict) else _block(b, report.language, sources) for b in blocks],
        }
        with tempfile.TemporaryDirectory() as root:
            for name, content in sources.items():
                Path(root, name).write_bytes(content)
            return typst.compile(
                Path(root, "main.typ"),
                font_paths=fonts,
                sys_inputs={"report": json.dumps(data, ensure_ascii=False)},
                pdf_standards=["a-2b"] if archival else [],
                pdf_tags=False,  # they would more than double the file
                timestamp=datetime.datetime.fromisoformat(issued),
            )

    if sum(map(pdf_parts.weight, report.blocks)) <= _WHOLE:
        return compiled(report.blocks)
    main: list[Block | dict[str, Any]] = []
    parts: list[bytes] = []
    for apart, blocks in pdf_parts.split(report.blocks, _PART):
        if apart:
            parts.append(compiled(blocks, part=True))
            main.append({"kind": "kept", "pages": pdf_parts.headings_by_page(parts[-1])})
            for _ in range(_REMEMBERED):
                typst.compile(b"", font_paths=fonts, format="svg")
        else:
            main += blocks
    return pdf_parts.join(compiled(main), parts)


def _block(block: Block, language: Language, sources: dict[str, bytes]) -> dict[str, Any]:
    match block:
        case Heading(level, number, title):
            first, *second = language.versions(title)
            return {"kind": "heading", "level": level, "lines": [f"{number} {first}".strip(), *second]}
        case Paragraph(words, style):
            lines = _lines([words], language)
            return {"kind": "paragraph", "style": style, "lines": lines, "long": len("".join(lines)) > _LONG}
        case Table(widths, _, rows, style):
            cells = [list(_row(row, widths, language)) for row in rows]
            return {
                "kind": "table",
                "widths": widths,
                "head": [*_row(block.title, widths, language), *_row(block.headings, widths, language)],
                "rows": cells,
                "tall": style == "signatures",
                "whole": len(rows) <= _WHOLE_ROWS and len(str(cells)) < 2 * _LONG,
            }
        case Drawing(svg, caption):
            width, height = map(float, svg.partition('viewBox="0 0 ')[2].partition('"')[0].split())
            return {"kind": "drawing", "svg": svg, "aspect": height / width, "caption": language.inline(caption)}
        case Picture(data, caption, logo):
            name = f"picture-{len(sources)}.{'png' if data[1:4] == b'PNG' else 'jpg'}"
            sources[name] = data
            return {"kind": "picture", "file": name, "logo": logo, "caption": language.inline(caption)}
    return {"kind": "contents"}


def _lines(paragraphs: Iterable[Words], language: Language) -> str | Sequence[str]:
    """Each paragraph in its first language and then in English; a bare string if that is all."""
    lines = [line for words in paragraphs if words for line in (*language.versions(words), "")[:2]]
    return lines if any(lines[1:]) else "".join(lines)


def _row(row: Sequence[Cell | Words], widths: Sequence[float], language: Language) -> Iterator[dict[str, Any]]:
    column = 0
    for given in row:
        cell = given if isinstance(given, Cell) else Cell((given,))
        room = int(_LETTERS_ACROSS * sum(widths[column : column + cell.span]) / sum(widths))
        lines, column = _lines(cell.paragraphs, language), column + cell.span
        length = len("".join(lines))
        if length > room:
            lines = _broken(lines, room) if isinstance(lines, str) else [_broken(line, room) for line in lines]
        yield {"lines": lines, "style": cell.style, "span": cell.span, "long": length > _LONG}


def _broken(line: str, room: int) -> str:
    """A word that is wider than its cell would run over the next one."""
    return re.sub(rf"[^\s-]{{{room}}}(?=[^\s-])", "\\g<0>\n", line)
