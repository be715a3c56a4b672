// Loading a well's curves, and reducing them to rows of pixels.
"use strict";

const wellData = new Map(); // filled by each well's data file
const loading = new Map();

// The inverse of pack() in packing.py.
async function unpack(text) {
  const bytes = Uint8Array.fromBase64?.(text) ?? Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const size = planes.length / 4;
  const floats = new Uint8Array(planes.length);
  for (let plane = 0; plane < 4; plane++) {
    for (let index = 0; index < size; index++) floats[4 * index + plane] = planes[plane * size + index];
  }
  return new Float32Array(floats.buffer);
}

async function readWell(stem, file) {
  await new Promise((onload, fail) => {
    const onerror = () => fail(new Error(`${decodeURIComponent(file)} is missing. Run \`lithoflow report\` again.`));
    document.head.append(Object.assign(document.createElement("script"), { src: file, onload, onerror }));
  });
  const well = wellData.get(stem);
  const entries = Object.entries(well.curves).map(async ([name, text]) => [name, await unpack(text)]);
  return { ...well, curves: Object.fromEntries(await Promise.all(entries)) };
}

function loadWell(stem, file) {
  if (!loading.has(stem)) loading.set(stem, readWell(stem, file));
  return loading.get(stem);
}

// The index of the first depth at or below `depth`.
function firstFrom(depths, depth) {
  let [low, high] = [0, depths.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (depths[middle] < depth) low = middle + 1; else high = middle;
  }
  return low;
}

// The index of the nearest sample, or -1 beyond the ends of the log.
function nearestSample(depths, depth) {
  const below = firstFrom(depths, depth);
  if (below === depths.length || depth < depths[0]) return -1;
  return below > 0 && depth - depths[below - 1] < depths[below] - depth ? below - 1 : below;
}

// A curve on `count` rows between two depths, each with its lowest, highest and mean position.
// `place` turns a value into a position. A row between two samples is interpolated, or with
// `stepped` takes the nearer. `broken` marks rows with a gap, however thin.
function toRows(depths, values, { top, base, count }, place, stepped) {
  const [low, high, mean] = [0, 0, 0].map(() => new Float32Array(count).fill(NaN));
  const broken = new Uint8Array(count);
  const step = (base - top) / count;
  let index = firstFrom(depths, top);
  for (let row = 0; row < count; row++) {
    const [first, end] = [index, top + (row + 1) * step];
    let [least, most, sum, known] = [Infinity, -Infinity, 0, 0];
    for (; index < depths.length && depths[index] < end; index++) {
      const position = place(values[index]);
      if (Number.isNaN(position)) { broken[row] = 1; continue; }
      least = Math.min(least, position);
      most = Math.max(most, position);
      sum += position;
      known++;
    }
    if (known) {
      [low[row], high[row], mean[row]] = [least, most, sum / known];
    } else if (index === first && index > 0 && index < depths.length) {
      const share = (end - step / 2 - depths[index - 1]) / (depths[index] - depths[index - 1]);
      const [above, below] = [place(values[index - 1]), place(values[index])];
      const between = above + share * (below - above);
      low[row] = high[row] = mean[row] = stepped && !Number.isNaN(between) ? (share < 0.5 ? above : below) : between;
    }
  }
  return { low, high, mean, broken };
}
