// The report's log viewer, with picks and tops to drag and depths to select.
"use strict";

const HINT = "Drag a magenta line or a top to move it; drag elsewhere to select depths. The wheel moves; Ctrl and the wheel zoom.";
const LEAST_MARGIN = 8; // around a zone, in the unit of depth
const LABEL_REACH = 32; // half a label's width
const LABELLED_HEIGHT = 40; // of the part of a zone in view, in pixels

class PickingLog extends Viewer {
  // `on` has what to do with a moved pick, a moved top and a selected interval.
  constructor(root, on) {
    super(root);
    Object.assign(this, { on, picks: [], selection: [], zone: null });
    this.overlay = new Overlay(root.querySelector(".paper"));
    this.overlay.svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.canvas.dispatchEvent(new WheelEvent("wheel", event));
    }, { passive: false });
    new ResizeObserver(() => this.paint()).observe(root.querySelector(".sheet"));
  }

  // Draw a well. The depths in view stay, unless it is another well.
  update({ log: well, picks, extents }) {
    const isSame = this.panels[0]?.well.well === well.well;
    Object.assign(this, { picks, extents: new Map(extents) });
    this.root.querySelector(".readout").textContent = HINT;
    const panels = [{ well, tracks: well.views.composite, zones: well.zones, depths: well.curves.DEPTH, axis: "DEPTH", shift: 0 }];
    if (isSame) {
      this.panels = panels;
      this.paint();
    } else {
      this.show(panels, ...this.extent());
    }
  }

  clear() {
    this.show([]);
    this.sheet = null;
    this.root.querySelector(".readout").textContent = "";
    this.overlay.redraw(() => {});
  }

  // The depths of the chosen zone, with some rock on either side.
  extent() {
    const [top, base] = this.extents.get(this.zone) ?? [];
    const margin = Math.max(0.12 * (base - top), LEAST_MARGIN);
    return [top - margin, base + margin];
  }

  dragged(top, base) {
    this.on.select([[top, base]]);
  }

  takesWheel() {
    return true;
  }

  paint() {
    const room = this.root.querySelector(".sheet");
    super.paint(room.clientWidth, room.clientHeight, devicePixelRatio);
    this.mark();
  }

  mark() {
    if (!this.sheet) return;
    this.overlay.redraw(() => {
      const { body, placed: [placed] } = this.sheet;
      const level = (depth) => within(down(body, this.range, depth), body.y, body.y + body.height);
      this.markSelection(placed, level);
      for (const pick of this.picks) this.addPick(pick, placed, level);
      for (const zone of placed.panel.zones) this.addTop(zone, placed, level);
    });
  }

  markSelection({ depth, right }, level) {
    const bands = (from, to) => this.selection
      .filter(([top, base]) => base > this.range.top && top < this.range.base)
      .map(([top, base]) => `M${from} ${level(top)}H${to}v${Math.max(1, level(base) - level(top))}H${from}Z`).join("");
    const edge = depth.x + depth.width;
    this.overlay.svg.append(shape("path", { class: "selected", d: bands(edge, right) }), shape("path", { class: "selected edge", d: bands(edge - 5, edge) }));
  }

  // A value of one curve is an upright line through its zone, in the track that has the curve.
  addPick(pick, { columns }, level) {
    const [[curve, value], ...others] = Object.entries(pick.points[0]);
    const isCurve = (item) => item.kind === "line" && [curve, `net ${curve}`].includes(item.curves[0]);
    const column = columns.find(({ track }) => track.items.some(isCurve));
    if (others.length || !column) return;
    const scale = column.track.items.find(isCurve);
    const spans = pick.depths.map((ends) => ends.map(level)).filter(([top, base]) => base - top > 3);
    if (!spans.length) return;
    const start = across(column, placer(scale)(value));
    const place = (dx) => within(start + dx, column.x, column.x + column.width);
    const reading = (dx) => (dx ? valueAt(scale, (place(dx) - column.x) / column.width) : value);
    const [top, base] = spans.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
    const label = (dx) => {
      const y = top + (pick.name === "gr_shale" ? 28 : 14);
      return caption(within(place(dx), column.x + LABEL_REACH, column.x + column.width - LABEL_REACH), y, `${pick.label} ${dx ? rough(reading(dx)) : digits(value)}`, "middle");
    };
    const isChosen = pick.zone === this.zone;
    this.overlay.handle({
      name: `${pick.name} in ${pick.zone}`,
      title: `${pick.label} ${digits(value)} in ${pick.zone}`,
      style: `sideways ${isChosen ? "" : "other"}`,
      parts: (dx) => [
        ...spans.flatMap(([from, to]) => stroke(place(dx), from, place(dx), to)),
        ...(dx || (isChosen && base - top > LABELLED_HEIGHT) ? [label(dx)] : []),
      ],
      drop: (dx) => Math.abs(dx) >= LEAST_DRAG && this.on.pick(pick, [{ [curve]: reading(dx) }]),
    });
  }

  addTop(zone, { panel, depth, right }, level) {
    const [top] = zone.DEPTH;
    if (top < this.range.top || top > this.range.base) return;
    const y = (dy) => level(this.depthAt(level(top) + dy));
    const left = depth.x + depth.width;
    this.overlay.handle({
      name: `top of ${zone.name}`,
      title: `Top of ${zone.name}, ${top.toFixed(2)}`,
      style: "top",
      parts: (_, dy) => [
        ...stroke(left, y(dy), right, y(dy)),
        shape("rect", { x: left + 3, y: y(dy) - 3, width: 16, height: 6, rx: 3, class: "knob" }),
        ...(dy ? [caption(left + 26, y(dy) - 6, `${zone.name} ${this.depthAt(y(dy)).toFixed(1)}`)] : []),
      ],
      drop: (_, dy) => Math.abs(dy) >= LEAST_DRAG && this.on.top(panel.well.well, zone, this.depthAt(y(dy))),
    });
  }
}
