// From what is typed to an expression, its value and its MathML. This follows spelling.py, notation.py and
// expressions.py, whose tables it gets as RULES (marking.py).

class Unreadable extends Error {}  // its message is Markdown

const rewrite = (text, rewrites) => rewrites.reduce((x, [old, by]) => x.replace(new RegExp(old, "g"), by), text);
const matchesWhole = (pattern, text) => text.match(`^(?:${pattern})$`);
const listed = items => [items.slice(0, -1).join(", "), items.at(-1) ?? "no symbols"].filter(Boolean).join(" and ");

function quoted(text) {
  const line = text.trim().replace(/\s+/g, " ").replace(/\p{C}/gu, "?").replaceAll("`", "'");
  return `\`${line.length > 60 ? `${line.slice(0, 60)}…` : line || " "}\``;
}

function plainCharacters(text) {
  if (Math.max(text.length, text.normalize("NFKC").length) > RULES.LONGEST)
    throw new Unreadable(`That is too long to be an answer: keep it under ${RULES.LONGEST} characters.`);
  return rewrite(rewrite(text, RULES.PASTED).normalize("NFKC"), RULES.PLAIN);
}

function lastSide(text) {
  if (text.match(RULES.SEVERAL_VALUES[0])) throw new Unreadable(RULES.SEVERAL_VALUES[1]);
  return rewrite(text, RULES.LAST_SIDE);
}

function wordsIn(plain, { symbols, rewrites, names }) {
  const patterns = ["", "i"].flatMap(flags => names.map(([x, ...word]) => [new RegExp(`^(?:${x})`, flags), ...word]));
  const found = [];
  for (let rest = rewrite(plain, rewrites); rest.trim(); ) {
    const tight = rest[0] !== " ";
    rest = rest.trimStart();
    let [text] = rest.match(`^${RULES.NUMBER}`) ?? [""], kind = "number", length = text.length;
    if (!text && "+-*/^!%([{)]}".includes(rest[0])) [kind, length] = [rest[0].replace(/[[{]/, "(").replace(/[\]}]/, ")"), 1];
    else if (!text) {
      kind = "unknown";
      for (const [pattern, ...word] of patterns) {
        const match = rest.match(pattern);
        if (match?.[0].length > length) [length, kind, text] = [match[0].length, ...word];
      }
      if (kind === "unknown" || kind !== "function" && /[\d_]/.test(rest[length] ?? "")) {
        const name = rest.match(/^\\?[\p{L}_](?:_[({][\p{L}\d_]*[)}]|[\p{L}\d_])*/u);
        throw new Unreadable(name ? `Your formula uses ${quoted(name[0])}, which this exercise does not have: ` +
          `write it in ${listed(symbols.map(quoted))}.` : `I cannot read the sign ${quoted([...rest][0])} in a formula.`);
      }
    }
    found.push({ kind, text, tight });
    rest = rest.slice(length);
  }
  return found;
}

// Every fair reading of an entry, the strict one first.
function read(text, language = RULES.NO_SYMBOLS) {
  const words = wordsIn(lastSide(plainCharacters(text)), language), readings = new Map(), ways = new Set([""]);
  for (const way of ways) {
    const ambiguities = way.split(" ").filter(Boolean), raised = new Set();
    const expression = parse(words, ambiguities, raised, quoted(text)), key = JSON.stringify(expression);
    if (!readings.has(key)) readings.set(key, { expression, ambiguities });
    for (const name of [...raised].sort()) ways.add([...new Set([...ambiguities, name])].sort().join(" "));
  }
  return [...readings.values()];
}

function node(kind, ...parts) {
  const depth = 1 + Math.max(...parts.map(part => part.depth));
  if (depth > RULES.DEEPEST) throw new Unreadable(RULES.TOO_DEEP);
  return { kind, parts, depth };
}

// One reading, in which the `loose` ambiguities are settled against the rules of precedence.
function parse(words, loose, raised, shown) {
  const OPERANDS = ["number", "symbol", "constant", "function", "("];
  let at = 0, depth = 0;
  const next = (ahead = 0) => words[at + ahead] ?? { kind: "end", text: "" };
  const take = (...kinds) => kinds.includes(next().kind) && words[at++];
  const isLoose = name => raised.add(name) && loose.includes(name);
  const fail = why => { throw new Unreadable(`I could not read ${shown}: ${why}.`); };
  const joined = (kind, parts) => parts.length > 1 ? node(kind, ...parts) : parts[0];
  const isIndex = () => next().kind === "^" && next(1).kind === "(" && next(3).kind === ")" && next(4).text === "sqrt";
  const rootFollows = () => !next().tight && isIndex();
  const argument = run => next().kind === "(" ? operand() : unbracketed(run);

  function deeper(inner) {
    if (++depth > RULES.DEEPEST) throw new Unreadable(RULES.TOO_DEEP);
    const result = inner();
    depth--;
    return result;
  }
  function signed(inner = power) {
    let negative = false;
    for (let sign; (sign = take("+", "-")); ) negative ^= sign.kind === "-";
    return negative ? node("minus", inner()) : inner();
  }
  function factorFollows() {
    if (next().kind === "number" && next(-1).kind === "number") fail("two numbers stand together with no sign between them");
    return OPERANDS.includes(next().kind) || rootFollows();
  }
  function newFunctionFollows() {
    const word = next(Number(next().kind === "*"));
    return word.kind === "function" || word.text === "e";
  }
  function sum() {
    const terms = [term()];
    while (["+", "-"].includes(next().kind)) terms.push(term());
    return joined("sum", terms);
  }
  const term = inReach => signed(() => {
    let factors = [power()];
    while (!(inReach && newFunctionFollows())) {
      if (take("/")) factors = [node("over", joined("product", factors), divisor())];
      else if (take("*")) factors.push(signed());
      else if (factorFollows()) factors.push(power());
      else break;
    }
    return joined("product", factors);
  });
  function divisor() {
    const ambiguity = next().kind === "(" ? "bracket" : "slash", factors = [signed()];
    const tensFollow = next().kind === "*" && next(1).text === "10" && next(2).kind === "^";
    if (factors[0].kind === "number" && tensFollow && isLoose("tens") && take("*")) factors.push(power());
    while (factorFollows() && isLoose(ambiguity)) factors.push(power());
    return joined("product", factors);
  }
  const power = () => deeper(() => {
    let result = operand();
    for (let sign; !rootFollows() && (sign = take("^", "!", "%")); ) {
      result = sign.kind === "^" ? node("power", result, exponent(result)) : node(sign.kind === "!" ? "factorial" : "percent", result);
    }
    return result;
  });
  function exponent(base) {
    if (next().kind === "(" || next().text === "frac" || base.text === "10") return signed();
    if (base.kind === "constant" && base.text === "e") return unbracketed(true);
    return next().kind === "number" && !(next().text === "1" && next(1).kind === "/") ? signed() : unbracketed(false);
  }
  const unbracketed = run => loose.includes("reach") ? term(true) : signed(() => {
    const factors = [power()];
    while (run && next().tight && next().kind === "symbol") factors.push(power());
    if (["*", "/", ...OPERANDS].includes(next().kind)) isLoose("reach");
    return joined("product", factors);
  });
  function operand() {
    if (isIndex() && take("^")) return node("root", operand(), take("function") && argument());
    const { kind, text } = take(...OPERANDS)
      || fail(`something is missing ${next().kind === "end" ? "at its end" : `before the ${quoted(next().kind)}`}`);
    if (kind === "(") {
      const inside = sum();
      return take(")") ? inside : fail("a bracket is opened and never closed");
    }
    if (kind !== "function") return { kind, text, parts: [], depth: 1 };
    return deeper(() => text === "root" ? node(text, operand(), argument())
      : ["frac", "binom"].includes(text) ? node(text === "frac" ? "over" : text, operand(), operand())
      : node(text, argument(text === "exp")));
  }
  const whole = sum();
  return next().kind === "end" ? whole : fail("a bracket is closed that was never opened");
}

// Stirling's series, after x has been raised to where it is exact.
function gamma(x) {
  if (Number.isInteger(x) && x < 172) return x < 1 ? NaN : x < 3 ? 1 : (x - 1) * gamma(x - 1);
  if (x < 0) return Math.PI / Math.sin(Math.PI * x) / gamma(1 - x);
  if (x < 20) return gamma(x + 1) / x;
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5) - 1 / (1680 * x ** 7);
  return Math.sqrt(2 * Math.PI / x) * Math.exp(x * Math.log(x) - x + series);
}

// A series near the middle, and a continued fraction in the tails.
function normcdf(z) {
  const density = Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI), isTail = Math.abs(z) > 2;
  let rest = 1;
  for (let n = 200; n > 0; n--) rest = isTail ? Math.abs(z) + n / rest : 1 + rest * z * z / (2 * n + 1);
  return !isTail ? 0.5 + density * z * rest : z < 0 ? density / rest : 1 - density / rest;
}

function norminv(p) {
  if (p >= 0.5) return p === 0.5 ? 0 : -norminv(1 - p);
  let z = -20;
  for (let step = 10; step > 1e-17; step /= 2) z += normcdf(z) < p ? step : -step;
  return p > 0 ? z : NaN;
}

const MEANINGS = {
  sum: (...terms) => terms.reduce((a, b) => a + b), product: (...factors) => factors.reduce((a, b) => a * b),
  minus: x => -x, over: (x, y) => x / y, power: (x, y) => x ** y, root: (n, x) => x ** (1 / n), percent: x => x / 100,
  exp: Math.exp, ln: Math.log, log10: Math.log10, log2: Math.log2, sqrt: Math.sqrt, cbrt: Math.cbrt, gamma, normcdf,
  norminv, factorial: x => gamma(x + 1), binom: (n, k) => gamma(n + 1) / gamma(k + 1) / gamma(n - k + 1),
};

// NaN where any part has no finite real value.
function valueOf({ kind, parts, text }, point = {}) {
  if (!parts.length) return { e: Math.E, pi: Math.PI, ...point }[text] ?? Number(text);
  const values = parts.map(part => valueOf(part, point)), value = MEANINGS[kind](...values);
  return Number.isFinite(value) && !values.some(Number.isNaN) ? value : NaN;
}

const tag = (name, ...parts) => `<${name}>${parts.map(part => `<mrow>${part}</mrow>`).join("")}</${name}>`;
const sign = text => `<mo form="infix">${text}</mo>`;
const bracketed = inner => `<mrow><mo>(</mo><mrow>${inner}</mrow><mo>)</mo></mrow>`;

function numeral(text) {
  const [digits, power] = text.toLowerCase().replaceAll("-", "−").split("e");
  return `<mn>${digits}</mn>${power ? sign("×") + tag("msup", "<mn>10</mn>", `<mn>${power.replace("+", "")}</mn>`) : ""}`;
}

// As it was read, with nothing simplified. `symbols` has the MathML of each name.
function typeset({ kind, parts, text }, symbols = {}) {
  if (kind === "number") return numeral(text);
  if (!parts.length) return symbols[text] ?? `<mi>${text === "pi" ? "π" : text}</mi>`;
  const enclosed = (part, ...kinds) => (kinds.includes(part.kind) ? bracketed : String)(typeset(part, symbols));
  const each = (...kinds) => parts.map(part => enclosed(part, ...kinds)), [first] = parts, MINUS = "<mo>−</mo>";
  const base = () => first.parts.length || /\de/i.test(first.text) ? enclosed(first, first.kind) : enclosed(first);
  switch (kind) {
    case "sum": return each("sum").reduce((a, b) => a + (b.startsWith(MINUS) ? "" : sign("+")) + b);
    case "product": return each("sum", "minus").reduce((a, b) => a + (/^(<msup><mrow>)?<m(n|frac)/.test(b) ? sign("×") : "") + b);
    case "minus": return MINUS + each("sum", "minus");
    case "over": return tag("mfrac", ...each());
    case "power": return tag("msup", base(), enclosed(parts[1]));
    case "factorial": return `${base()}<mo>!</mo>`;
    case "percent": return `${base()}<mi>%</mi>`;
    case "sqrt": return tag("msqrt", ...each());
    case "cbrt": return tag("mroot", ...each(), "<mn>3</mn>");
    case "root": return tag("mroot", ...each().reverse());
  }
  const name = { gamma: "Γ", normcdf: "Φ", norminv: "Φ⁻¹", log10: "log₁₀", log2: "log₂", binom: "C" }[kind] ?? kind;
  return `<mi mathvariant="normal">${name}</mi>${bracketed(each().join("<mo>,</mo>"))}`;
}
