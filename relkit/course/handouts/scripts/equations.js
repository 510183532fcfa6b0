// Browsers do not break a formula into lines. One that is too wide is cut here, before its = and + signs.

const unbroken = new WeakMap();  // from the pieces to the formula that they replace
const widthOf = node => node.getBoundingClientRect().width;
const isSign = (node, signs) => node.localName === "mo" && signs.includes(node.textContent);

// The terms of a row. A bracket that is itself too wide is opened up.
function termsOf(node, room) {
  const isGroup = ["math", "semantics", "mtr", "mtd"].includes(node.localName)
    || node.localName === "mrow" && (node.parentNode.children.length === 1 || widthOf(node) > 0.8 * room);
  return isGroup ? [...node.children].flatMap(child => termsOf(child, room)) : [node];
}

// Runs of terms, cut before the first kind of sign, and where that is not enough, before the next.
function runsOf(terms, room, [signs, ...weaker]) {
  if (!signs || terms.reduce((sum, term) => sum + widthOf(term) + 6, 0) < 0.9 * room) return [terms];
  const runs = [[]];
  terms.forEach((term, i) => {
    const afterGap = signs === "gap" && i && (terms[i - 1].localName === "mspace" && widthOf(terms[i - 1]) > 12);
    const beforeSign = i && isSign(term, signs) && !isSign(terms[i - 1], "=≈([+−×");
    const anywhere = signs === "any" && i && term.localName !== "mo" && terms[i - 1].localName !== "mo";
    if (afterGap || beforeSign || anywhere) runs.push([]);
    runs.at(-1).push(term);
  });
  return runs.flatMap(run => runsOf(run, room, weaker));
}

function broken(formula, room) {
  const terms = termsOf(formula, room), isTable = terms.length === 1 && terms[0].localName === "mtable";
  const rows = isTable ? [...terms[0].children].map(row => termsOf(row, room)) : [terms];
  const isBlock = formula.getAttribute("display") === "block";
  return make("span", { className: isBlock ? "broken lines" : "broken" }, ...rows.map(row => make("span", {},
    ...runsOf(row, room, ["gap", "=≈≤≥<>⇒⟹→", "+−", "×⋅·", "any"]).flatMap(run => {
      const piece = formula.cloneNode(false);
      piece.removeAttribute("display");
      if (isBlock) piece.setAttribute("displaystyle", "true");
      piece.append(...run.map(term => term.cloneNode(true)));
      for (const sign of piece.children) if (isSign(sign, "()[]")) sign.setAttribute("stretchy", "false");
      if (run !== row && run[0] !== row[0]) piece.firstChild.setAttribute("form", "infix");
      return [piece, make("wbr")];
    }))));
}

function fitEquations(root) {
  for (const pieces of root.querySelectorAll(".broken")) pieces.replaceWith(unbroken.get(pieces));
  const changes = [...root.querySelectorAll("math")].flatMap(formula => {
    const holder = formula.parentNode.closest(".wide, p, li, td, button, div");
    const room = Math.min(holder?.clientWidth ?? 0, document.documentElement.clientWidth);
    const width = Math.max(widthOf(formula), formula.scrollWidth);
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
