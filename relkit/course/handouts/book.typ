// The design of the handouts, the book and the formula sheet. typst_writer.py calls these functions.
// It imports no package, since Typst would fetch one from the network.

#let accent = rgb("#1d4e79")
#let grey = luma(85)
#let text-width = 164mm
#let serif = ("Libertinus Serif", "New Computer Modern", "New Computer Modern Math", "DejaVu Sans")
#let label-text(body) = text(size: 8.5pt, fill: grey, tracking: 0.06em, body)  // a seed keeps its case

// ---- Prose

#let paragraph(body) = parbreak() + body + parbreak()
#let lead-in(body) = block(sticky: true, width: 100%, paragraph(body))
#let rule = line(length: 100%, stroke: 0.4pt + luma(170))
#let term(body) = lead-in(strong(body))
#let definition(body) = pad(left: 1.5em, body)
#let stroke-out = 0.45pt + rgb("#c0392b")  // thin, so that the wrong number can still be read
#let struck(body) = strike(stroke: stroke-out, offset: -0.3em, body)
#let ruled(colour, body) = block(
  width: 100%, spacing: 1.3em, inset: (left: 10pt), outset: (y: 3pt), stroke: (left: 1.5pt + colour), body,
)
#let aside(body) = ruled(luma(190), body)
// A short exercise or question stays on one page.
#let exercise(body, colour: accent) = layout(room => {
  let short = measure(body, width: room.width).height < 75mm
  block(breakable: not short, inset: (y: 4pt), ruled(colour, body))
})

#let question = exercise.with(colour: luma(190))

// ---- Mathematics

// pandoc writes \big( as a call of `scale`, which would thicken the bracket and leave it no room.
#let scale(x: 100%, y: 100%, body) = math.stretch(body, size: float(y) * 1em)

#let on-sheet = state("on-sheet", false)

#let inline(formula, tall: false) = if not tall { math.equation(formula.body) } else {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  context math.equation(if on-sheet.get() { formula.body } else { math.display(formula.body) })
}

#let struck-formula(formula) = context {
  box(place(dy: -0.3em, line(length: measure(formula).width, stroke: stroke-out))) + formula
}

// Too wide for the page: shrink it a little, or break it at its operators, or failing that shrink it more.
#let displayed(formula) = block(width: 100%, spacing: 1em, layout(room => {
  let fit = room.width / calc.max(measure(formula).width, 1pt)
  let flowing = inline(formula, tall: true)
  let has-lines = formula.body.at("children", default: ()).any(part => part.func() == linebreak)
  let breaks = measure(flowing, width: room.width).height > 1.5 * measure(flowing).height
  if fit >= 1 {
    formula
  } else if fit < 0.85 and breaks and not has-lines {
    par(justify: false, hanging-indent: 2em, leading: 0.8em, flowing)
  } else {
    std.scale(fit * 100%, reflow: true, box(width: room.width / fit, formula))
  }
}))

// ---- Code

// Long lines wrap with a hanging indent. A page never ends within the first four lines or the last four.
#let lines(source, language) = {
  set par(justify: false, leading: 0.65em)
  show raw: it => for line in it.lines {
    let indent = line.text.len() - line.text.trim(" ", at: start).len()
    let body = if line.text.trim() == "" { hide[x] } else if line.text.contains(regex("\S{80}")) {
      show regex("\S"): box  // may break anywhere
      line.body
    } else { line.body }
    let remaining = line.count - line.number
    block(
      spacing: 0.65em, sticky: remaining > 0 and (line.number < 4 or remaining < 4 or line.text == ""),
      par(hanging-indent: (calc.min(indent, 24) + 4) * 0.602em, body),
    )
  }
  raw(source, lang: language, block: true, theme: "code.tmTheme")
}

// The type is as large as lets a line of 110 characters, the lessons' longest, fit without wrapping.
#let listing(source, language, leads) = {
  let count = source.split("\n").len()
  block(
    width: 100%, fill: luma(245), inset: (y: 6pt), outset: (x: 4pt), radius: 2pt,
    breakable: count > 12, sticky: count <= 7 and leads,
    text(size: 8.75pt, lines(source, language)),
  )
}

// Printed columns stay in line for as long as smaller type can keep them so.
#let printed(source) = block(width: 100%, inset: (x: 7pt), layout(room => {
  let longest = calc.max(1, ..source.split("\n").map(line => line.clusters().len()))
  let size = room.width / (longest * 0.8 * 0.605)
  text(size: if size < 7pt { 8.75pt } else { calc.min(size, 8.75pt) }, lines(source, none))
}))

// ---- Pictures

// `share` is of the width of the text; none leaves a drawing its own size.
#let picture(file, alt, share, alone) = {
  let sized(room) = {
    let natural = measure(image(file))
    let width = if share == none { natural.width } else { share * text-width }
    image(file, alt: alt, width: calc.min(width, room, 190mm * (natural.width / natural.height)))
  }
  if alone {
    block(width: 100%, layout(room => align(center, sized(room.width))))
  } else {
    box(layout(room => sized(room.width)))
  }
}

#let numbers(body) = block(width: 100%, above: 0.7em, {
  set par(justify: false, spacing: 0.6em)
  align(center, text(size: 0.88em, hyphenate: false, body))
})
#let settings(body) = numbers(text(fill: grey, body))
#let setting(body) = box(body)
#let number(body) = box(inset: (x: 0.7em), body)
#let explorer(body) = block(width: 100%, breakable: false, body)

// ---- Tables

// Columns keep their natural widths if they fit. If not, text wraps; and if that is not enough, it shrinks.
#let column-widths(count, cells, room, gap) = {
  let (natural, least) = ((0pt,) * count, (0pt,) * count)
  for cell in cells.filter(cell => cell.colspan == 1) {
    let width = measure(cell.body).width + 0.5pt
    let piece = calc.max(..cell.whole.map(piece => measure(strong(piece)).width + 0.5pt))
    natural.at(cell.x) = calc.max(natural.at(cell.x), width)
    least.at(cell.x) = calc.max(least.at(cell.x), calc.min(width, calc.max(piece, width / 4), room * 0.55))
  }
  let free = room - count * gap
  if natural.sum() <= free { return (widths: (auto,) * count, shrink: 1) }
  let shrink = calc.min(1, room / (least.sum() + count * gap))
  let spare = calc.max(0, (free - least.sum()) / calc.max(natural.sum() - least.sum(), 1pt))
  let widths = least.zip(natural).map(((low, high)) => (low + spare * (high - low) + gap) * shrink)
  (widths: widths, shrink: shrink)
}

// A cell with a formula too wide for it, in smaller type.
#let fitted(cell) = layout(room => {
  let widest = calc.max(1pt, ..cell.whole.map(piece => measure(piece).width))
  text(size: calc.clamp(0.98 * room.width / widest, 0.8, 1) * 1em, cell.body)
})

#let booktabs(count, head, cells) = context {
  let compact = on-sheet.get()
  set par(justify: false, leading: 0.5em)
  set text(size: if compact { 1em } else { 0.92em }, hyphenate: false)
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  show math.equation.where(block: false): box  // a line ends between formulas rather than in one
  block(width: 100%, spacing: if compact { 0.3em } else { 1.2em }, layout(room => {
    let (widths, shrink) = column-widths(count, cells, room.width, 1.1 * text.size)
    let put(cell) = table.cell(
      x: cell.x, y: cell.y, colspan: cell.colspan, rowspan: cell.rowspan, breakable: false,
      align: cell.align + if cell.y < head and not compact { bottom } else { horizon }, cell.body,
    )
    let (top, rest) = (cells.filter(cell => cell.y < head), cells.filter(cell => cell.y >= head))
    if compact {
      // Every summary has the same columns, so they line up and their headings are left out.
      return table(
        columns: if count == 3 { (23fr, 38fr, 39fr) } else { (1fr,) * count },
        inset: (x: 0.4em, y: 0.33em), stroke: none, fill: (_, y) => if calc.odd(y) { luma(245) },
        ..rest.map(cell => put(cell + (y: cell.y - head, align: left, body: fitted(cell)))),
      )
    }
    let set-table = text(size: shrink * 1em, table(
      columns: widths, inset: (x: 0.55em, y: 0.45em), stroke: none,
      table.hline(y: 0, stroke: 0.8pt),
      ..if head > 0 { (table.header(..top.map(put), table.hline(y: head, stroke: 0.4pt)),) },
      ..rest.map(put),
      table.hline(y: cells.last().y + 1, stroke: 0.8pt),
    ))
    let short = measure(set-table, width: room.width).height < 80mm
    align(center, block(breakable: not short, set-table))
  }))
}

// ---- Pages

#let common(body) = {
  set text(font: serif, lang: "en", region: "gb", number-type: "lining")
  show math.equation: set text(font: ("New Computer Modern Math", ..serif))
  show math.equation.where(block: true): set par(leading: 0.75em)
  show raw: set text(font: ("DejaVu Sans Mono", "DejaVu Sans"))
  show regex("\S{45,}"): it => it.text.clusters().join(sym.zws)  // may break anywhere
  show link: set text(fill: accent)
  show heading: set text(fill: accent, hyphenate: false)
  show heading: set par(justify: false)
  body
}

#let current = state("chapter", none)
#let about = state("about", ())

#let chapter(number, title) = {
  current.update((number: number, title: title))
  pagebreak(weak: true)
  show heading: _ => block(width: 100%, inset: (top: 10mm, bottom: 12pt), below: 18pt, stroke: (bottom: 1pt + accent), {
    let (course, note) = about.get()
    let place = (course, if number != "" { "Lesson " + number }).filter(x => x not in (none, "")).map(upper)
    label-text((..place, note).filter(x => x != "").join(" · "))
    block(above: 12pt, text(size: 24pt, par(leading: 0.4em, title)))
  })
  heading(level: 1, if number != "" [#number#h(0.7em)] + title)
}

#let running-head = context {
  let opens = query(heading.where(level: 1)).any(title => title.location().page() == here().page())
  let lesson = current.get()
  if lesson == none or opens { return }
  let (course, note) = about.get()
  set text(size: 9pt, fill: grey)
  block(width: 100%, inset: (bottom: 5pt), stroke: (bottom: 0.4pt + luma(170)), {
    emph(if lesson.number != "" [#lesson.number · ] + lesson.title)
    h(1fr)
    if note == "" { course } else { note }
  })
}

#let textbook(title, course, note, body) = {
  set document(title: title, date: none)
  set page(paper: "a4", margin: (x: (210mm - text-width) / 2, top: 26mm, bottom: 24mm))
  set page(header: running-head, numbering: "1")
  set text(size: 11pt)
  set par(justify: true, leading: 0.62em, spacing: 1.1em)
  set list(indent: 0.6em)
  set enum(indent: 0.4em)
  show heading: set text(size: 11pt)
  show heading.where(level: 2): set text(size: 14pt)
  show heading.where(level: 2): set block(above: 22pt, below: 10pt)
  show heading.where(level: 3): set text(size: 12pt)
  show heading.where(level: 3): set block(above: 16pt, below: 9pt)
  about.update((course, note))
  common(body)
}

#let front(title, note) = {
  page(numbering: none, {
    v(28%)
    text(size: 34pt, weight: "bold", fill: accent, title)
    block(above: 16pt, below: 14pt, line(length: 100%, stroke: 1pt + accent))
    text(size: 15pt)[Lessons, worked examples and exercises]
    block(above: 14pt, label-text(note))
  })
  block(inset: (top: 10mm), below: 18pt, text(size: 24pt, weight: "bold", fill: accent)[Contents])
  // Typst's own entry joins an invisible character to the page number, which spoils searches for numbers.
  show outline.entry: it => {
    let top = it.level == 1
    let fill = box(width: 1fr, inset: (x: 0.3em), if not top { text(fill: grey, repeat(gap: 0.25em)[.]) })
    set text(size: 10pt, weight: if top { "bold" } else { "regular" })
    set par(justify: false)
    block(
      above: if top { 1.4em } else { 0.6em }, sticky: top, inset: (left: if top { 0em } else { 1.7em }),
      link(it.element.location(), it.body() + fill + it.page()),
    )
  }
  show link: set text(fill: black)
  columns(2, gutter: 9mm, outline(title: none, depth: 2))
}

#let sheet(course, size, body) = {
  set document(title: course + ": formula sheet", date: none)
  set page(paper: "a4", margin: (x: 12mm, top: 12mm, bottom: 14mm), numbering: "1 / 1")
  set text(size: size)
  set block(spacing: 0.9em)
  show heading: set text(size: 1.05 * size)
  on-sheet.update(true)
  common({
    text(size: 15pt, weight: "bold", fill: accent)[Formula sheet]
    h(1fr)
    label-text(upper(course))
    v(3pt)
    body
  })
}

#let sheet-part(number, title, body) = layout(room => block(breakable: measure(body, width: room.width).height > 70mm, {
  block(
    width: 100%, below: 0.2em, inset: (bottom: 0.3em), stroke: (bottom: 0.6pt + accent), sticky: true,
    heading(if number != "" [#number · ] + title),
  )
  body
}))
