// What every other script uses. Each adds to BOXES the function that brings its kind of box to life.
const BOXES = {};

function make(name, properties = {}, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}
const button = (label, onclick) => make("button", { type: "button", onclick }, label);
const replyBox = () => make("div", { className: "reply", role: "status" });
const escaped = text => make("p", {}, text).innerHTML;
const inline = html => html.replace(/^<p>(.*?)<\/p>/s, "$1");

// A sentence of Markdown that has no mathematics, as HTML.
const prose = text => escaped(text).replace(/`([^`]*)`|\*\*(.*?)\*\*/g,
  (_, code, bold) => bold ? `<strong>${bold}</strong>` : `<code>${code}</code>`);

function write(node, html) {
  node.innerHTML = html;
  window.fitEquations?.(node);
}

async function unpacked(text) {
  const bytes = new Blob([Uint8Array.from(atob(text), letter => letter.charCodeAt(0))]);
  return new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// Each box on its own, so that one that fails stays as it is printed, and the rest still work.
addEventListener("DOMContentLoaded", async () => {
  await Promise.all([...document.querySelectorAll("[data-live]")].map(async box => {
    try {
      const { live } = box.dataset, data = live.startsWith("{") ? JSON.parse(live) : await unpacked(live);
      BOXES[data.kind](box, data);
      delete box.dataset.live;
    } catch (error) {
      reportError(error);
    }
  }));
  window.fitEquations?.(document.body);
  if (performance.getEntriesByType("navigation")[0]?.type === "navigate") {
    document.querySelector("main :target")?.scrollIntoView();  // the boxes above it have grown
  }
});
