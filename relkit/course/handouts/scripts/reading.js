// From an entry to the numbers that it may mean, in the unit asked for. This follows reading.py and units.py.

// What `action` returns, or else the Unreadable that it throws.
function tried(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  }
}

const rounded = (x, digits) => Number(x.toPrecision(digits));
const unitWords = unit => rewrite(unit.toLowerCase(), RULES.SPELLING).match(new RegExp(RULES.WORD, "g")) ?? [];

// A unit's multiple, its size in hours, and the power of each thing that it counts.
function measure(words, idle) {
  let multiple = 1, hours = 1, sign = 1;
  const powers = new Map();
  for (const word of words) {
    const isTime = Object.hasOwn(RULES.HOURS, word), thing = isTime ? "hour" : word;
    if (word === "per") sign = -1;
    else if (Object.hasOwn(RULES.MULTIPLES, word) && (sign < 0 || !powers.size)) multiple *= RULES.MULTIPLES[word] ** sign;
    else if (isTime || !idle.includes(word)) {
      if (isTime) hours *= RULES.HOURS[word] ** sign;
      powers.set(thing, (powers.get(thing) ?? 0) + sign);
    }
  }
  return { multiple, hours, powers: [...powers].sort().join(), isTimed: powers.has("hour") };
}

function conversion(typed, { unit, idle, yearly }) {
  const lessTheYear = x => x.length > 2 && x.at(-2) === "per" && RULES.HOURS[x.at(-1)] === 8760 ? x.slice(0, -2) : x;
  const pair = [typed, unit].map(unitWords);
  for (const words of yearly ? [pair, pair.map(lessTheYear)] : [pair]) {
    const [have, want] = words.map(x => measure(x, idle));
    if (have.powers === want.powers) return have.multiple * have.hours / (want.multiple * want.hours);
    if (!have.powers && (have.multiple > 1 || !want.isTimed && want.multiple === 1))
      return want.multiple >= 1 ? have.multiple / want.multiple : null;
  }
  return null;
}

function readArithmetic(text) {
  const [decimal, grouped] = RULES.COMMAS.map(commas => rewrite(text, commas));
  const spellings = grouped === text || /\d,\d/.test(grouped) ? [decimal] : /\.\d+\./.test(decimal) ? [grouped] : [decimal, grouped];
  return spellings.flatMap(spelling => read(spelling).map(({ expression, ambiguities }) => ({
    value: rounded(valueOf(expression), 15),
    shown: matchesWhole(RULES.BARE, spelling) ? "" : typeset(expression),
    ambiguities,
    factor: 1,
  })));
}

function readText(typed, part) {
  const text = rewrite(lastSide(rewrite(plainCharacters(typed), part.limit)), RULES.NUMERAL);
  if (text.endsWith("%") && !part.percent) throw new Unreadable(`This answer is not a percentage: enter ${part.wanted}.`);
  const whole = tried(() => readArithmetic(text));
  if (Array.isArray(whole)) return whole;
  for (const match of [...text.matchAll(/[\d)\]}.%!] ?/g)].slice(-12)) {
    const end = match.index + match[0].length, unit = matchesWhole(RULES.UNIT, text.slice(end))?.[1];
    const numbers = unit && tried(() => readArithmetic(text.slice(0, end).trim()));
    if (!Array.isArray(numbers)) continue;
    const factor = conversion(unit, part), name = `<mtext>&nbsp;${escaped(unit.replace(/[(){}^]/g, ""))}</mtext>`;
    if (factor === null) throw new Unreadable(`${quoted(unit)} is not a unit that fits here: enter ${part.wanted}.`);
    return factor === 1 ? numbers
      : numbers.map(x => ({ ...x, value: x.value * factor, shown: (x.shown || numeral(String(x.value))) + name, factor }));
  }
  if (whole.message.startsWith("I could not read") || whole.message === RULES.TOO_DEEP) throw whole;
  throw new Unreadable(`I could not read ${quoted(typed)} as a number: try a form ${RULES.EXAMPLES}, or a calculation.`);
}

function readings(typed, part) {
  const numbers = readText(typed, part).filter(x => Number.isFinite(x.value));
  if (!numbers.length) throw new Unreadable("That is not a finite number: look for a division by zero or a very large power.");
  return numbers.filter((x, i) => numbers.findIndex(y => rounded(y.value, 12) === rounded(x.value, 12)) === i);
}
