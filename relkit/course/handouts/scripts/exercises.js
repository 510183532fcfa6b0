// An exercise's box, which behaves as the notebook's does (attempts.py, boxes.py).

BOXES.exercise = (box, data) => {
  const { name, sets, texts } = data, [usual] = sets, place = String(usual.seed ?? "");
  const printed = make("div", { className: "on-paper" }, ...[...box.children].slice(1));
  const statement = make("div"), fields = make("div"), help = replyBox();
  let problem, entries, marks, ended, hinted, solution;
  const isDone = step => marks[step]?.kind === "right";

  function note(result = "", slip = "") {
    keep({ name, result, slip, place, box: { seed: problem.seed, entries, done: entries.map((_, i) => isDone(i)), ended } });
  }
  function stepBox(part, step) {
    const isLast = step === problem.parts.length - 1, reply = replyBox();
    const input = make("input", {
      value: entries[step], placeholder: part.placeholder, ariaLabel: problem.parts.length > 1 ? `Step ${step + 1}` : "Answer",
      autocomplete: "off", autocapitalize: "off", spellcheck: false,
    });
    input.setAttribute("autocorrect", "off");
    function show(mark) {
      const isRight = mark.kind === "right", opening = RULES.OPENINGS[isRight && !isLast ? "step" : mark.kind];
      const copied = isRight && isLast && ended === "shown" ? `<p>${prose(RULES.AFTER_SOLUTION)}</p>` : "";
      write(reply, [prose(opening), mark.reading, inline(mark.remark), copied].filter(Boolean).join(" "));
      form.classList.toggle("relkit-done", isRight);
    }
    function check(event) {
      event.preventDefault();
      if (["", "...", "…"].includes(input.value.trim())) {
        form.classList.remove("relkit-done");
        return write(reply, "<em>Not answered yet: type your answer in the box, or ask for a hint.</em>");
      }
      const mark = markStep(input.value, step, problem.parts, marks, data);
      if (mark.kind !== "unreadable") {
        [entries[step], marks[step]] = [input.value, mark];
        const result = ended ? "" : mark.kind === "right" && isLast ? "solved" : RULES.MISSES.includes(mark.kind) ? "missed" : "";
        if (result === "solved") ended = result;
        note(result, result && mark.slip);
      }
      show(mark);
    }
    const form = make("form", { onsubmit: check }, input, make("button", { className: "primary" }, "Check"));
    const options = (part.options ?? []).map(option => make("button", {
      innerHTML: inline(texts[option.label]),
      onclick(event) { input.value = option.name; check(event); },
    }));
    if (marks[step]) show(marks[step]);
    const words = make("div", { innerHTML: texts[part.ask] });
    return make("div", { className: "step" }, words, make("div", { className: "buttons" }, ...options), form, reply);
  }
  function showHelp(more = "") {
    write(help, [...problem.hints.slice(0, hinted).map(hint => texts[hint]), more, solution ? texts[problem.solution] : ""].join(""));
  }
  function begin(set, saved) {
    [problem, marks, hinted, solution] = [set, [], 0, data.isKey];
    [entries, ended] = [saved?.entries ?? set.parts.map(() => ""), saved?.ended ?? ""];
    entries.forEach((entry, step) => marks[step] = entry ? markStep(entry, step, set.parts, marks, data) : null);
    const notes = [
      set !== usual && `New numbers, seed ${set.seed}.`,
      set.needsNotebook && "You need the notebook to work this one out, but you can check your answer here.",
      set.digits,
    ];
    statement.innerHTML = `${texts[set.statement]}<p><em>${notes.filter(Boolean).join(" ")}</em></p>`;
    fields.replaceChildren(...set.parts.map(stepBox));
    showHelp();
    fitEquations(box);
  }
  function restart(set) {
    keep({ name, place });
    begin(set);
    if (set !== usual) note();
    if (box.getBoundingClientRect().top < 0) box.scrollIntoView();
  }
  function hint() {
    const count = problem.hints.length, noMore = hinted === count;
    const due = Math.min(entries.findLastIndex((_, step) => isDone(step)) + 1, entries.length - 1);
    hinted = Math.min(Math.max(hinted, due) + 1, count);
    showHelp(noMore ? "<p><strong>No more hints.</strong> Solution shows the working.</p>" : "");
  }
  function giveUp() {
    if (!ended) {
      ended = problem === usual && workOn(name).result === "solved" ? "solved" : "shown";
      if (ended === "shown") note("missed");
    }
    solution = true;
    showHelp();
  }
  // The record may come from a notebook, with numbers that this page does not have.
  function restore() {
    const saved = workOn(name).boxes[place];
    const set = saved && sets.find(x => String(x.seed) === String(saved.seed) && x.parts.length === saved.entries.length);
    set ? begin(set, saved) : begin(usual);
  }
  const newNumbers = button("New numbers", () => restart(sets[sets.indexOf(problem) + 1] ?? sets[sets.length > 2 ? 1 : 0]));
  const buttons = make("div", { className: "buttons" }, button("Hint", hint), button("Solution", giveUp),
    ...sets.length > 1 ? [newNumbers] : [], button("Start again", () => restart(usual)));
  box.append(printed, make("div", { className: "on-screen" }, statement, fields, buttons, help));
  onRecordLoaded(restore);
};
