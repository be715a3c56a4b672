// Painting one track: its grid, what it holds, and its heading.
// `box` is {x, y, width, height}; `span` is {depths, curves, top, base, count} in the well's depths.
"use strict";

const INK = "#1d2733";
const FONT = getComputedStyle(document.body).fontFamily;
const SCALE_LINE = 27; // the height of a curve's scale in the heading
const KEY_LINE = 14;
const LONGEST_KEY = 14; // lines; the read-out names every class
const TITLE_LINE = 20;

const same = (value) => value;

// From a value to its position across a track, 0 to 1.
function placer({ left, right, log }) {
  if (!log) return (value) => (value - left) / (right - left);
  return (value) => Math.log(Math.max(value, 1e-30) / left) / Math.log(right / left);
}

// The inverse of placer().
const valueAt = ({ left, right, log }, position) => (log ? left * (right / left) ** position : left + position * (right - left));

const across = (box, position) => box.x + box.width * Math.min(1, Math.max(0, position));
const down = (box, span, depth) => box.y + (box.height * (depth - span.top)) / (span.base - span.top);
const rowsOf = (span, name, place, stepped) => toRows(span.depths, span.curves[name], span, place, stepped);

function write(pen, text, x, y, { size = 10.5, align = "center", colour = INK, bold, room, upright } = {}) {
  pen.save();
  Object.assign(pen, { font: `${bold ? "600 " : ""}${size}px ${FONT}`, textAlign: align, textBaseline: "middle", fillStyle: colour });
  let shown = text;
  // Text may be squeezed a little before it is cut.
  while (room && shown.length > 1 && pen.measureText(shown).width > 1.2 * room) shown = `${shown.slice(0, -2)}…`;
  pen.translate(x, y);
  if (upright) pen.rotate(-Math.PI / 2);
  pen.fillText(shown, 0, 0, room);
  pen.restore();
}

function rule(pen, x1, y1, x2, y2, colour, width = 0.6, dash = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dash);
  pen.beginPath();
  pen.moveTo(x1, y1);
  pen.lineTo(x2, y2);
  pen.stroke();
  pen.setLineDash([]);
}

function fillRow(pen, box, span, row, from, to) {
  const height = box.height / span.count;
  if (to > from) pen.fillRect(across(box, from), box.y + row * height, across(box, to) - across(box, from), height);
}

const PAINTERS = {
  shade(pen, box, span, item) {
    const [left, right] = item.sides.map((side) => side.curve && rowsOf(span, side.curve, placer(side)).mean);
    pen.fillStyle = item.colour;
    for (let row = 0; row < span.count; row++) fillRow(pen, box, span, row, left ? left[row] : 0, right ? right[row] : 1);
  },

  stack(pen, box, span, item) {
    const filled = new Float32Array(span.count);
    item.curves.forEach((name, index) => {
      pen.fillStyle = item.key[index][1];
      rowsOf(span, name, same).mean.forEach((volume, row) => {
        if (volume > 0) fillRow(pen, box, span, row, filled[row], (filled[row] += volume));
      });
    });
  },

  // A row that holds several classes is shared between them.
  classes(pen, box, span, item) {
    const filled = new Float32Array(span.count);
    item.key.forEach(([, colour], code) => {
      pen.fillStyle = colour;
      const isClass = (value) => (Number.isNaN(value) ? NaN : Number(value === code));
      rowsOf(span, item.curves[0], isClass, true).mean.forEach((share, row) => {
        if (share > 0) fillRow(pen, box, span, row, filled[row], (filled[row] += share));
      });
    });
  },

  // Grey is unknown, which is not the same as false.
  flag(pen, box, span, item) {
    rowsOf(span, item.curves[0], same, true).mean.forEach((share, row) => {
      pen.fillStyle = Number.isNaN(share) ? "#eceef1" : item.colour;
      pen.globalAlpha = share > 0 ? 0.35 + 0.65 * share : 1;
      if (share !== 0) fillRow(pen, box, span, row, 0, 1);
    });
    pen.globalAlpha = 1;
  },

  line(pen, box, span, item) {
    const { low, high, broken } = rowsOf(span, item.curves[0], placer(item));
    const crowded = firstFrom(span.depths, span.base) - firstFrom(span.depths, span.top) > 2 * span.count;
    const lineWidth = Math.max(crowded ? 0.6 : 0.9, box.height / span.count); // less than a dot is pale
    Object.assign(pen, { strokeStyle: item.colour, lineWidth, lineJoin: "round", lineCap: "round" });
    pen.setLineDash(item.dash ? [3, 2.5] : []);
    pen.beginPath();
    // What is off scale runs just inside the edge, where it is still seen.
    const x = (position) => Math.min(Math.max(across(box, position), box.x + 1.5), box.x + box.width - 1.5);
    let last = NaN;
    for (let row = 0; row < span.count; row++) {
      if (Number.isNaN(low[row])) { last = NaN; continue; }
      const y = box.y + ((row + 0.5) * box.height) / span.count;
      const [near, far] = last > (low[row] + high[row]) / 2 ? [high[row], low[row]] : [low[row], high[row]];
      pen[Number.isNaN(last) ? "moveTo" : "lineTo"](x(near), y);
      pen.lineTo(x(far), y + 0.01);
      last = broken[row] ? NaN : far;
    }
    pen.stroke();
    pen.setLineDash([]);
  },

  points(pen, box, span, item) {
    const place = placer(item);
    item.depths.forEach((depth, index) => dot(pen, across(box, place(item.values[index])), down(box, span, depth), item.colour));
  },
};

function dot(pen, x, y, colour) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, 1.9, 0, 2 * Math.PI);
  pen.fill();
}

function paintGrid(pen, box, scale) {
  const upright = (position, strong) => {
    const x = across(box, position);
    rule(pen, x, box.y, x, box.y + box.height, strong ? "#1d273340" : "#1d273318");
  };
  if (!scale.log) {
    for (let tenth = 1; tenth < 10; tenth++) upright(tenth / 10, tenth === 5);
    return;
  }
  const [low, high] = [Math.min(scale.left, scale.right), Math.max(scale.left, scale.right)];
  for (let decade = 10 ** Math.floor(Math.log10(low)); decade < high; decade *= 10) {
    for (let times = 1; times < 10; times++) upright(placer(scale)(decade * times), times === 1);
  }
}

function paintTrack(pen, box, span, track, ticks) {
  const paint = (...kinds) => track.items
    .filter((item) => kinds.includes(item.kind))
    .forEach((item) => PAINTERS[item.kind](pen, box, span, item));
  pen.save();
  pen.beginPath();
  pen.rect(box.x, box.y, box.width, box.height);
  pen.clip();
  paint("spectrum", "shade", "stack", "classes", "flag");
  const [scale] = scalesOf(track);
  if (scale) {
    paintGrid(pen, box, scale);
    const level = (depth, colour) => rule(pen, box.x, down(box, span, depth), box.x + box.width, down(box, span, depth), colour);
    ticks.forEach((depth) => level(depth, "#1d273330"));
    for (let part = -4; part < 5 * ticks.length; part++) level(ticks[0] + (part * (ticks[1] - ticks[0])) / 5, "#1d273312");
  }
  paint("line");
  paint("points");
  pen.restore();
}

const scalesOf = (track) => track.items.filter((item) => item.label);
const shortened = (key) => (key.length > LONGEST_KEY ? [...key.slice(0, LONGEST_KEY - 1), [`${key.length - LONGEST_KEY + 1} more`, "#fff"]] : key);
const keyOf = (track) => shortened(track.items.flatMap((item) => item.key ?? []));
const headingHeight = (track) => TITLE_LINE + 6 + SCALE_LINE * scalesOf(track).length + KEY_LINE * keyOf(track).length;

function paintHeading(pen, box, track) {
  const [middle, left, right] = [box.x + box.width / 2, box.x + 4, box.x + box.width - 4];
  if (box.width < 40) {
    write(pen, track.title, middle, box.y + box.height - 6, { align: "left", bold: true, upright: true, room: box.height - 10 });
    return;
  }
  write(pen, track.title, middle, box.y + 11, { bold: true, size: 11.5, room: right - left });
  let y = box.y + TITLE_LINE;
  for (const [label, colour] of keyOf(track)) {
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#6b7683", lineWidth: 0.6 });
    pen.fillRect(left + 1, y + 3, 9, 9);
    pen.strokeRect(left + 1, y + 3, 9, 9);
    write(pen, label, left + 14, y + 8, { align: "left", room: right - left - 14 });
    y += KEY_LINE;
  }
  y = box.y + box.height - SCALE_LINE * scalesOf(track).length - 2;
  for (const item of scalesOf(track)) {
    const { colour } = item;
    write(pen, item.label, middle, y + 8, { colour, bold: true, room: right - left });
    write(pen, String(item.left), left, y + 21, { colour, align: "left", size: 10 });
    write(pen, item.unit, middle, y + 21, { colour, size: 10, room: Math.max(20, box.width - 62) });
    write(pen, String(item.right), right, y + 21, { colour, align: "right", size: 10 });
    if (item.kind === "points") [0.05, 0.15, 0.85, 0.95].forEach((at) => dot(pen, across(box, at), y + 11, colour));
    else rule(pen, left, y + 14.5, right, y + 14.5, colour, 1, item.dash ? [3, 2.5] : []);
    y += SCALE_LINE;
  }
}
