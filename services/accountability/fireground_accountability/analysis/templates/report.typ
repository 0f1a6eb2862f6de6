// Every string arrives as JSON and is only ever shown, never evaluated.
#let report = json(bytes(sys.inputs.report))
// A long report is typeset in parts. A part is told its first page's number, and does not know the last one's.
#let first-page = int(sys.inputs.at("first_page", default: "1"))
#let is-whole = "first_page" not in sys.inputs
#let (ink, grey, red, rule) = (rgb("#1c2025"), rgb("#5b626b"), rgb("#b3261e"), rgb("#d5d9de"))

#set document(title: report.title, author: report.agency, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: "en", number-width: "tabular")
#set page(paper: "us-letter", margin: (x: 54pt, top: 50pt, bottom: 58pt), footer: context {
  set text(size: 8pt, fill: grey)
  grid(columns: (1fr, auto), gutter: 12pt, report.footer, [Page #(here().page() + first-page - 1)#if is-whole [ of #counter(page).final().first()]])
})
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 1): set block(above: 18pt, below: 9pt)
#show heading.where(level: 2): set text(size: 11pt)

#let toned(tone, body) = {
  if tone == "plain" { body }
  else if tone == "strong" { strong(body) }
  else if tone == "quiet" { text(fill: grey, body) }
  else if tone == "struck" { strike(text(fill: grey, body)) }
  else if tone == "good" { text(fill: rgb("#14694f"), weight: "bold", body) }
  else if tone == "watch" { text(fill: rgb("#8a5300"), weight: "bold", body) }
  else { text(fill: red, weight: "bold", body) }
}

#let cell(one) = {
  toned(one.tone, one.text)
  if one.aside != "" { linebreak(); text(size: 0.86em, fill: grey, one.aside) }
}

#let mark(one) = if one.text == none {
  place(dx: one.x * 1pt, dy: one.y * 1pt, rect(width: one.width * 1pt, height: one.height * 1pt, fill: rgb(one.colour)))
} else {
  let (shift, side) = (start: (0, left), middle: (60, center), end: (120, right)).at(one.anchor)
  let label = align(side + horizon, text(size: 8pt, fill: rgb(one.colour), one.text))
  place(dx: (one.x - shift) * 1pt, dy: (one.y - 5) * 1pt, box(width: 120pt, height: 10pt, label))
}

#let draw = (
  heading: it => heading(level: it.level, it.text),
  paragraph: it => block(sticky: it.leads, text(size: if it.tone == "quiet" { 9pt } else { 1em }, cell(it))),
  points: it => list(..it.points),
  tiles: it => grid(
    columns: it.tiles.map(_ => 1fr), fill: rgb("#f2f4f6"), inset: 8pt, column-gutter: 5pt,
    ..it.tiles.map(one => {
      text(size: 18pt, weight: "bold", toned(one.tone, one.text))
      linebreak()
      text(size: 8.5pt, fill: grey, one.aside)
    }),
  ),
  table: it => {
    set text(size: 9pt)
    set par(leading: 0.45em)
    table(
      columns: it.widths.map(share => share * 1fr),
      inset: (left: 0pt, right: 6pt, y: 3.6pt),
      stroke: (_, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.4pt + rule }),
      table.header(..it.headers.map(strong)),
      // Only a row that might not fit on a page may be split over two.
      ..it.rows.map(row => {
        let breakable = row.any(one => one.text.len() + one.aside.len() > 900)
        row.map(one => table.cell(breakable: breakable, cell(one)))
      }).flatten(),
    )
  },
  chart: it => block(breakable: false, {
    text(size: 9pt, fill: grey, it.caption)
    block(above: 4pt, width: it.width * 1pt, height: it.height * 1pt, it.marks.map(mark).join())
  }),
)

#if first-page == 1 {
  grid(columns: (1fr, auto), gutter: 12pt, text(fill: grey, report.agency), toned("urgent", upper(report.stamp)))
  block(above: 9pt, text(size: 22pt, weight: "bold", report.title))
  block(above: 9pt, text(size: 12.5pt, report.subtitle))
  line(length: 100%, stroke: 1.2pt + red)
}

#for it in report.blocks { draw.at(it.kind)(it) }
