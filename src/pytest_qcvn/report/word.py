"""report.docx: the same blocks as the PDF, on a laboratory's own Word template. It is the editable copy."""

from __future__ import annotations

import datetime
import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from xml.sax.saxutils import escape

from pytest_qcvn.report import extras, pdf
from pytest_qcvn.report.blocks import Block, Cell, Contents, Drawing, Heading, Paragraph, Picture, Report, Table
from pytest_qcvn.report.language import Words
from pytest_qcvn.rf.text import Text

PLACE = "{{report}}"  # a template's paragraph that the report replaces
_COPY = Text(
    "This is the editable copy. Where it differs from report.pdf, the PDF governs.",
    "Đây là bản có thể chỉnh sửa. Nếu khác với report.pdf thì bản PDF có giá trị.",
)
_W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_GREEN, _RED, _YELLOW, _GREY = "E0F1DF", "F5BCBC", "FDEEB8", "F1F1F1"
_FILLS = {
    **dict.fromkeys(("pass", "conforms"), _GREEN),
    **dict.fromkeys(("fail", "fail-check", "does-not-conform", "alarm"), _RED),
    **dict.fromkeys(("inconclusive", "inconclusive-check", "not-run", "partly-run", "incomplete", "banner"), _YELLOW),
    **dict.fromkeys(("label", "head", "out-of-scope"), _GREY),
    "point": "E6EBF2",
}
_BOLD = ("pass", "fail", "inconclusive", "not-applicable", "not-run", "partly-run", "fail-check", "point", "head")
_HALF_POINTS = {"title": 40, "note": 17, "method": 18, "common": 15, "banner": 21}
_TWIP = 635  # EMU
_SIDES = ("top", "left", "bottom", "right")


def render(report: Report, issued: str, template: bytes | None) -> bytes:
    extras.require("docx", "report.docx")
    import docx

    document = docx.Document(io.BytesIO(_as_document(template))) if template else _blank()
    _Writer(document, report).write()
    properties = document.core_properties
    properties.title, properties.modified = report.title[:255], datetime.datetime.fromisoformat(issued)
    properties.created = properties.modified
    saved = io.BytesIO()
    document.save(saved)
    return saved.getvalue()


def _as_document(template: bytes) -> bytes:
    """Turn a .dotx template into a .docx, from which it differs by one content type."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(template)) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "[Content_Types].xml":
                content = content.replace(b"template.main+xml", b"document.main+xml")
            target.writestr(name, content)
    return saved.getvalue()


def _blank() -> Any:
    import docx
    from docx.shared import Mm, Pt, RGBColor

    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin, page.right_margin, page.top_margin, page.bottom_margin = Mm(20), Mm(15), Mm(22), Mm(18)
    for name, size in (("Normal", 10), ("Heading 1", 12.5), ("Heading 2", 10.5)):
        style = document.styles[name]
        for fonts in style.element.xpath(".//w:rFonts"):  # they name the theme's
            fonts.getparent().remove(fonts)
        style.font.name, style.font.size, style.font.color.rgb = "Times New Roman", Pt(size), RGBColor(0, 0, 0)
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(5), 1
    document.core_properties.author = document.core_properties.comments = ""
    return document


class _Writer:
    """Writes WordprocessingML as text, since python-docx's own tables take minutes for a long report."""

    def __init__(self, document: Any, report: Report) -> None:
        self.document, self.report, self.language = document, report, report.language
        self.place = next((each for each in document.paragraphs if each.text.strip() == PLACE), None)
        ended = len(self.place._p.xpath("preceding::w:sectPr")) if self.place else -1
        page = document.sections[ended]
        self.width = ((page.page_width or 7560000) - (page.left_margin or 0) - (page.right_margin or 0)) // _TWIP
        self.styles = {style.name.lower(): style.style_id for style in document.styles if style.name}
        self.images = iter(pdf.as_png([block.svg for block in report.blocks if isinstance(block, Drawing)]))
        self.shapes = 10_000  # an id for each picture, clear of the template's own

    def write(self) -> None:
        blocks = list(self.report.blocks)
        first = next(place for place, block in enumerate(blocks) if isinstance(block, Table))
        blocks.insert(first, Paragraph(_COPY, "centre"))
        body = self.document.element.body
        if self.place is None:
            for empty in body.xpath("w:p[not(.//w:r or .//w:sectPr) and not(following-sibling::*[.//w:r])]"):
                body.remove(empty)
            self.place = self.document.add_paragraph()
        for block in blocks:
            for element in _parsed("".join(self._block(block))):
                self.place._p.addprevious(element)
        self.place.clear()
        self._margins()

    def _margins(self) -> None:
        """Every page is named and numbered, under whatever the laboratory's own header and footer hold."""
        report, done = self.report, set()
        head = _paragraph(_run(report.running_head + "   ", 16) + _run(report.warning, 16, bold=True), "right")
        pages = _run(f"{report.page} ", 16) + _field("PAGE") + _run("/", 16) + _field("NUMPAGES")
        for section in self.document.sections:
            kinds = [""]
            if section.different_first_page_header_footer:
                kinds.append("first_page_")
            if self.document.settings.odd_and_even_pages_header_footer:
                kinds.append("even_page_")
            for kind in kinds:
                header, footer = (getattr(section, kind + part)._element for part in ("header", "footer"))
                numbered = any(part.xpath(_PAGE_FIELD) for part in (header, footer))
                for part, added in ((header, head), (footer, "" if numbered else _paragraph(pages, "right"))):
                    if part not in done and added:
                        for empty in part.xpath("w:p[not(.//w:r)][last()]"):
                            part.remove(empty)
                        part.extend(_parsed(added))
                    done.add(part)

    def _block(self, block: Block) -> Iterator[str]:
        match block:
            case Heading(level, number, title):
                yield self._heading(level, self._title(number, title))
            case Paragraph(words, style):
                yield self._paragraph(words, style)
            case Table():
                yield from self._table(block)
            case Drawing(_, caption):
                yield self._picture(next(self.images), caption, 1.0)
            case Picture(data, caption, logo):
                yield self._picture(data, caption, 0.1 if logo else 0.6)
            case Contents():
                yield from self._contents()

    def _title(self, number: str, title: Words) -> str:
        first, *second = self.language.versions(title)
        return _run(f"{number} {first}".strip()) + "".join(_run(f" / {text}", english=True) for text in second)

    def _heading(self, level: int, runs: str) -> str:
        if style := self.styles.get(f"heading {level}"):
            return f'<w:p><w:pPr><w:pStyle w:val="{escape(style)}"/><w:keepNext/></w:pPr>{runs}</w:p>'
        look = f'<w:keepNext/><w:spacing w:before="240" w:after="100"/><w:outlineLvl w:val="{level - 1}"/>'
        return f"<w:p><w:pPr>{look}</w:pPr>{runs.replace('<w:rPr><w:lang', '<w:rPr><w:b/><w:lang')}</w:p>"

    def _contents(self) -> Iterator[str]:
        """A field, to which Word adds the page numbers when it is updated."""
        titles = [self._title(h.number, h.title) for h in self.report.blocks if isinstance(h, Heading) and h.level == 1]
        titles[0] = _marks("begin") + _instruction(r'TOC \o "1-1" \h \u') + _marks("separate") + titles[0]
        yield from (_paragraph(title) for title in titles)
        yield f'<w:p>{_marks("end")}<w:r><w:br w:type="page"/></w:r></w:p>'

    def _lines(self, paragraphs: Iterable[Words], size: int | None, *, bold: bool = False) -> str:
        versions = (pair for words in paragraphs if words for pair in enumerate(self.language.versions(words)))
        runs = (_run(line, size, bold=bold and not at, english=bool(at)) for at, line in versions)
        return "<w:r><w:br/></w:r>".join(runs)

    def _paragraph(self, words: Words, style: str) -> str:
        boxed = style in _FILLS
        look = "<w:keepNext/>" if style in ("method", "common") else ""
        if boxed:
            borders = "".join(f'<w:{side} w:val="single" w:sz="10" w:space="3"/>' for side in _SIDES)
            look += f'<w:pBdr>{borders}</w:pBdr>{_shade(style)}<w:spacing w:before="160" w:after="160"/>'
        prominent = boxed or style in ("title", "end")
        if prominent or style == "centre":
            look += '<w:jc w:val="center"/>'
        runs = self._lines([words], _HALF_POINTS.get(style, 26 if boxed else None), bold=prominent)
        return f"<w:p><w:pPr>{look}</w:pPr>{runs}</w:p>"

    def _table(self, table: Table) -> Iterator[str]:
        widths = [round(self.width * width / sum(table.widths)) for width in table.widths]
        borders = "".join(f'<w:{s} w:val="single" w:sz="4" w:color="969696"/>' for s in (*_SIDES, "insideH", "insideV"))
        margins = "".join(f'<w:{s} w:w="{w}" w:type="dxa"/>' for s, w in zip(_SIDES, (25, 50, 25, 50), strict=True))
        yield f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblBorders>{borders}</w:tblBorders>'
        yield f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>'
        yield "".join(f'<w:gridCol w:w="{width}"/>' for width in widths) + "</w:tblGrid>"
        for row in filter(None, (table.title, table.headings)):
            yield self._row(row, widths, "<w:tblHeader/>")
        for row in table.rows:
            yield self._row(row, widths, '<w:trHeight w:val="1700"/>' if table.style == "signatures" else "")
        yield '</w:tbl><w:p><w:pPr><w:spacing w:before="0" w:after="0" w:line="120" w:lineRule="exact"/></w:pPr></w:p>'

    def _row(self, row: Sequence[Cell | Words], widths: Sequence[int], properties: str) -> str:
        cells, column = [], 0
        for cell in (given if isinstance(given, Cell) else Cell((given,)) for given in row):
            width, column = sum(widths[column : column + cell.span]), column + cell.span
            look = f'<w:tcW w:w="{width}" w:type="dxa"/><w:gridSpan w:val="{cell.span}"/>{_shade(cell.style)}'
            runs = self._lines(cell.paragraphs, 15 if cell.style == "note" else 16, bold=cell.style in _BOLD)
            text = _paragraph(runs, "right" if cell.style == "number" else "left", keep=cell.style in ("point", "head"))
            cells.append(f"<w:tc><w:tcPr>{look}</w:tcPr>{text}</w:tc>")
        return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{''.join(cells)}</w:tr>"

    def _picture(self, data: bytes, caption: Words, tallest: float) -> str:
        """As wide as the text, and at most `tallest` times as tall as that."""
        from docx.oxml.shape import CT_Inline

        try:
            relation, image = self.document.part.get_or_add_image(io.BytesIO(data))
            scale = self.width * _TWIP * min(1 / image.px_width, tallest / image.px_height)
        except Exception:  # python-docx has no one error for a damaged picture
            return self._paragraph(pdf.NO_PICTURE, "note")
        self.shapes += 1
        size: Any = (round(image.px_width * scale), round(image.px_height * scale))
        inline = CT_Inline.new_pic_inline(self.shapes, relation, image.filename, *size)
        shown = _paragraph(f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>", "center", keep=True)
        below = '<w:pPr><w:spacing w:after="160"/><w:jc w:val="center"/></w:pPr>'
        return f"{shown}<w:p>{below}{_run(self.language.inline(caption), 17)}</w:p>"


_PAGE_FIELD = ".//w:instrText[contains(., 'PAGE')] | .//w:fldSimple[contains(@w:instr, 'PAGE')]"


def _parsed(xml: str) -> list[Any]:
    from docx.oxml import parse_xml

    return list(parse_xml(f"<w:body {_W}>{xml}</w:body>"))


def _run(text: str, size: int | None = None, *, bold: bool = False, english: bool = False) -> str:
    """`english` is the translation beside Vietnamese. `size` is in half points, or the style's own."""
    look = ""
    if english:
        look = '<w:b w:val="0"/><w:i/><w:color w:val="3C3C3C"/>'
    elif bold:
        look = "<w:b/>"
    if size:
        look += f'<w:sz w:val="{size}"/>'
    look += f'<w:lang w:val="{"vi-VN" if _is_vietnamese(text) else "en-GB"}"/>'
    lines = escape(text).replace("\n", '</w:t><w:br/><w:t xml:space="preserve">')
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{lines}</w:t></w:r>'


def _is_vietnamese(text: str) -> bool:
    """True if the text has Vietnamese letters. Word's spelling checker needs to know."""
    return not text.isascii() and any("À" <= letter <= "ư" or "Ạ" <= letter <= "ỹ" for letter in text)


def _paragraph(runs: str, align: str = "left", *, keep: bool = False) -> str:
    tight = '<w:spacing w:before="0" w:after="0" w:line="240" w:lineRule="auto"/><w:ind w:left="0" w:firstLine="0"/>'
    with_next = "<w:keepNext/>" if keep else ""
    return f'<w:p><w:pPr>{with_next}{tight}<w:jc w:val="{align}"/></w:pPr>{runs}</w:p>'


def _shade(style: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{_FILLS[style]}"/>' if style in _FILLS else ""


def _marks(kind: str) -> str:
    return f'<w:r><w:rPr><w:sz w:val="16"/></w:rPr><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _instruction(code: str) -> str:
    return f'<w:r><w:rPr><w:sz w:val="16"/></w:rPr><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'


def _field(code: str) -> str:
    return _marks("begin") + _instruction(code) + _marks("separate") + _run("1", 16) + _marks("end")
