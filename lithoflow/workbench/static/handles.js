// Lines and points that lie over a log or a plot, and can be dragged.
"use strict";

const LEAST_DRAG = 2; // pixels; less is a click

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const within = (value, low, high) => Math.min(Math.max(value, low), high);
const rough = (value) => String(Number(value.toPrecision(3)));
const caption = (x, y, text, anchor = "start") => shape("text", { x, y, "text-anchor": anchor }, text);
const knob = (x, y) => [shape("circle", { cx: x, cy: y, r: 12, class: "reach" }), shape("circle", { cx: x, cy: y, r: 5.5, class: "knob" })];
const stroke = (x1, y1, x2, y2) => ["reach", "line"].map((kind) => shape("line", { x1, y1, x2, y2, class: kind }));

class Overlay {
  constructor(parent) {
    this.svg = shape("svg", { class: "overlay" });
    parent.append(this.svg);
  }

  // Draw anew. During a drag that waits, so that an answer does not take the handle from the hand.
  redraw(draw = this.draw) {
    this.draw = draw;
    if (this.isHeld) return;
    this.svg.replaceChildren();
    draw();
  }

  // `parts(dx, dy)` gives a handle's shapes when it is moved so far, and `drop(dx, dy)` ends a drag.
  handle({ name, title, style, parts, drop }) {
    const group = shape("g", { class: `handle ${style}`, "data-name": name });
    const show = (dx, dy) => group.replaceChildren(shape("title", {}, title), ...parts(dx, dy));
    show(0, 0);
    this.svg.append(group);
    group.addEventListener("pointerdown", (start) => {
      if (start.button !== 0) return;
      start.preventDefault();
      document.activeElement.blur();
      const listening = new AbortController();
      const listen = (type, action) => addEventListener(type, action, { signal: listening.signal });
      const moved = (event) => [event.clientX - start.clientX, event.clientY - start.clientY];
      const end = (offset) => {
        listening.abort();
        this.isHeld = false;
        group.classList.remove("held");
        if (!offset || drop(...offset) === false) this.redraw();
      };
      this.isHeld = true;
      group.classList.add("held");
      group.setPointerCapture(start.pointerId);
      listen("pointermove", (event) => show(...moved(event)));
      listen("pointerup", (event) => end(moved(event)));
      listen("pointercancel", () => end(null));
      listen("keydown", (event) => event.key === "Escape" && end(null));
    });
  }
}
