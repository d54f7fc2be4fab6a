"""The formal report as HTML that needs no script. All text is escaped here, and nowhere else."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Iterator
from html import escape

from pytest_qcvn.report.blocks import Block, Cell, Contents, Drawing, Heading, Paragraph, Picture, Report, Table
from pytest_qcvn.report.language import Language, Words


def render(report: Report) -> str:
    blocks = "\n".join(part for block in report.blocks for part in _block(block, report))
    head = f"<span>{escape(report.running_head)}</span><b>{escape(report.warning)}</b>"
    code = "en" if report.language.code == "en" else "vi"
    return f'<article class="qcvn" lang="{code}">\n<header>{head}</header>\n{blocks}\n</article>'


def _words(paragraphs: Iterable[Words], language: Language) -> str:
    lines = []
    for words in paragraphs:
        if words:
            first, *second = language.versions(words)
            lines.append(escape(first, False))
            lines += [f'<i lang="en">{escape(english, False)}</i>' for english in second]
    return "<br>".join(lines)


def _title(heading: Heading, language: Language) -> str:
    first, *second = (escape(version) for version in language.versions(heading.title))
    return f"{escape(heading.number)} {first}".strip() + "".join(f' <i lang="en">/ {text}</i>' for text in second)


def _block(block: Block, report: Report) -> Iterator[str]:
    language = report.language
    match block:
        case Heading(level, _, _, anchor):
            yield f"<h{level + 1}{_attribute('id', anchor)}>{_title(block, language)}</h{level + 1}>"
        case Paragraph(words, style):
            tag = "h1" if style == "title" else "p"
            yield f"<{tag}{_attribute('class', style)}>{_words([words], language)}</{tag}>"
        case Table():
            yield from _table(block, language)
        case Drawing(svg, caption):
            shown = escape(language.inline(caption))
            yield f"<figure><div class=wide>{svg}</div><figcaption>{shown}</figcaption></figure>"
        case Picture(data, caption, logo):
            kind, shown = "png" if data.startswith(b"\x89PNG") else "jpeg", escape(language.inline(caption))
            image = f'<img alt="{shown}" src="data:image/{kind};base64,{base64.b64encode(data).decode()}">'
            yield f'<figure class="{"logo" if logo else "photograph"}">{image}<figcaption>{shown}</figcaption></figure>'
        case Contents():
            headings = (each for each in report.blocks if isinstance(each, Heading) and each.level == 1)
            yield "<nav>" + "".join(f'<a href="#{h.anchor}">{_title(h, language)}</a>' for h in headings) + "</nav>"


def _table(table: Table, language: Language) -> Iterator[str]:
    columns = "".join(f'<col style="width:{100 * width / sum(table.widths):.1f}%">' for width in table.widths)
    wide = len(table.widths) > 3  # on a phone it scrolls by itself, and not the page
    opening = "<div class=wide>" if wide else ""
    yield f"{opening}<table{_attribute('class', table.style)}><colgroup>{columns}</colgroup>"
    if table.head:
        title = "<tr>" + "".join(_cell(cell, language) for cell in table.title) + "</tr>" if table.title else ""
        head = "".join(f"<th>{_words(cell.paragraphs, language)}</th>" for cell in table.headings)
        yield f"<thead>{title}<tr>{head}</tr></thead>"
    for row in table.rows:
        yield "<tr>" + "".join([_cell(cell, language) for cell in row]) + "</tr>"
    yield "</table></div>" if wide else "</table>"


def _cell(cell: Cell | Words, language: Language) -> str:
    if not isinstance(cell, Cell):
        return f"<td>{_words((cell,), language)}</td>"
    content = _words(cell.paragraphs, language)
    if cell.link:
        content = f'<a href="#{cell.link}">{content}</a>'
    span = f' colspan="{cell.span}"' if cell.span > 1 else ""
    return f"<td{_attribute('id', cell.anchor)}{_attribute('class', cell.style)}{span}>{content}</td>"


def _attribute(name: str, value: str) -> str:
    """Only for the report's own styles and anchors."""
    return f' {name}="{value}"' if value else ""
