// Laying out wells and their tracks on a canvas, on one depth scale.
// A panel is {well, tracks, depths, axis, shift}: a well's depth is the sheet's plus `shift`.
"use strict";

const DEPTH_WIDTH = 50;
const ZONE_WIDTH = 22;
const FLAG_WIDTH = 17;
const WELL_GAP = 44;
const NAME_LINE = 24;
const [NARROWEST, WIDEST] = [84, 230]; // of a track of width 1

const isFlag = (track) => track.items.every((item) => item.kind === "flag");
const sum = (values) => values.reduce((a, b) => a + b, 0);

function roundDepths(top, base, most) {
  const rough = (base - top) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.ceil(top / step);
  const ticks = Array.from({ length: Math.floor(base / step) - first + 1 }, (_, index) => (first + index) * step);
  return { ticks, places: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

// Each panel's columns from left to right, in a sheet about `width` wide.
function layOut(panels, width) {
  const tracks = panels.flatMap((panel) => panel.tracks);
  const margins = sum(panels.map((panel) => DEPTH_WIDTH + (panel.zones.length ? ZONE_WIDTH : 0) + WELL_GAP)) - WELL_GAP;
  const free = width - 2 - margins - FLAG_WIDTH * tracks.filter(isFlag).length;
  const shares = sum(tracks.filter((track) => !isFlag(track)).map((track) => track.width));
  const unit = Math.min(WIDEST, Math.max(NARROWEST, free / shares));
  let x = 1 - WELL_GAP;
  return panels.map((panel) => {
    const left = (x += WELL_GAP);
    const take = (size) => ({ x: (x += size) - size, width: size });
    const depth = take(DEPTH_WIDTH);
    const zone = panel.zones.length ? take(ZONE_WIDTH) : null;
    const columns = panel.tracks.map((track) => ({ track, ...take(isFlag(track) ? FLAG_WIDTH : Math.floor(unit * track.width)) }));
    return { panel, left, right: x, depth, zone, columns };
  });
}

function paintZones(pen, { panel, zone: column, right }, body, span) {
  for (const zone of panel.zones) {
    const [top, base] = zone[panel.axis].map((depth) => down(body, span, depth));
    const [from, to] = [Math.max(top, body.y), Math.min(base, body.y + body.height)];
    if (to <= from) continue;
    pen.fillStyle = `${zone.colour}66`;
    pen.fillRect(column.x, from, column.width, to - from);
    if (to - from > 24) write(pen, zone.name, column.x + column.width / 2, (from + to) / 2, { upright: true, bold: true, size: 11, room: to - from - 6 });
    if (top >= body.y) rule(pen, column.x, top, right, top, INK, 1.2);
  }
}

function paintPanel(pen, placed, head, body, span) {
  const { panel, left, right, depth, zone, columns } = placed;
  const { ticks, places } = roundDepths(span.top, span.base, body.height / 45);
  const name = panel.well.well + (panel.well.stale ? "  (STALE: from an earlier run)" : "");
  pen.fillStyle = panel.well.stale ? "#b42318" : "#17293d";
  pen.fillRect(left, 0, right - left, NAME_LINE);
  write(pen, name, left + 8, NAME_LINE / 2 + 1, { align: "left", colour: "#fff", bold: true, size: 13, room: right - left - 14 });

  const middle = depth.x + depth.width / 2;
  write(pen, panel.axis === "TVD" ? "TVD" : "MD", middle, head.y + 11, { bold: true, size: 11.5 });
  write(pen, panel.well.unit, middle, head.y + 26);
  for (const tick of ticks) {
    const y = down(body, span, tick);
    if (y > body.y + 5 && y < body.y + body.height - 5) write(pen, tick.toFixed(places), middle, y, { size: 11, room: depth.width - 8 });
    rule(pen, depth.x + depth.width - 4, y, depth.x + depth.width, y, INK);
  }
  for (const column of columns) {
    paintTrack(pen, { ...column, ...body }, span, column.track, ticks);
    paintHeading(pen, { ...column, ...head }, column.track);
  }
  if (zone) {
    paintHeading(pen, { ...zone, ...head }, { title: "Zone" });
    paintZones(pen, placed, body, span);
  }
  Object.assign(pen, { strokeStyle: "#55606c", lineWidth: 0.8 });
  for (const column of [depth, zone, ...columns].filter(Boolean)) {
    for (const part of [head, body]) pen.strokeRect(column.x, part.y, column.width, part.height);
  }
}

// Bands that join each zone to the same zone in the next well.
function paintTies(pen, from, to, body, range) {
  const ends = ({ panel }, zone) => zone[panel.axis].map((depth) => down(body, range, depth - panel.shift));
  pen.save();
  pen.beginPath();
  pen.rect(from.right, body.y, WELL_GAP, body.height);
  pen.clip();
  for (const zone of from.panel.zones) {
    const isFirst = zone === from.panel.zones.find((other) => other.name === zone.name);
    const next = to.panel.zones.find((other) => other.name === zone.name);
    if (!next || !isFirst) continue;
    const [[a, b], [c, d]] = [ends(from, zone), ends(to, next)];
    pen.fillStyle = `${zone.colour}40`;
    pen.fill(new Path2D(`M${from.right} ${a}L${to.left} ${c}V${d}L${from.right} ${b}Z`));
    rule(pen, from.right, a, to.left, c, INK, 1);
  }
  pen.restore();
}

// Paint everything, and say where it went.
function paintSheet(canvas, panels, range, width, height, sharpness) {
  const placed = layOut(panels, width);
  const head = { y: NAME_LINE, height: Math.max(76, ...panels.flatMap((panel) => panel.tracks.map(headingHeight))) };
  const top = head.y + head.height;
  const body = { y: top, height: Math.max(320, height - top - 1) };
  const size = [(placed.at(-1)?.right ?? 0) + 1, top + body.height + 1];
  [canvas.width, canvas.height] = size.map((length) => length * sharpness);
  [canvas.style.width, canvas.style.height] = size.map((length) => `${length}px`);
  const pen = canvas.getContext("2d");
  pen.scale(sharpness, sharpness);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, ...size);
  placed.forEach((one, index) => {
    const { well, depths, shift } = one.panel;
    const span = { depths, curves: well.curves, top: range.top + shift, base: range.base + shift, count: body.height * sharpness };
    paintPanel(pen, one, head, body, span);
    if (index) paintTies(pen, placed[index - 1], one, body, range);
  });
  return { placed, body };
}
