// Brings a page's questions, exercises and explorers to life, from the data in each one's data-live.
"use strict";

function make(name, properties = {}, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}
const replyBox = () => make("div", { className: "reply", role: "status" });

function question(box, { texts }) {
  const count = texts.length / 2, reply = replyBox();
  const buttons = texts.slice(0, count).map((text, i) => make("button", {
    innerHTML: text.replace(/<\/?p>/g, ""),
    ariaPressed: "false",
    onclick() {
      for (const button of buttons) button.ariaPressed = String(button === this);
      reply.innerHTML = texts[count + i];
    },
  }));
  const printed = [...box.children].findLast(part => part.textContent.startsWith("(a) "));
  printed.classList.add("on-paper");
  printed.after(make("div", { className: "options on-screen" }, ...buttons, reply));
}

// Exercises

// A comma may mark decimals or thousands, so 1,250 has two spellings.
function spellings(digits) {
  digits = digits.replace(/[ ']/g, "");
  if (/^[-+]?[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})$/.test(digits)) digits = digits.replaceAll(".", "");
  const grouped = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits);
  return [digits.replace(",", "."), ...(grouped ? [digits.replaceAll(",", "")] : [])];
}

// The value of a number left as its working. NaN if it cannot be read, or could be read two ways, as 1/2(3).
function workedOut(text) {
  const tokens = text.replace(/(?<=\d),(?=\d)/g, ".").match(/[\d.]+(?:e[-+]?\d+)?|[a-z]+|\S/g) ?? [];
  const take = token => tokens[0] === token && tokens.shift();
  const functions = new Map([["exp", Math.exp], ["ln", Math.log], ["sqrt", Math.sqrt], ["√", Math.sqrt]]);
  let juxtaposable;
  function atom() {
    if (functions.has(tokens[0])) return functions.get(tokens.shift())(atom());
    if (!take("(")) return take("e") ? Math.E : Number(tokens.shift());
    const inner = sum();
    return take(")") ? inner : NaN;
  }
  function power() {
    if (take("-")) return -power();
    const value = atom(), raised = take("^"), bracketed = tokens[0] === "(";
    const result = raised ? value ** power() : value;
    juxtaposable = !raised || bracketed;
    return result;
  }
  function product() {
    for (let value = power(); ; ) {
      if (take("*")) value *= power();
      else if (take("/")) [value, juxtaposable] = [value / power(), false];
      else if (juxtaposable && /^[a-z(√]/.test(tokens[0] ?? "")) value *= power();
      else return value;
    }
  }
  function sum() {
    let value = product();
    while (take("+") || tokens[0] === "-") value += product();
    return value;
  }
  const value = sum();
  return tokens.length || /(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)/.test(text) ? NaN : value;
}

// The numbers that an entry may mean, in the part's unit.
function readings(text, part) {
  text = text.replace(/\*\*/g, "^").replace(/[×·]|(?<=[\d) ])x(?=[\d( ])/g, "*").replace(/[[{]/g, "(").replace(/[\]}]/g, ")")
    .replace(/(?<=\d) ?\* ?10\^(?:([-+]?\d+)(?![\d.,])|\(([-+]?\d+)\))/g, "e$1$2").replace(/ ?per ?cent$/, "%");
  return Object.entries({ ...part.units, ...(part.percent && { "%": 0.01 }) })
    .filter(([unit]) => text.endsWith(unit))
    .flatMap(([unit, factor]) => {
      const before = text.slice(0, text.length - unit.length).trim();
      const [, digits, power] = before.match(/^([-+]?[\d.,](?:[\d.,]|[ '](?=\d{3}))*)(e[-+]?\d+|)$/) ?? [];
      const values = digits ? spellings(digits).map(x => Number(x + power)) : unit === "%" ? [] : [workedOut(before)];
      return values.map(x => Number((x * factor).toPrecision(15)));
    })
    .filter(Number.isFinite);
}

function markOf(text, part, texts) {
  const word = Object.keys(part.words).find(word => ` ${text}`.includes(` ${word}`));
  let numbers = readings(text, part);
  if (word && !numbers.length) numbers = readings(text.replace(word, "").match(/[\d.]*\d[^()]*/)?.[0].trim() ?? "", part);
  if (word && !numbers.length) return { kind: "half", remark: texts[part.words[word]] };
  if (!numbers.length) {
    const remark = /%$/.test(text) && !part.percent ? "This answer is not a percentage." :
      "I could not read that. Give a number such as 0.25 or 3.4e-4, in the unit asked for, or its working with brackets, such as e^(-1/3).";
    return { kind: "unreadable", remark };
  }
  const marks = numbers.map(x => {
    const row = part.rows.findLast(([edge]) => edge <= x) ?? part.rows[0];
    const [kind, remark] = row[x === row[0] ? 1 : Number.isInteger(x) && row[3] ? 3 : 2];
    const plain = numbers.length === 1 && Number(text.replace(",", ".")) === x;
    return { kind, remark: texts[remark], reading: plain ? "" : `I read your entry as ${Number(x.toPrecision(9))}.` };
  });
  const rank = mark => ["right", "mistake", "close", "wrong"].indexOf(mark.kind);
  return marks.sort((a, b) => rank(a) - rank(b))[0];
}

function exercise(box, { parts, hints, openings, texts }) {
  const last = parts.length - 1, reply = replyBox(), help = replyBox();
  const name = make("span"), input = make("input", { autocomplete: "off", autocapitalize: "off", spellcheck: false });
  let due = 0, hinted = 0;
  const inline = html => html.replace(/^<p>(.*?)<\/p>/s, "$1");

  function moveTo(step) {  // a step that is a formula is passed over
    due = parts.findIndex((part, i) => part && i >= step);
    name.textContent = last ? `Step ${due + 1}` : "Answer";
  }
  // As in the notebook, any step is taken at any time, and the one that is due gets the first say.
  function judge(text) {
    const marks = parts.map(part => part && markOf(text, part, texts));
    const right = [last, due, ...marks.keys()].find(i => marks[i]?.kind === "right");
    if (right === last) return moveTo(last), marks[last];
    if (right !== undefined) {
      moveTo(Math.max(due, right + 1));
      input.value = "";
      const remark = `That is step ${right + 1}. Step ${due + 1}: ${inline(texts[parts[due].ask])}`;
      return { ...marks[right], kind: "step", remark };
    }
    if (["wrong", "unreadable"].includes(marks[due].kind) && ["mistake", "close"].includes(marks[last].kind))
      return { ...marks[last], remark: `As the last step: ${inline(marks[last].remark)}` };
    return marks[due];
  }
  function submit(event) {
    event.preventDefault();
    const text = input.value.replace(/[⁺⁻⁰¹²³⁴-⁹]+/g, "^$&").normalize("NFKC").toLowerCase()
      .replace(/[−–]/g, "-").replace(/\s+/g, " ").replace(/^.*[=≈]|\.$/g, "").trim();
    if (!text) return reply.replaceChildren("Type your answer in the box first.");
    const { kind, reading = "", remark } = judge(text);
    reply.innerHTML = [inline(texts[openings[kind]]), reading, inline(remark)].join(" ");
  }
  function hint() {
    if (hinted === hints.length) reply.replaceChildren("There are no more hints. The notebook shows the working.");
    hinted = Math.min(Math.max(hinted, due) + 1, hints.length);
    help.innerHTML = hints.slice(0, hinted).map(i => texts[i]).join("");
  }

  const form = make("form", { onsubmit: submit });
  if (parts[last]) {
    moveTo(0);
    form.append(make("label", {}, name, input), make("button", { className: "primary" }, "Check"));
  } else form.append(make("span", { className: "note" }, "A formula is marked only in the notebook."));
  form.append(make("button", { type: "button", onclick: hint }, "Hint"));
  box.append(make("div", { className: "on-screen" }, form, reply, help));
}

// Pictures and explorers

const narrow = matchMedia("screen and (max-width: 40rem)");
const escaped = text => make("p", {}, text).innerHTML;

// On a phone, panels that stood side by side are stacked: each is a window on the same picture.
function stacked(markup, [[, , width], ...panels]) {
  if (!narrow.matches || panels.length < 2) return `<div class="panel" style="--width: ${width}px">${markup}</div>`;
  return panels.map(([x, y, w, h], i) =>
    `<div class="panel" style="--width: ${w}px" aria-hidden="${i > 0}"><div style="aspect-ratio: ${w} / ${h}">` +
    `<div style="width: ${100 * width / w}%; margin: ${-100 * y / w}% 0 0 ${-100 * x / w}%">${markup}</div></div></div>`,
  ).join("");
}

function picture(box, { panels }) {
  const markup = box.innerHTML, show = () => box.innerHTML = stacked(markup, panels);
  narrow.addEventListener("change", show);
  show();
}

function coarseness(controls) {
  const thinned = controls.filter(control => control.thinned).map(control => `“${control.label}”`);
  const which = thinned.length === controls.length && thinned.length > 1 ? "each slider" : thinned.join(" and ");
  const notes = which ? [`there are fewer stops on ${which}`] : [];
  if (controls.length > 1 && !controls[0].coarse.length)
    notes.push("one control moves at a time, and the others go back to their start");
  else if (controls.length > 1 && controls.some(control => control.coarse.length < control.fine.length))
    notes.push("once a second control is moved, the sliders jump to the nearest of a few stops");
  return notes.length ? `Coarser than in the notebook: ${notes.join("; ")}.` : "";
}

async function explorer(box, { controls, frames: packed }) {
  const bytes = new Blob([Uint8Array.from(atob(packed), letter => letter.charCodeAt(0))]);
  const frames = await new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const start = controls.map(control => control.start);
  const drawing = make("div", { className: "relkit-picture" });
  const numbers = make("div", { className: "numbers", role: "status" });
  let state = start, stepping = false;

  const nearest = (stops, to) => stops.reduce((a, b) => Math.abs(b - to) < Math.abs(a - to) ? b : a);
  function move(i, stop) {
    const wanted = state.with(i, stop), { coarse } = controls[i];
    if (wanted in frames) return wanted;
    if (!coarse.length) return start.with(i, stop);
    // An arrow key must not fall back to where it came from.
    const ahead = stepping ? coarse.filter(other => (other - stop) * (stop - state[i]) >= 0) : coarse;
    return controls.map((control, j) => nearest(j === i ? ahead : control.coarse, wanted[j]));
  }
  const rows = controls.map(({ label, kind, fine, texts }, i) => {
    const input = kind === "menu" ? make("select", {}, ...fine.map((stop, at) => new Option(texts[stop], at)))
      : make("input", { type: kind, min: 0, max: fine.length - 1 });
    input.ariaLabel = label;
    input.onkeydown = () => { stepping = true; };
    input.onpointerdown = () => { stepping = false; };
    input.oninput = () => { state = move(i, fine[kind === "checkbox" ? +input.checked : input.value]); show(); };
    return make("label", {}, make("span", {}, label), input, make("span", { className: "value" }));
  });
  function show() {
    controls.forEach(({ kind, fine, texts }, i) => {
      const [, input, value] = rows[i].children;
      input.value = fine.indexOf(state[i]);
      if (kind === "checkbox") input.checked = state[i];
      if (kind === "range") input.ariaValueText = value.textContent = texts[state[i]];
    });
    const frame = frames[state];
    drawing.classList.toggle("stale", "error" in frame);
    if (frame.error) return numbers.replaceChildren(frame.error);
    drawing.innerHTML = stacked(frame.svg, frame.panels);
    numbers.innerHTML = frame.numbers
      .map(([label, value]) => `<span class="number">${escaped(label)}: <strong>${escaped(value)}</strong></span>`).join(" ");
  }
  const reset = make("button", { onclick() { state = start; show(); } }, "Reset");
  const note = make("div", { className: "note on-screen" }, make("span", {}, coarseness(controls)), reset);
  box.replaceChildren(make("div", { className: "controls" }, ...rows), drawing, numbers, note);
  narrow.addEventListener("change", show);
  show();
}

for (const box of document.querySelectorAll("[data-live]")) {
  const data = JSON.parse(box.dataset.live);
  // Each on its own, so that one that fails stays as it is printed, and the rest still work.
  queueMicrotask(() => ({ question, exercise, picture, explorer })[data.kind](box, data));
}
