// Lays out the blocks that pdf.py sends. They arrive as JSON strings, so no user's text is ever read as markup.
#let report = json(bytes(sys.inputs.report))
#let (green, red, yellow, grey) = ("#e0f1df", "#f5bcbc", "#fdeeb8", "#f1f1f1").map(rgb)
#let fills = (
  pass: green, conforms: green, fail: red, fail-check: red, does-not-conform: red,
  inconclusive: yellow, inconclusive-check: yellow, not-run: yellow, partly-run: yellow, incomplete: yellow,
  banner: yellow, alarm: red, out-of-scope: grey, label: grey, head: grey, point: rgb("#e6ebf2"),
)
#let bold = ("pass", "fail", "inconclusive", "not-applicable", "not-run", "partly-run", "fail-check", "point", "head")
#let english = text.with(style: "italic", weight: "regular", fill: luma(60), lang: "en")

// Lines alternate: the first language, then its English, either of which may be empty.
#let words(lines) = if type(lines) == str { lines } else {
  lines.enumerate().filter(((_, line)) => line != "").map(((at, line)) => if calc.odd(at) { english(line) } else { line }).join(linebreak())
}

#let cell(item) = {
  let (style, body) = (item.style, words(item.lines))
  if style in bold { body = text(weight: "bold", body) }
  else if style == "note" { body = text(size: 7.8pt, body) }
  else if style == "missing" { body = text(fill: rgb("#8a4b00"), body) }
  table.cell(
    colspan: item.span, fill: fills.at(style, default: none), align: if style == "number" { right } else { left },
    breakable: item.long, body,
  )
}

// A test's title is repeated after a page break, and never ends a page.
#let row(cells) = if cells.first().style == "point" { table.header(level: 2, ..cells.map(cell)) } else { cells.map(cell) }

#let paragraph(item) = {
  let (style, body) = (item.style, words(item.lines))
  if style == "title" { align(center, block(above: 1.4em, below: 1.4em, text(size: 20pt, weight: "bold", body))) }
  else if style == "centre" { align(center, body) }
  else if style == "method" { block(sticky: true, text(size: 9pt, body)) }
  else if style == "common" { block(sticky: not item.long, above: 0.6em, text(size: 7.8pt, body)) }
  else if style == "note" { block(breakable: item.long, text(size: 8.5pt, body)) }
  else if style == "end" { block(width: 100%, above: 2em, inset: 6pt, stroke: (top: 1.5pt), breakable: false, align(center, text(weight: "bold", body))) }
  else if style in fills {
    let dash = if style == "banner" { "dashed" } else { "solid" }
    let size = if style == "banner" { 10.5pt } else { 13pt }
    block(width: 100%, inset: 7pt, fill: fills.at(style), stroke: (thickness: 1.2pt, dash: dash), align(center, text(size: size, weight: "bold", body)))
  } else { block(breakable: item.long, body) }
}

#let captioned(body, caption) = block(width: 100%, breakable: false, below: 1.4em, align(center, {
  body
  if caption != "" { block(above: 5pt, text(size: 8.5pt, caption)) }
}))

// A plot shrinks by up to a quarter to end its page, rather than leave a gap. It claims only that least height, and the
// rest as space that a page's end drops, so that its place never depends on its size.
#let drawing(item) = context {
  let (full, caption) = (175mm * item.aspect, align(center, text(size: 8.5pt, item.caption)))
  let (least, below) = (0.75 * full, 5pt + measure(caption, width: 175mm).height)
  block(width: 100%, height: least + below, breakable: false, context {
    let height = calc.max(least, calc.min(full, 297mm - 18mm - here().position().y - below))
    place(top + center, image(bytes(item.svg), format: "svg", width: height / item.aspect, height: height))
    place(top + center, dy: height + 5pt, caption)
  })
  v(full - least + 1.4em, weak: true)
}

#set document(title: report.title)
#set text(font: "Liberation Serif", size: 10pt, lang: report.language, hyphenate: false)
#set par(leading: 0.5em, linebreaks: "simple")
#set block(spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (top: 22mm, bottom: 18mm, left: 20mm, right: 15mm),
  header: text(size: 8.5pt, block(width: 100%, stroke: (bottom: 0.4pt), inset: (bottom: 4pt))[#report.running_head #h(1fr) #strong(report.warning)]),
  footer: align(right, text(size: 8.5pt, context [#report.page #here().page()/#counter(page).final().first()])),
)
#set page(header: none, footer: none) if report.part
#set table(stroke: 0.4pt + luma(150), inset: (x: 3pt, y: 3.5pt))
#show table: set text(size: 8.5pt)
#show heading.where(level: 1): set text(size: 12.5pt)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading: set block(above: 1.5em, below: 0.8em)

#for item in report.blocks {
  if item.kind == "table" {
    let head = if item.head.len() > 0 { (table.header(..item.head.map(cell)),) } else { () }
    let laid = table(columns: item.widths.map(w => w * 1fr), rows: if item.tall { (auto, 30mm) } else { auto }, ..head, ..item.rows.map(row).flatten())
    if item.whole { block(breakable: false, laid) } else { laid }
  } else if item.kind == "heading" {
    heading(level: item.level, { item.lines.first(); if item.lines.len() > 1 { english(" / " + item.lines.last()) } })
  } else if item.kind == "paragraph" {
    paragraph(item)
  } else if item.kind == "drawing" {
    drawing(item)
  } else if item.kind == "picture" {
    captioned(image(item.file, width: 100%, height: if item.logo { 18mm } else { 105mm }, fit: "contain"), item.caption)
  } else if item.kind == "kept" {
    // Blank pages, on which pdf_parts.py draws a part.
    for titles in item.pages { page(height: 297mm + 0.1pt, hide(for title in titles { heading(level: 2, title) })) }
  } else {
    v(1em)
    outline(title: none, depth: 1)
    pagebreak()
  }
}
