// Zooming, moving, reading and saving a sheet of logs.
"use strict";

const SHORTEST_RANGE = 0.5;
const PRINT_SIZE = [1340, 700];
const PLUG_REACH = 4; // pixels within which a core plug is read out

const digits = (value) => String(Number(value.toPrecision(4)));

// What a panel holds at a depth, as [label, text] pairs.
function readings({ well, tracks, depths, zones, axis }, depth, reach) {
  const sample = nearestSample(depths, depth);
  if (sample < 0) return [];
  const at = (name) => well.curves[name]?.[sample] ?? NaN;
  const pairs = [];
  const add = (label, value, text) => Number.isNaN(value) || pairs.push([label, text(value)]);
  for (const [label, name] of [["MD", "DEPTH"], ["TVD", "TVD"], ["TVDSS", "TVDSS"]]) {
    add(label, at(name), (value) => `${value.toFixed(2)} ${well.unit}`);
  }
  const zone = zones.find((one) => one[axis][0] <= depths[sample] && depths[sample] < one[axis][1]);
  if (zone) pairs.push(["Zone", zone.name]);
  for (const track of tracks) {
    for (const item of track.items) {
      const [name] = item.curves;
      const withUnit = (value) => `${well.thinned && name ? "≈" : ""}${digits(value)} ${item.unit ?? ""}`;
      if (item.kind === "line") add(item.label || name, at(name), withUnit);
      if (item.kind === "flag") add(track.title, at(name), (value) => (value ? "yes" : "no"));
      if (item.kind === "classes") add(name, at(name), (code) => item.key[code][0]);
      if (item.kind === "stack") item.curves.forEach((curve, index) => add(item.key[index][0], at(curve), (value) => value.toFixed(3)));
      if (item.kind === "points") {
        const distances = item.depths.map((plug) => Math.abs(plug - depth));
        const least = distances.reduce((a, b) => Math.min(a, b));
        if (least <= reach) add(item.label, item.values[distances.indexOf(least)], withUnit);
      }
    }
  }
  return pairs;
}

class Viewer {
  constructor(root) {
    this.root = root;
    root.viewer = this;
    this.canvas = root.querySelector("canvas");
    this.cursor = root.querySelector(".cursor");
    this.panels = [];
    this.listenToTools();
    this.listenToPointer();
    addEventListener("resize", () => this.paint());
    addEventListener("beforeprint", () => this.paint(...PRINT_SIZE));
    addEventListener("afterprint", () => this.paint());
  }

  control(name) {
    return this.root.querySelector(`[name=${name}]`);
  }

  remark(text) {
    this.root.querySelector(".remark").textContent = text;
  }

  // Show these panels, at first from `top` to `base` if those are given.
  show(panels, top, base) {
    this.panels = panels;
    this.canvas.hidden = !panels.length;
    if (!panels.length) return;
    const ends = panels.flatMap(({ depths, shift }) => [depths[0] - shift, depths.at(-1) - shift]);
    this.limits = { top: Math.min(...ends), base: Math.max(...ends, ends[0] + SHORTEST_RANGE) };
    this.frame(top, base);
  }

  frame(top, base) {
    const margin = 0.04 * (base - top);
    const [from, to] = [Math.max(top - margin, this.limits.top), Math.min(base + margin, this.limits.base)];
    if (from < to) this.zoom(from, to); else this.zoom(this.limits.top, this.limits.base);
  }

  zoom(top, base) {
    if (!this.panels.length) return;
    const { limits } = this;
    const length = Math.min(Math.max(base - top, SHORTEST_RANGE), limits.base - limits.top);
    const from = Math.min(Math.max(top, limits.top), limits.base - length);
    this.range = { top: from, base: from + length };
    for (const end of ["top", "base"]) this.control(end).value = Number(this.range[end].toFixed(length < 20 ? 2 : 1));
    this.paint();
  }

  scale(factor, about = (this.range.top + this.range.base) / 2) {
    this.zoom(about - factor * (about - this.range.top), about + factor * (this.range.base - about));
  }

  // Move by a share of the depths in view. False at the end of the log.
  move(share) {
    const { top, base } = this.range;
    if (share < 0 ? top <= this.limits.top : base >= this.limits.base - 1e-6) return false;
    this.zoom(top + share * (base - top), base + share * (base - top));
    return true;
  }

  // Two dots to a pixel are enough for print, too.
  paint(width = this.root.clientWidth, height = Math.max(600, innerHeight - 250), dots = Math.max(2, devicePixelRatio)) {
    if (this.panels.length) this.sheet = paintSheet(this.canvas, this.panels, this.range, width, height, Math.ceil(dots));
  }

  save() {
    const names = this.panels.map((panel) => panel.well.well).join(" ");
    this.canvas.toBlob((image) => {
      const download = `${names.replace(/[^\p{L}\p{N}-]+/gu, "_").slice(0, 100)}.png`;
      Object.assign(document.createElement("a"), { href: URL.createObjectURL(image), download }).click();
    });
  }

  listenToTools() {
    const actions = {
      in: () => this.scale(0.5),
      out: () => this.scale(2),
      whole: () => this.scale(1e9),
      save: () => this.save(),
    };
    for (const [name, action] of Object.entries(actions)) {
      this.control(name).addEventListener("click", () => {
        if (this.panels.length) action();
        this.canvas.focus({ preventScroll: true });
      });
    }
    for (const end of ["top", "base"]) {
      this.control(end).addEventListener("change", () => {
        const [top, base] = [this.control("top").valueAsNumber, this.control("base").valueAsNumber];
        if (top < base) this.zoom(top, base);
      });
    }
    const keys = { "+": actions.in, "-": actions.out, ArrowUp: () => this.move(-0.1), ArrowDown: () => this.move(0.1) };
    this.canvas.addEventListener("keydown", (event) => {
      if (event.key in keys && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        keys[event.key]();
      }
    });
    this.canvas.addEventListener("dblclick", actions.whole);
  }

  listenToPointer() {
    const { canvas, cursor } = this;
    const level = (event) => Math.min(Math.max(event.offsetY, this.sheet.body.y), this.sheet.body.y + this.sheet.body.height);
    let start = null;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !this.sheet) return;
      start = level(event);
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!this.sheet) return;
      const y = level(event);
      cursor.hidden = false;
      Object.assign(cursor.style, { top: `${Math.min(y, start ?? y)}px`, height: `${Math.abs(y - (start ?? y))}px` });
      this.readOut(event.offsetX, y);
    });
    canvas.addEventListener("pointerup", (event) => {
      const ends = [start ?? level(event), level(event)].sort((a, b) => a - b);
      if (ends[1] - ends[0] > 5) this.dragged(...ends.map((y) => this.depthAt(y)));
      [start, cursor.hidden] = [null, true];
    });
    for (const name of ["pointerleave", "pointercancel"]) {
      canvas.addEventListener(name, () => { [start, cursor.hidden] = [null, true]; });
    }
    canvas.addEventListener("wheel", (event) => {
      if (!this.sheet || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
      if (event.ctrlKey) this.scale(Math.exp(event.deltaY / 300), this.depthAt(level(event)));
      else if (!this.takesWheel() || !this.move(event.deltaY / this.sheet.body.height)) return;
      event.preventDefault();
      this.readOut(event.offsetX, level(event));
    }, { passive: false });
  }

  dragged(top, base) {
    this.zoom(top, base);
  }

  // The wheel scrolls the page until the log is clicked, and again past the log's end.
  takesWheel() {
    return document.activeElement === this.canvas;
  }

  depthAt(y) {
    const { body } = this.sheet;
    return this.range.top + ((y - body.y) / body.height) * (this.range.base - this.range.top);
  }

  readOut(x, y) {
    const { panel } = this.sheet.placed.findLast((one) => one.left <= x) ?? this.sheet.placed[0];
    const reach = panel.axis === "DEPTH" ? this.depthAt(y + PLUG_REACH) - this.depthAt(y) : -1;
    const pairs = readings(panel, this.depthAt(y) + panel.shift, reach);
    if (this.panels.length > 1) pairs.unshift(["Well", panel.well.well]);
    this.root.querySelector(".readout").replaceChildren(...pairs.map(([label, text]) => {
      const entry = document.createElement("span");
      entry.append(`${label} `, Object.assign(document.createElement("b"), { textContent: text }));
      return entry;
    }));
  }
}
