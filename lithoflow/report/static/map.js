// The map of the field: wells over a grid, on a canvas. Its data is in a file of its own.
"use strict";

const VIRIDIS = [[68, 1, 84], [65, 68, 135], [42, 120, 142], [34, 168, 132], [122, 209, 81], [253, 231, 37]];
const KEY_WIDTH = 96;
const MOST_LABELS = 40;

function shade(share) {
  const at = Math.min(Math.max(share, 0), 0.9999) * (VIRIDIS.length - 1);
  const [from, to] = VIRIDIS.slice(Math.floor(at));
  return from.map((part, index) => Math.round(part + (to[index] - part) * (at % 1)));
}

// The largest of 1, 2 or 5 times a power of ten that is no more than a length.
function roundLength(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return power * [5, 2, 1].find((step) => step * power <= length * 1.0001);
}

const short = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const span = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);

function drawMap(data) {
  const root = document.querySelector(".map");
  const canvas = root.querySelector("canvas");
  const pen = canvas.getContext("2d");
  const control = (name) => root.querySelector(`[name=${name}]`);
  const zones = new Map(data.zones);
  zones.forEach((_, name) => control("zone").add(new Option(name, name)));
  Object.keys(data.properties).forEach((name) => control("property").add(new Option(name, name)));
  let zone, values, grid, image, limits, logarithmic, view, width, height, drag;

  const toScreen = (x, y) => [width / 2 + (x - view.x) * view.scale, height / 2 - (y - view.y) * view.scale];
  const toMap = (left, top) => [view.x + (left - width / 2) / view.scale, view.y - (top - height / 2) / view.scale];
  const stretch = (value) => (logarithmic ? Math.log10(Math.max(value, 1e-4)) : value);
  const colour = (value) => shade((stretch(value) - limits[0]) / (limits[1] - limits[0] || 1));
  const unit = () => data.properties[control("property").value]?.[0] ?? "";

  function choose() {
    const name = control("property").value;
    zone = zones.get(control("zone").value);
    values = zone.values[name] ?? zone.well.map(() => null);
    grid = zone.grids[name];
    logarithmic = name.startsWith("PERM");
    // A few extreme wells must not leave the rest in one colour.
    const known = values.filter((value) => value !== null).map(stretch).sort((a, b) => a - b);
    const tail = Math.floor(known.length * 0.02);
    limits = [known[tail], known.at(-1 - tail), tail > 0];
    image = grid && imageOf(grid);
    root.querySelector(".remark").textContent = `${data.properties[name]?.[1] ?? "No results"}. ${grid?.text ?? ""}`;
  }

  function imageOf({ width, values }) {
    const pixels = new ImageData(width, values.length / width);
    values.forEach((value, index) => value !== null && pixels.data.set([...colour(value), 215], 4 * index));
    const sheet = Object.assign(document.createElement("canvas"), { width, height: pixels.height });
    sheet.getContext("2d").putImageData(pixels, 0, 0);
    return sheet;
  }

  function fit() {
    width = Math.max(Math.min(root.clientWidth, 1100) - KEY_WIDTH, 200);
    height = 600;
    const corners = [...(zone.boundary ?? [])];
    if (grid) corners.push([grid.west, grid.north], [grid.west + grid.cell * image.width, grid.north - grid.cell * image.height]);
    const [[west, east], [south, north]] = [zone.x, zone.y].map((own, axis) => span(own.concat(corners.map((corner) => corner[axis]))));
    const scale = 0.88 * Math.min(width / Math.max(east - west, 200), height / Math.max(north - south, 200));
    view = { x: (west + east) / 2, y: (south + north) / 2, scale };
    draw();
  }

  function draw() {
    Object.assign(canvas, { width: (width + KEY_WIDTH) * devicePixelRatio, height: height * devicePixelRatio });
    canvas.style.width = `${width + KEY_WIDTH}px`;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11px ${getComputedStyle(root).fontFamily}`;
    pen.save();
    pen.rect(0.5, 0.5, width, height - 1);
    pen.strokeStyle = "#6b7683";
    pen.stroke();
    pen.clip();
    drawGraticule();
    pen.imageSmoothingEnabled = false;
    const cell = grid?.cell * view.scale;
    if (grid) pen.drawImage(image, ...toScreen(grid.west, grid.north), image.width * cell, image.height * cell);
    pen.beginPath();
    zone.boundary?.forEach((corner) => pen.lineTo(...toScreen(...corner)));
    pen.closePath();
    Object.assign(pen, { strokeStyle: "#000", lineWidth: 2 }).stroke();
    drawWells();
    pen.restore();
    drawKey();
  }

  function drawGraticule() {
    const step = roundLength(220 / view.scale);
    const [[west, north], [east, south]] = [toMap(0, 0), toMap(width, height)];
    const line = (box, value, left, top) => {
      Object.assign(pen, { fillStyle: "#e1e5ea" }).fillRect(...box);
      Object.assign(pen, { fillStyle: "#5d6875" }).fillText(value.toLocaleString("en"), left + 3, top - 4);
    };
    for (let x = Math.ceil(west / step) * step; x < east; x += step) {
      const [left] = toScreen(x, 0);
      line([left, 0, 1, height], x, left, height);
    }
    for (let y = Math.ceil(south / step) * step; y < north; y += step) {
      const [, top] = toScreen(0, y);
      line([0, top, width, 1], y, 0, top);
    }
  }

  function drawWells() {
    const shown = zone.well.map((_, row) => [row, ...toScreen(zone.x[row], zone.y[row])])
      .filter(([, left, top]) => left > 0 && left < width && top > 0 && top < height);
    const radius = Math.min(7, Math.max(2, 90 / Math.sqrt(shown.length)));
    for (const [row, left, top] of shown) {
      const mark = new Path2D();
      const fill = values[row] === null ? null : `rgb(${colour(values[row])})`;
      const isRing = fill && grid?.leftOut[zone.well[row]];
      if (fill) mark.arc(left, top, radius, 0, 2 * Math.PI);
      for (const side of fill ? [] : [-0.7, 0.7]) {
        mark.moveTo(left - 0.7 * radius, top - side * radius);
        mark.lineTo(left + 0.7 * radius, top + side * radius);
      }
      Object.assign(pen, { fillStyle: isRing ? "#fff" : fill ?? "#0000" }).fill(mark);
      Object.assign(pen, { strokeStyle: isRing ? fill : "#1d2733", lineWidth: isRing ? radius / 2.5 : 0.9 }).stroke(mark);
    }
    for (const [row, left, top] of shown.length <= MOST_LABELS ? shown : []) {
      const label = [data.wells[zone.well[row]][0], left + radius + 3, top + 4];
      Object.assign(pen, { strokeStyle: "#fffc", lineWidth: 3, lineJoin: "round" }).strokeText(...label);
      Object.assign(pen, { fillStyle: "#1d2733" }).fillText(...label);
    }
  }

  function drawKey() {
    const [low, high, isCut] = limits;
    const left = width + 12;
    for (let row = 0; row <= 240 && low !== undefined; row++) {
      Object.assign(pen, { fillStyle: `rgb(${shade(1 - row / 240)})` }).fillRect(left, 28 + row, 14, 1.5);
      const value = high - (high - low) * row / 240;
      const text = (isCut && row === 0 ? "≥ " : "") + short(logarithmic ? 10 ** value : value);
      if (row % 60 === 0) Object.assign(pen, { fillStyle: "#1d2733" }).fillText(text, left + 19, 32 + row);
    }
    pen.fillStyle = "#1d2733";
    pen.fillText(unit(), left, 16);
    const metres = roundLength(80 / view.scale * data.metres);
    pen.fillRect(left, height - 6, metres / data.metres * view.scale, 3);
    pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, left, height - 12);
  }

  // The rows of the wells under the pointer, the nearest first.
  function wellsAt({ offsetX, offsetY }) {
    const [x, y] = toMap(offsetX, offsetY);
    const distances = zone.x.map((own, row) => [Math.hypot(own - x, zone.y[row] - y) * view.scale, row]);
    return distances.filter(([distance]) => distance < 9).sort(([a], [b]) => a - b).map(([, row]) => row);
  }

  function describe(row) {
    const [name, , status] = data.wells[zone.well[row]];
    const why = grid?.leftOut[zone.well[row]];
    const value = values[row] === null ? (status === "stale" ? "stale" : "no value") : `${short(values[row])} ${unit()}`;
    return `${name}: ${value}${why && values[row] !== null ? `, left out: ${why}` : ""}`;
  }

  function readOut(event) {
    const [x, y] = toMap(event.offsetX, event.offsetY);
    const rows = wellsAt(event);
    const parts = [`x ${Math.round(x).toLocaleString("en")}, y ${Math.round(y).toLocaleString("en")}`];
    if (grid) {
      const [column, row] = [x - grid.west, grid.north - y].map((length) => Math.floor(length / grid.cell));
      const value = column >= 0 && column < grid.width ? grid.values[row * grid.width + column] : null;
      if (typeof value === "number") parts.push(`map: ${short(value)} ${unit()}`);
    }
    root.querySelector(".readout").textContent = [...rows.slice(0, 3).map(describe), ...parts].join(" · ");
    canvas.style.cursor = rows.length ? "pointer" : "grab";
  }

  function zoom(factor, left = width / 2, top = height / 2) {
    const [x, y] = toMap(left, top);
    view = { x: x + (view.x - x) / factor, y: y + (view.y - y) / factor, scale: view.scale * factor };
    draw();
  }

  canvas.onpointerdown = (event) => { drag = { left: event.offsetX, top: event.offsetY, ...view }; };
  canvas.onpointermove = (event) => {
    if (!drag || !event.buttons) return readOut(event);
    const [across, down] = [event.offsetX - drag.left, event.offsetY - drag.top];
    drag.moved ||= Math.hypot(across, down) > 4;
    Object.assign(view, { x: drag.x - across / view.scale, y: drag.y + down / view.scale });
    draw();
  };
  canvas.onclick = (event) => {
    const [row] = drag?.moved ? [] : wellsAt(event);
    if (row !== undefined) location.href = data.wells[zone.well[row]][1];
  };
  canvas.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
  };
  control("in").onclick = () => zoom(1.6);
  control("out").onclick = () => zoom(1 / 1.6);
  control("whole").onclick = fit;
  control("zone").onchange = () => { choose(); fit(); };
  control("property").onchange = () => { choose(); draw(); };
  addEventListener("resize", fit);
  root.toScreen = toScreen;
  choose();
  fit();
}
