// A question's options as buttons, each with its reply. Slides have no record, and so remember nothing.

BOXES.question = (box, { name, options, texts }) => {
  const reply = replyBox(), footer = make("div", { className: "buttons", hidden: true }, button("Start again", () => choose(-1)));
  const buttons = options.map((_, i) => make("button", { innerHTML: inline(texts[i]), ariaPressed: "false", onclick: () => choose(i) }));
  function show(chosen) {
    buttons.forEach((node, i) => node.ariaPressed = String(i === chosen));
    write(reply, chosen < 0 ? "" : texts[options.length + chosen]);
    footer.hidden = chosen < 0 || !BOXES.record;
  }
  function choose(chosen) {
    const { entry, slip } = options[chosen] ?? {};
    const news = entry && { result: slip ? "missed" : "solved", slip, box: { seed: null, entries: [entry], done: [], ended: "" } };
    if (BOXES.record) keep({ name, place: "", ...news });
    show(chosen);
  }
  const printed = [...box.children].findLast(part => part.textContent.startsWith("(a) "));
  printed.classList.add("on-paper");
  printed.after(make("div", { className: "on-screen" }, make("div", { className: "options" }, ...buttons), reply, footer));
  if (BOXES.record) onRecordLoaded(() => show(options.findIndex(x => workOn(name).boxes[""]?.entries.includes(x.entry))));
};
