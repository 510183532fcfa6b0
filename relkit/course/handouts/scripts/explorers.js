// Pictures, and explorers that show frames drawn in advance (frames.py).

const narrow = matchMedia("screen and (max-width: 40rem)");

// On a phone, panels that stood side by side are stacked: each is a window on the same picture.
function stacked(markup, [[, , width], ...panels]) {
  if (!narrow.matches || panels.length < 2) return `<div class="panel" style="--width: ${width}px">${markup}</div>`;
  return panels.map(([x, y, w, h], i) =>
    `<div class="panel" style="--width: ${w}px" aria-hidden="${i > 0}"><div style="aspect-ratio: ${w} / ${h}">` +
    `<div style="width: ${100 * width / w}%; margin: ${-100 * y / w}% 0 0 ${-100 * x / w}%">${markup}</div></div></div>`,
  ).join("");
}

BOXES.picture = (box, { panels }) => {
  const markup = box.innerHTML, show = () => box.innerHTML = stacked(markup, panels);
  narrow.addEventListener("change", show);
  show();
};

BOXES.explorer = (box, { controls, pieces, frames }) => {
  const drawing = make("div", { className: "relkit-picture" });
  const numbers = make("div", { className: "numbers", role: "status" });
  const rows = controls.map(({ label, kind, texts }) => {
    const input = kind === "menu" ? make("select", {}, ...texts.map((text, at) => new Option(text, at)))
      : make("input", { type: kind, min: 0, max: texts.length - 1 });
    Object.assign(input, { ariaLabel: label, oninput: show, disabled: texts.length < 2 });
    return make("label", {}, make("span", {}, label), input, make("span", { className: "value" }));
  });
  function show() {
    const frame = frames[controls.reduce((place, { kind, texts }, i) => {
      const [, input, value] = rows[i].children, stop = Number(kind === "checkbox" ? input.checked : input.value);
      if (kind === "range") input.ariaValueText = value.textContent = texts[stop];
      return place * texts.length + stop;
    }, 0)];
    drawing.classList.toggle("stale", "error" in frame);
    if (frame.error) return numbers.replaceChildren(frame.error);
    drawing.innerHTML = stacked(frame.svg.map(piece => pieces[piece]).join(""), frame.panels);
    numbers.innerHTML = frame.numbers
      .map(([label, value]) => `<span class="number">${escaped(label)}: <strong>${escaped(value)}</strong></span>`).join(" ");
  }
  function reset() {
    controls.forEach(({ start }, i) => Object.assign(rows[i].children[1], { value: start, checked: start > 0 }));
    show();
  }
  const fewer = controls.some(control => control.thinned) ? "The sliders have fewer stops here than in the notebook." : "";
  const note = make("div", { className: "note on-screen" }, make("span", {}, fewer), button("Reset", reset));
  box.replaceChildren(make("div", { className: "controls" }, ...rows), drawing, numbers, note);
  narrow.addEventListener("change", show);
  reset();
};
