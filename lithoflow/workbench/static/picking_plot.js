// One of the report's plots, with picks to drag and samples to select.
"use strict";

const PLOT_MARGIN = { l: 52, r: 14, t: 24, b: 40 };

// It takes seconds to start, so the first log does not wait for it.
const loadPlotly = () => new Promise((onload, fail) => {
  document.head.append(make("script", { src: `assets/plotly.min.js?token=${TOKEN}`, onload, onerror: () => fail(new Error(STOPPED)) }));
});

class PickingPlot {
  // `on` has what to do with a moved pick and with an outline drawn around samples.
  constructor(root, on) {
    Object.assign(this, { root, on, target: root.querySelector(".plot") });
    this.overlay = new Overlay(root);
    new ResizeObserver(() => this.view && this.update(this.view)).observe(root);
  }

  async update(view) {
    this.view = view;
    if (view.figure) await (this.library ??= loadPlotly());
    if (view !== this.view) return;
    const { target, root } = this;
    tell(root.querySelector(".nothing"), view.figure ? "" : "This well has no samples for this plot.");
    target.hidden = !view.figure;
    if (!view.figure) return this.overlay.redraw(() => {});
    const isNew = !target.layout;
    const data = tracesOf(view.figure.data, view.zone ?? undefined)
      .map((trace) => ({ ...trace, hoverinfo: "skip", selectedpoints: null }));
    await Plotly.react(target, data, {
      ...structuredClone(view.figure.layout),
      template: TEMPLATE,
      showlegend: data.some((trace) => trace.showlegend),
      width: root.clientWidth,
      height: root.clientHeight,
      margin: PLOT_MARGIN,
      legend: { orientation: "v", xref: "paper", yref: "paper", x: 1, y: 1, xanchor: "right", yanchor: "top", bgcolor: "#ffffffcc", font: { size: 10 }, itemsizing: "constant", itemclick: false, itemdoubleclick: false },
      dragmode: ["zoom", "select", "lasso"][view.axes.length],
      selectdirection: "h",
      uirevision: `${view.well} ${view.title}`, // a zoom outlasts a change
      selectionrevision: Math.random(),
    }, { displaylogo: false, displayModeBar: false, scrollZoom: true, doubleClick: "reset", showTips: false });
    if (isNew) {
      target.on("plotly_relayout", () => this.overlay.redraw());
      target.on("plotly_selected", (event) => (event?.lassoPoints ?? event?.range) && this.on.outline(event.lassoPoints ?? { x: event.range.x }));
    }
    this.overlay.redraw(() => this.view.picks.forEach((pick) => this.addPick(pick)));
  }

  // The plot's axes, each with its curve and its ends in pixels.
  axes() {
    const [frame, origin] = [this.target.querySelector(".nsewdrag"), this.root].map((element) => element.getBoundingClientRect());
    const pixels = [[frame.left - origin.left, frame.right - origin.left], [frame.bottom - origin.top, frame.top - origin.top]];
    return [this.target.layout.xaxis, this.target.layout.yaxis].map(({ range, type }, index) => {
      const [left, right] = range.map((end) => (type === "log" ? 10 ** end : end));
      const [scale, [from, to]] = [{ left, right, log: type === "log" }, pixels[index]];
      return {
        curve: this.view.axes[index],
        from,
        to,
        pixel: (value) => from + placer(scale)(value) * (to - from),
        value: (pixel) => valueAt(scale, (pixel - from) / (to - from)),
        inside: (pixel) => within(pixel, Math.min(from, to), Math.max(from, to)),
      };
    });
  }

  addPick(pick) {
    const [x, y] = this.axes();
    const spots = pick.points.map((point) => [x, y].map((axis) => axis.pixel(point[axis.curve])));
    const isFree = [x, y].map((axis) => pick.free.includes(axis.curve));
    const read = (spot) => Object.fromEntries([x, y].flatMap((axis, index) => (isFree[index] ? [[axis.curve, axis.value(spot[index])]] : [])));
    // A pick that is off the scale waits at the edge, and still tells its own value.
    const values = (spot, isMoved) => (isMoved ? Object.values(read(spot)) : pick.free.map((curve) => pick.points[0][curve]));
    const words = (spot, isMoved) => `${pick.label} ${values(spot, isMoved).map(isMoved ? rough : digits).join(", ")}`;
    const label = ([left, top], text) => (left < x.to - 110 ? caption(left + 9, top - 7, text) : caption(left - 9, top - 7, text, "end"));
    const add = (name, style, move, parts) => this.overlay.handle({
      name,
      style: `${style} ${pick.idle ? "other" : ""}`,
      title: pick.advice,
      parts: (dx, dy) => parts(move(dx, dy), dx || dy),
      drop: (dx, dy) => Math.hypot(dx * isFree[0], dy * isFree[1]) >= LEAST_DRAG && this.on.pick(pick, move(dx, dy).map(read)),
    });
    const moving = (which) => (dx, dy) => spots.map((spot, index) => (
      index === which ? [x.inside(spot[0] + dx * isFree[0]), y.inside(spot[1] + dy * isFree[1])] : spot));

    if (spots.length === 2) {
      // A line slides as a whole, or turns about one of its points when the other is dragged.
      const line = ([[x1, y1], [x2, y2]]) => {
        const at = (level) => x1 + ((level - y1) * (x2 - x1)) / (y2 - y1 || 1);
        const levels = [y.from, y.to].map((level) => (x.inside(at(level)) === at(level) ? level : y1 + ((x.inside(at(level)) - x1) * (y2 - y1)) / (x2 - x1 || 1)));
        return stroke(...levels.flatMap((level) => [at(level), y.inside(level)]));
      };
      add(pick.name, "sideways", (dx) => spots.map(([left, top]) => [left + dx, top]), (moved) => [...line(moved), caption(x.from + 2, y.to - 7, pick.label)]);
      spots.forEach((_, index) => add(`${pick.name} ${index + 1}`, "free", moving(index), (moved, isMoved) => [
        ...(isMoved ? line(moved) : []), ...knob(x.inside(moved[index][0]), y.inside(moved[index][1])),
      ]));
    } else if (Number.isNaN(spots[0][1])) {
      add(pick.name, "sideways", moving(0), ([spot], isMoved) => [...stroke(spot[0], y.from, spot[0], y.to), caption(spot[0], y.to - 7, words(spot, isMoved), "middle")]);
    } else if (Number.isNaN(spots[0][0])) {
      add(pick.name, "upwards", moving(0), ([spot], isMoved) => [...stroke(x.from, spot[1], x.to, spot[1]), label([x.to, spot[1]], words(spot, isMoved))]);
    } else {
      add(pick.name, isFree[0] ? "free" : "upwards", moving(0), ([spot], isMoved) => [...knob(...spot), label(spot, words(spot, isMoved))]);
    }
  }
}
