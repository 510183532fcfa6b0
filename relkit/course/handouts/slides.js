// Fits each slide to the screen, and shows them one click at a time.
"use strict";

addEventListener("load", () => {
  const LARGEST = 32, SMALLEST = 24, BARE = 40;  // type sizes in pixels; the last is for equations and tables alone
  const slides = () => [...document.querySelectorAll(".slide")];
  const bodyOf = slide => slide.querySelector(".body");
  const tooTall = body => body.scrollHeight > body.clientHeight + 1;
  const tooWide = body => body.scrollWidth > body.clientWidth + 1;

  function shrink(body, least, overflows = () => tooTall(body) || tooWide(body)) {
    const isBare = [...body.children].every(part => part.matches(".wide, :has(> .wide:only-child)"));
    for (let size = isBare ? BARE : LARGEST; size >= least; size--) {
      Object.assign(body.style, { fontSize: `${size}px`, whiteSpace: size > LARGEST ? "nowrap" : "" });
      if (!overflows(body)) return true;
    }
    return false;
  }
  // What does not fit in readable type goes on to a further slide: whole parts, or else half of a table or list.
  function divide(slide) {
    const body = bodyOf(slide), further = slide.cloneNode(true), rest = bodyOf(further);
    rest.replaceChildren();
    const isLabel = part => part.querySelector("p > strong")?.textContent === part.textContent;
    const fewest = isLabel(body.firstElementChild) ? 2 : 1;  // a label stays with what follows it
    while (body.children.length > fewest && (tooTall(body) || isLabel(body.lastElementChild))) rest.prepend(body.lastElementChild);
    const all = [...body.lastElementChild.querySelectorAll(":scope > li, :scope > table > tbody > tr")];
    if (tooTall(body) && all.length > 1) {
      rest.prepend(body.lastElementChild.cloneNode(true));
      const half = Math.ceil(all.length / 2), list = rest.querySelector("tbody, ol, ul");
      list.replaceChildren(...all.slice(half));
      list.start += half;
    }
    if (!rest.children.length) return false;
    rest.firstElementChild.classList.remove("fragment");
    further.classList.remove("current", "opening");
    slide.after(further);
    return true;
  }
  for (const table of document.querySelectorAll(".body > * > .fragment")) {  // the page has wrapped it
    table.classList.remove("fragment");
    table.parentNode.classList.add("fragment");
  }
  for (const image of document.querySelectorAll(".body > p > img:only-child")) {
    if (image.parentNode.textContent.trim()) continue;
    const width = image.getAttribute("width") ?? (image.naturalWidth || 600);
    const height = zoom => `${Math.min(zoom * width, 1180) * (image.naturalHeight / image.naturalWidth || 1)}px`;
    image.parentNode.classList.add("figure");
    Object.assign(image.parentNode.style, { minHeight: `min(${height(1.45)}, 100%)`, maxHeight: height(2.2) });
  }
  for (let i = 0; i < slides().length; i++) {
    const slide = slides()[i], body = bodyOf(slide);
    slide.classList.add("current");
    while (!shrink(body, SMALLEST, tooTall) && divide(slide));
    shrink(body, 6);
    slide.classList.remove("current");
  }

  // Each click is a slide and a count of its steps. A step is a fragment, or the answer to a question.
  const stepsOf = slide => [...bodyOf(slide).children].flatMap(part => [
    ...(part.matches(".fragment") ? [{ part }] : []),
    ...(part.matches("[data-right]") ? [{ answer: part.querySelectorAll(".options button")[part.dataset.right] }] : []),
  ]);
  const deck = slides(), counter = document.createElement("span");
  let at = 0, taken = 0, speaker = null;

  function show(index, steps = 0) {
    if (!deck[index]) return;
    deck[at].classList.remove("current");
    const slide = deck[at = index], all = stepsOf(slide);
    slide.classList.add("current");
    taken = Math.min(steps, all.length);
    const hidden = all.slice(taken).find(step => step.part)?.part;
    let waiting = false;
    for (const part of bodyOf(slide).children) part.classList.toggle("waiting", waiting ||= part === hidden);
    for (const { answer } of all.slice(taken).filter(step => step.answer)) {
      for (const option of answer.parentNode.querySelectorAll("button")) option.ariaPressed = "false";
      answer.closest(".question").querySelector(".reply").replaceChildren();
    }
    all[taken - 1]?.answer?.click();
    shrink(bodyOf(slide), 6);
    counter.textContent = `${at + 1} / ${deck.length}`;
    history.replaceState(null, "", `#${at + 1}`);
    if (speaker && !speaker.closed) speaker.document.body.innerHTML =
      `<h2>${counter.textContent} · ${slide.firstChild.innerHTML}</h2>${slide.querySelector(".notes").innerHTML}`;
  }
  const next = () => taken < stepsOf(deck[at]).length ? show(at, taken + 1) : show(at + 1);
  const back = () => taken ? show(at, taken - 1) : show(at - 1, Infinity);
  const notes = () => document.body.classList.toggle("with-notes");
  const fullScreen = () => document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();
  function secondWindow() {
    if (!(speaker = open("", "relkit-notes", "width=800,height=600"))) return notes();
    speaker.document.title = "Speaker's notes";
    speaker.document.body.style.font = "22px/1.4 system-ui, sans-serif";
    speaker.onkeydown = press;
    show(at, taken);
  }
  const keys = {
    PageDown: next, ArrowRight: next, ArrowDown: next, " ": next, PageUp: back, ArrowLeft: back, ArrowUp: back,
    Home: () => show(0), End: () => show(deck.length - 1), n: notes, s: secondWindow, f: fullScreen,
  };
  function press(event) {
    const isForControl = /^Arrow/.test(event.key) ? event.target.matches("input, select")
      : event.key === " " && event.target.matches("button, select, [type=checkbox]");
    const action = keys[event.key] ?? keys[event.key.toLowerCase()];
    if (!action || isForControl || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (event.shiftKey && [next, back].includes(action)) show(at + (action === next ? 1 : -1));
    else action();
  }
  addEventListener("keydown", press, true);
  // A control keeps the arrow keys only if it was reached by Tab: some clickers send arrows.
  let pointing = false;
  addEventListener("pointerdown", () => { pointing = true; });
  addEventListener("keydown", () => { pointing = false; });
  addEventListener("change", ({ target }) => pointing && target.blur());
  addEventListener("click", ({ target }) => {
    if (pointing && !target.closest("select")) document.activeElement.blur();
    if (target.closest(".question")) shrink(bodyOf(deck[at]), 6);
  });

  const bar = Object.assign(document.createElement("div"), { className: "bar" });
  const button = (textContent, onclick, ariaLabel = null) =>
    Object.assign(document.createElement("button"), { textContent, onclick, ariaLabel });
  bar.append(button("Notes (N)", notes), button("Notes window (S)", secondWindow), button("Full screen (F)", fullScreen));
  bar.append(button("←", back, "Back"), counter, button("→", next, "Next"));
  document.body.append(bar);
  const scale = () => document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
  const follow = () => show(deck[location.hash.slice(1) - 1] ? location.hash.slice(1) - 1 : at);
  addEventListener("resize", scale);
  addEventListener("hashchange", follow);
  scale();
  follow();
});
