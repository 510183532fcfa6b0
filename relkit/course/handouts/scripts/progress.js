// The index: each lesson's progress, and where to go on, chosen as `rk.progress()` does (revision.py).

BOXES.progress = (box, { lessons }) => {
  const rows = [...document.querySelectorAll(".lessons li")].map(row => row.appendChild(make("small")));
  function show() {
    const record = currentRecord(), isSolved = item => item.result === "solved";
    const items = lessons.flatMap((lesson, place) => lesson.items.map(item => ({ ...newWork(), ...record.get(item.name), ...item, place })));
    const tried = items.filter(item => item.result || item.date).sort((a, b) => a.date.localeCompare(b.date));
    rows.forEach((row, place) => {
      const max = lessons[place].items.length, begun = tried.filter(item => item.place === place), value = begun.filter(isSolved).length;
      row.replaceChildren(...begun.length ? [make("progress", { max, value }), ` ${value} of ${max} solved`] : []);
    });
    const untried = items.filter(item => !tried.includes(item));
    const next = tried.findLast(item => !isSolved(item)) ?? untried.find(item => item.place >= tried.at(-1)?.place) ?? untried[0];
    if (!next) return box.replaceChildren(items.length ? "You have solved everything." : "");
    const { file, name } = lessons[next.place];
    if (!tried.length) return box.replaceChildren(make("strong", {}, "Start: "), make("a", { href: file }, name));
    const link = make("a", { href: `${file}#${encodeURIComponent(next.name)}` }, next.title ? `“${next.title}”` : "a question");
    box.replaceChildren(make("strong", {}, "Next: "), next.result ? "correct " : next.date ? "finish " : "try ", link, `, in ${name}.`);
  }
  onRecordLoaded(show);
  addEventListener("pageshow", show);
  addEventListener("storage", show);
};
