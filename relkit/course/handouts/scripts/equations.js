// Browsers do not break a formula into lines. One that is too wide is cut here, before its = and + signs.

const unbroken = new WeakMap();  // from the pieces to the formula that they replace
const widthOf = node => node.getBoundingClientRect().width;
const isSign = (node, signs) => node.localName === "mo" && signs.includes(node.textContent);
const before = signs => (last, next) => isSign(next, signs) && !isSign(last, "=≈([+−×");
const outside = cut => (last, next, brackets) => !brackets && cut(last, next);
const CUTS = [  // the best places first
  last => last.localName === "mspace" && widthOf(last) > 12,
  before("=≈≤≥<>⇒⟹→"),
  outside(before("+−")),
  outside((last, next) => isSign(next, "×⋅·") || isSign(last, ")]") && isSign(next, "([")),
  before("+−×⋅·"),
  (last, next) => last.localName !== "mo" && next.localName !== "mo",
];

// The terms of a row. A bracket that is itself too wide is opened up.
function termsOf(node, room) {
  const isGroup = ["math", "semantics", "mtr", "mtd"].includes(node.localName)
    || node.localName === "mrow" && (node.parentNode.children.length === 1 || widthOf(node) > 0.8 * room);
  return isGroup ? [...node.children].flatMap(child => termsOf(child, room)) : [node];
}

// Terms as pieces that can wrap: cut at the first kind of place, and where that is not enough, at the next.
function piecesOf(terms, room, typeset, [cut, ...weaker]) {
  if (!cut || terms.reduce((sum, term) => sum + widthOf(term) + 6, 0) < 0.9 * room) return typeset(terms);
  const runs = [[]];
  let brackets = 0;
  terms.forEach((term, i) => {
    const hasBegun = runs.at(-1).some(earlier => earlier.textContent.trim());
    hasBegun && cut(terms[i - 1], term, brackets) ? runs.push([term]) : runs.at(-1).push(term);
    brackets += (term.textContent.match(/[([]/g) ?? []).length - (term.textContent.match(/[)\]]/g) ?? []).length;
  });
  const pieces = runs.map(run => piecesOf(run, room, typeset, weaker));
  return pieces.length < 2 ? pieces[0] : make("span", {}, ...pieces.flatMap(x => x.localName === "math" ? [x, make("wbr")] : [x]));
}

function broken(formula, room) {
  const terms = termsOf(formula, room), isTable = terms.length === 1 && terms[0].localName === "mtable";
  const rows = isTable ? [...terms[0].children].map(row => termsOf(row, room)) : [terms];
  const isBlock = formula.getAttribute("display") === "block";
  function typeset(run) {
    const piece = formula.cloneNode(false), row = document.createElementNS(formula.namespaceURI, "mrow");
    piece.removeAttribute("display");
    if (isBlock) piece.setAttribute("displaystyle", "true");
    piece.appendChild(row).append(...run.map(term => term.cloneNode(true)));  // Firefox would break a bare row
    for (const sign of row.children) if (isSign(sign, "()[]")) sign.setAttribute("stretchy", "false");
    if (run.length && run[0] !== terms[0] && isSign(run[0], "+−")) row.firstChild.setAttribute("form", "infix");
    return piece;
  }
  const lines = rows.map(row => make("span", {}, piecesOf(row, room, typeset, CUTS)));
  return make("span", { className: isBlock ? "broken lines" : "broken" }, ...lines);
}

function fitEquations(root) {
  for (const pieces of root.querySelectorAll(".broken")) pieces.replaceWith(unbroken.get(pieces));
  const changes = [...root.querySelectorAll("math")].flatMap(formula => {
    const holder = formula.parentNode.closest(".wide, p, li, td, button, div");
    const room = Math.min(holder?.clientWidth ?? 0, document.documentElement.clientWidth);
    const width = Math.max(widthOf(formula.closest(".unbroken") ?? formula), formula.scrollWidth);
    return room && width > room + 1 ? [[formula, broken(formula, room)]] : [];
  });
  for (const [formula, pieces] of changes) {
    unbroken.set(pieces, formula);
    formula.replaceWith(pieces);
  }
  markScrolling(root);
}

// What is still too wide says so.
function markScrolling(root) {
  const all = [...root.querySelectorAll(".wide, pre.printed, .relkit-picture, p, li, td")];
  const scrolls = all.map(node => node.scrollWidth > node.clientWidth + 4 && !node.querySelector(".wide"));
  all.forEach((node, i) => node.classList.toggle("scrolls", scrolls[i]));
}

let fittedTo = innerWidth;
addEventListener("resize", () => {
  if (fittedTo !== innerWidth) fitEquations(document.body);
  fittedTo = innerWidth;
});
addEventListener("toggle", event => fitEquations(event.target), true);
