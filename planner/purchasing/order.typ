// An order on paper. Its words come as JSON from pdf.py, so that none is ever read as markup.
#let order = json(bytes(sys.inputs.order))
#let faint = luma(40%)

#let from-the-right = regex("[\p{Arabic}\p{Hebrew}\p{Syriac}\p{Thaana}\p{Nko}]")

// Each text runs in the direction of its own first letter.
#let own(words) = if words.contains(from-the-right) {
  let first = words.find(regex("\p{L}"))
  text(dir: if first != none and first.contains(from-the-right) { rtl } else { ltr }, words)
} else {
  // A word that is wider than its cell may break between these boxes.
  show regex("[[:word:]]{16,}"): long => long.text.clusters().chunks(4).map(array.join).map(box).join()
  words
}

#set document(title: order.title)
#set text(font: order.fonts, size: 9pt, top-edge: 0.85em, bottom-edge: -0.25em, ligatures: false)
#set par(leading: 0.35em)
#set page(
  paper: "a4",
  margin: 16mm,
  footer: context text(fill: faint)[
    #own(order.title) #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)

#text(size: 17pt, weight: "bold", own(order.title))

#grid(
  columns: 2,
  column-gutter: 1.2em,
  row-gutter: 0.5em,
  ..order.facts.pairs().map(((label, words)) => (text(fill: faint, label), own(words))).flatten(),
)

#for remark in order.remarks [#own(remark) \ ]

#table(
  columns: order.columns.map(column => if column.share > 0 { column.share * 1fr } else { auto }),
  align: order.columns.map(column => if column.is_number { right } else { left }),
  inset: (x: 4pt, y: 4pt),
  stroke: (_, row) => (bottom: if row == 0 { 0.8pt } else { 0.3pt + luma(80%) }),
  table.header(..order.columns.map(column => strong(column.heading))),
  ..order.rows.flatten().map(own),
)

#if order.total != none { align(right, pad(right: 4pt, strong(order.total))) }
