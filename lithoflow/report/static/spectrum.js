// Painting a distribution against depth: a column for each bin, darker where it holds more.
"use strict";

PAINTERS.spectrum = (pen, box, span, item) => {
  item.curves.forEach((name, bin) => {
    rowsOf(span, name, same).mean.forEach((level, row) => {
      if (!(level >= 0.5)) return;
      pen.fillStyle = item.shades[Math.round(level) - 1];
      fillRow(pen, box, span, row, item.edges[bin], item.edges[bin + 1]);
    });
  });
};
