// The mark for an entry, from the tables of its step (marking.py). A mark has a `kind`, a `remark` and a
// `reading` in HTML, and the `slip` that goes on the record. `data` has the texts that the tables refer to.

const markWith = (data, kind, text) => ({ kind, remark: data.texts[text], slip: kind === "mistake" ? data.slips[text] : "" });
const says = (kind, markdown) => ({ kind, remark: prose(markdown) });

// The first group with a rule that fits decides. If several mistakes in it do, all are named.
function byRules(data, groups, fits) {
  const fitting = groups.map(group => group.filter(fits).map(rule => rule.slice(-2))).find(found => found.length);
  if (!fitting) return null;
  const causes = [...new Set(fitting.filter(([kind]) => kind === "mistake").map(([, text]) => text))];
  if (fitting[0][0] !== "mistake" || causes.length < 2) return markWith(data, ...fitting[0]);
  const options = causes.map(text => `<li>${inline(data.texts[text])}</li>`).join("");
  return { kind: "mistake", remark: `${prose(RULES.SEVERAL)}<ul>${options}</ul>` };
}

// One mark from those of all the readings. An entry with two readings is never marked wrong.
function settle(all) {
  const math = ({ shown }) => `<math displaystyle="true"><mrow>${shown}</mrow></math>`, right = all.find(x => x.mark.kind === "right");
  if (all.length === 1) return { ...all[0].mark, reading: all[0].shown && `I read your entry as ${math(all[0])}.` };
  if (!right || all.some(x => x.ambiguities.includes("slash")))
    return { ...says("unreadable", RULES.USE_BRACKETS), reading: `That can be read as ${all.slice(0, 4).map(math).join(" or as ")}.` };
  const advice = `It could also be read as ${math(all.find(x => x !== right))}, so brackets would be safer.`;
  return { kind: "right", remark: `${advice} ${inline(right.mark.remark)}`, reading: `I read your entry as ${math(right)}.` };
}

function markQuantity(typed, part, data) {
  const isCount = part.notWhole !== null;
  const all = readings(typed, part).map(number => {
    const { value, factor, shown } = number;
    const isRounded = digits => Math.abs(value / factor / rounded(part.answer / factor, digits) - 1) <= 1e-9;
    const x = !isCount && factor !== 1 && [3, 4, 5, 6, 7, 8, 9].some(isRounded) ? part.answer : value;
    const mark = byRules(data, part.rules, ([low, high]) => low <= x && x <= high)
      ?? markWith(data, "wrong", isCount && x % 1 ? part.notWhole : part.unknown);
    const nines = value > 0.9 && value < 1 ? Math.floor(-Math.log10(1 - value)) : 0;
    const unit = factor === 1 ? "" : `<mtext>&nbsp;${escaped(part.unit)}</mtext>`;
    return { ...number, mark, shown: shown && shown + sign("=") + numeral(String(rounded(value, 6 + nines))) + unit };
  });
  if (all.length === 1 || all.some(x => x.ambiguities.length)) return settle(all);
  // A comma may mark decimals or thousands, and the size of the answer tells which.
  const rank = x => RULES.BEST_FIRST.indexOf(x.mark.kind);
  const distance = x => Math.abs(Math.log(Math.abs(x.value || 1e-300) / Math.abs(part.answer || 1)));
  const [best, ...others] = all.sort((a, b) => rank(a) - rank(b) || distance(a) - distance(b)).map(x => rounded(x.value, 12));
  return { ...all[0].mark, reading: `I read your entry as ${best}, not ${listed(others)}.` };
}

const agree = (a, b) => a.values.every((x, i) => Math.abs(x - b.values[i])
  <= 1e-13 + RULES.EXACT * Math.abs(b.values[i]) + Math.min(a.slack[i] + (b.slack?.[i] ?? 0), RULES.ROUNDED * Math.abs(b.values[i])));
const numbersIn = ({ kind, text, parts }) => kind === "number" ? [text] : parts.flatMap(numbersIn);

// A formula's values at the fixed points, and the slack that the last digits of its decimals leave.
function sampled(expression, points) {
  const values = points.map(point => valueOf(expression, point));
  const nudges = [...new Set(numbersIn(expression))].filter(text => /\D/.test(text)).map(text => {
    const [digits, power = 0] = text.toLowerCase().split("e");
    return { [text]: Number(text) + RULES.LAST_DIGIT * 10 ** (power - (digits.split(".")[1] ?? "").length) };
  });
  const slack = points.map((point, i) => nudges.map(nudge => Math.abs(valueOf(expression, { ...point, ...nudge }) - values[i]))
    .filter(Number.isFinite).reduce((a, b) => a + b, 0));
  return { values, slack, isFinite: values.every(Number.isFinite) };
}

function markFormula(typed, part, data) {
  const symbols = Object.fromEntries(Object.entries(part.typeset)
    .map(([name, text]) => [name, data.texts[text].replace(/<\/?(p|math|semantics)\b[^>]*>/g, "")]));
  const [[[answer]]] = part.rules, all = [];
  function unforeseen(given) {
    if (!given.isFinite) return says("wrong", RULES.NOT_FINITE);
    if (new Set(given.values).size === 1 && new Set(answer.values).size > 1) return says("wrong", RULES.JUST_A_NUMBER);
    const ratio = answer.values[0] && given.values[0] / answer.values[0];
    if (!agree(given, { values: answer.values.map(x => ratio * x) })) return markWith(data, "wrong", part.unknown);
    return given.slack.some(Boolean) && Math.abs(ratio - 1) < 0.02 ? says("close", RULES.FEW_DIGITS) : says("wrong", RULES.FACTOR);
  }
  for (const { expression, ambiguities } of read(typed, part.language)) {
    const given = sampled(expression, part.points);
    if (all.length && (!given.isFinite || all.some(old => agree(given, old)))) continue;
    const mark = byRules(data, part.rules, ([known]) => agree(given, known)) ?? unforeseen(given);
    all.push({ ...given, mark, ambiguities, shown: typeset(expression, symbols) });
  }
  return settle(all);
}

const wordsOf = text => (text.toLowerCase().match(new RegExp(`[\\d${RULES.LETTER}]+(?:\\.\\d+)?`, "g")) ?? [])
  .map(word => word.replace(/(?<=..)s$/, ""));

// The one option that has exactly the entry's words, or failing that, all of them.
function optionMeant(text, { names, idle, options }) {
  const typed = [...new Set(wordsOf(text))].filter(word => !idle.includes(word));
  const holding = names.filter(([words]) => typed.every(word => words.includes(word)));
  const exact = holding.filter(([words]) => words.length === typed.length);
  const found = new Set((exact.length || !typed.length ? exact : holding).map(([, option]) => option));
  return found.size === 1 ? options[[...found][0]] : null;
}

function markChoice(typed, part, data) {
  const option = optionMeant(typed, part);
  if (!option) throw new Unreadable(`Choose one of these: ${part.options.map(x => x.name).join("; ")}.`);
  return markWith(data, option.kind, option.reply);
}

const numberAmongWords = text => text.match(RULES.NUMBER_AMONG_WORDS)?.[0];
const withoutEnd = text => text.replace(/[ ,;)]+$/, "");

function judge(typed, part, data) {
  const marker = { quantity: markQuantity, formula: markFormula, choice: markChoice }[part.kind];
  if (!marker) return says("unreadable", "This kind of answer is marked only in the notebook.");
  const mark = tried(() => marker(typed, part, data));
  if (!(mark instanceof Unreadable)) {
    const forms = RULES.MISSES.includes(mark.kind) && part.kind !== "choice" ? [typed.trim(), lastSide(plainCharacters(typed))] : [];
    const doubt = part.uncertain.find(([pattern]) => forms.some(form => form.match(pattern)));
    return doubt ? markWith(data, "unreadable", doubt[1]) : mark;
  }
  const text = typed.toLowerCase(), number = numberAmongWords(text);
  const named = part.words.filter(([word]) => text.match(`(?<![\\w${RULES.LETTER}])${word.replace(/[^\w]/g, "\\$&")}`));
  if (!named.length) return says("unreadable", mark.message);
  const beside = number && tried(() => marker(withoutEnd(named.reduce((x, [word]) => x.replaceAll(word, ""), number)), part, data));
  return beside?.kind ? beside : markWith(data, "half", named.sort(([a], [b]) => text.indexOf(a) - text.indexOf(b))[0][1]);
}

// The last step's number needs the right choice too, whether it is typed with it or given in `marks`.
function markStep(typed, step, parts, marks, data) {
  const part = parts[step], mark = judge(typed, part, data), number = numberAmongWords(typed);
  if (step < parts.length - 1 || part.kind !== "quantity") return mark;
  const idle = [...wordsOf(part.unit), ..."aerf"];
  const named = wordsOf(typed.replace(/[\d.]+(?:e-?\d+)?/g, " ")).filter(word => !idle.includes(word));
  for (const [i, choice] of parts.entries()) {
    if (choice.kind !== "choice") continue;
    if (number && choice.names.some(([words]) => words.some(word => named.includes(word)))) {
      const option = optionMeant(typed.replaceAll(number, " ").replace(/\b[RFA] ?=/g, ""), choice);
      if (!option) return says("unreadable", RULES.TWO_FIELDS.replace("{}", i + 1));
      return option.kind === "right" ? judge(withoutEnd(number), part, data) : markWith(data, option.kind, option.reply);
    }
    if (RULES.MISSES.includes(marks[i]?.kind) && mark.kind === "right") return says("half", RULES.WRONG_CHOICE.replace("{}", i + 1));
  }
  return mark;
}
