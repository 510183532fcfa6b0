// What the reader has answered, kept by the browser in the format of the notebook's file (record.py).

const FILE = "relkit-progress.json", VERSION = 2;
const STORE = `relkit-progress ${new URL(".", location.href).pathname}`;  // one for each folder
const recordViews = [];
let unsaved = null;  // the record as text, once the browser has refused to keep it

const newWork = () => ({ result: "", first: "", first_date: "", date: "", slips: [], boxes: {} });
const workOn = name => currentRecord().get(name) ?? newWork();

// The work by name, from a file of either version.
function parseRecord(text) {
  const { version, results, work = {} } = JSON.parse(text);
  if (version > VERSION) throw new RangeError();
  const isTable = x => x?.constructor === Object, areTexts = list => list.every(x => typeof x === "string");
  const record = new Map(Object.keys({ ...results, ...work }).map(name => {
    const { first = "", first_date = "", date = "", slips = [], boxes = {} } = work[name] ?? { first: "unknown" };
    const whole = Object.entries(boxes).map(([place, { seed = null, entries = [], done = [], ended = "" }]) => {
      const isSeed = seed === null || Number.isInteger(seed) || typeof seed === "string";
      if (!isSeed || !areTexts(entries) || !areTexts([ended]) || done.length && done.length !== entries.length) throw new TypeError();
      return [place, { seed, entries, done: done.map(Boolean), ended }];
    });
    if (!areTexts(slips) || !areTexts([first, first_date, date])) throw new TypeError();
    return [name, { result: results[name] ?? "", first, first_date, date, slips, boxes: Object.fromEntries(whole) }];
  }));
  if (![1, 2].includes(version) || !isTable(results) || !Object.values(results).every(x => ["solved", "missed"].includes(x)))
    throw new TypeError();
  return record;
}

function recordAsText(record) {
  const names = [...record.keys()].sort();
  const results = Object.fromEntries(names.map(name => [name, record.get(name).result]).filter(([, result]) => result));
  const work = Object.fromEntries(names.map(name => [name, { ...record.get(name), result: undefined }]));
  return `${JSON.stringify({ version: VERSION, results, work }, null, 1)}\n`;
}

// Read afresh each time, since another tab may have added to it. One that cannot be read is left as it is.
function currentRecord() {
  try {
    const text = unsaved ?? localStorage.getItem(STORE);
    return text ? parseRecord(text) : new Map();
  } catch {
    cannotKeep(new Map());
    return new Map();
  }
}

function store(record) {
  try {
    if (unsaved === null) return localStorage.setItem(STORE, recordAsText(record));
  } catch {
    // Storage is full or forbidden.
  }
  cannotKeep(record);
}

function cannotKeep(record) {
  if (unsaved === null) {
    document.querySelector("main > header")?.after(make("p", { className: "reply", role: "alert" },
      "This browser cannot keep your answers. They are still marked. To keep them, press “Save my record” at the end of the page."));
  }
  unsaved = recordAsText(record);
}

// Note a try. With no `box`, its place is emptied.
function keep({ name, result = "", slip, place, box }) {
  const record = currentRecord(), work = record.get(name) ?? newWork(), old = work.boxes[place];
  const date = new Date().toISOString().replace("Z", "+00:00");
  Object.assign(work, { result: result || work.result, first: work.first || result });
  if (result || box?.entries.some(Boolean)) Object.assign(work, { first_date: work.first_date || date, date });
  if (slip && !work.slips.includes(slip)) work.slips.push(slip);
  if (box?.done.length && old?.seed === box.seed && old.entries.length === box.entries.length) {  // steps from another tab stay
    const latest = box.entries.map(entry => entry ? box : old);
    box = { ...box, entries: latest.map((x, i) => x.entries[i]), done: latest.map((x, i) => x.done[i] ?? false) };
  }
  work.boxes[place] = box;
  store(record.set(name, work));
}

// The first try comes from the record that began earlier, and the rest from the one that went on later.
function merged(ours, theirs) {
  if (!ours) return theirs;
  const [older, newer] = theirs.date > ours.date ? [ours, theirs] : [theirs, ours];
  const [{ first, first_date }] = [ours, theirs].sort((a, b) => !a.first - !b.first || a.first_date.localeCompare(b.first_date));
  const slips = [...new Set([...older.slips, ...newer.slips])];
  return { ...newer, result: newer.result || older.result, first, first_date, slips, boxes: { ...older.boxes, ...newer.boxes } };
}

function onRecordLoaded(show) {
  recordViews.push(show);
  show();
}

BOXES.record = box => {
  const reply = replyBox(), picker = make("input", { type: "file", accept: ".json,application/json", hidden: true, onchange: load });
  function save() {
    const file = new Blob([recordAsText(currentRecord())], { type: "application/json" });
    make("a", { href: URL.createObjectURL(file), download: FILE }).click();
  }
  async function load() {
    try {
      const loaded = parseRecord(await picker.files[0].text()), record = currentRecord();
      for (const [name, work] of loaded) record.set(name, merged(record.get(name), work));
      store(record);
      reply.textContent = "That record is now added to your work here.";
    } catch (error) {
      const why = error instanceof RangeError ? "comes from a newer version of the course" : "is not a progress record";
      reply.textContent = `That file ${why}, so nothing was changed.`;
    }
    picker.value = "";
    for (const show of recordViews) show();
  }
  const isApart = location.protocol === "file:" && navigator.userAgent.includes("Firefox");
  const about = `Your answers stay in this browser, and are sent nowhere. Save them as ${FILE} to hand them in, ` +
    "or to go on with another device or in the notebooks." +
    (isApart ? " From a folder, Firefox keeps each page's answers apart: load their saved records on one page to join them." : "");
  const buttons = make("div", { className: "buttons" }, button("Save my record", save), button("Load a record", () => picker.click()));
  box.append(make("p", { className: "note" }, about), buttons, picker, reply);
  store(currentRecord());  // to find out now whether it can be kept
};
