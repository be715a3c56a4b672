// Drawing the figures of each gallery with plotly.js, as they come into view.
"use strict";

const PLOT_HEIGHT = 370;
const LEGEND_LINE = 19;
const PRINT_WIDTH = 444;
const AXIS = {
  automargin: true, zeroline: false, showline: true, mirror: true, ticks: "outside", ticklen: 3,
  linecolor: "#6b7683", gridcolor: "#e1e5ea", minor: { gridcolor: "#f1f3f5" },
  title: { standoff: 8, font: { size: 12 } },
};
const TEMPLATE = {
  layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#1d2733" },
    margin: { l: 56, r: 24, t: 22, b: 44 },
    legend: { traceorder: "normal", orientation: "h", x: 0, xref: "container", y: 0, yref: "container", yanchor: "bottom" },
    hovermode: "closest", hoverlabel: { namelength: -1 }, xaxis: AXIS, yaxis: AXIS,
  },
};

// A trace may belong to some choices only, and may be one of too many to show together.
const tracesOf = (data, choice) => data.filter(({ meta }) => !meta?.only || (choice === undefined ? !meta.alone : meta.only.includes(choice)));

// A figure's layout, and its traces for the gallery's present choice.
function chosen(figure) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  const choice = figure.closest(".gallery").querySelector("[aria-pressed=true]")?.dataset.choice;
  return { traces: tracesOf(data, choice), layout };
}

function drawFigure(figure, width) {
  const { traces, layout } = chosen(figure);
  const named = traces.filter((trace) => trace.showlegend);
  const perLine = named.some((trace) => trace.name.length > 22) ? 1 : 2;
  const height = (layout.height ?? PLOT_HEIGHT) + LEGEND_LINE * Math.min(8, Math.ceil(named.length / perLine));
  const target = figure.querySelector(".plot");
  target.style.height = `${height}px`;
  figure.classList.add("drawn");
  const name = `${document.querySelector("h1").textContent} ${figure.querySelector("h3").textContent}`;
  return Plotly.newPlot(target, traces, { ...layout, template: TEMPLATE, showlegend: named.length > 0, height, width }, {
    responsive: !width,
    displaylogo: false,
    modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
    toImageButtonOptions: { filename: name, scale: 2 },
  });
}

const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting) {
      watcher.unobserve(target);
      drawFigure(target);
    }
  }
}, { rootMargin: "300px" });

for (const gallery of document.querySelectorAll(".gallery")) {
  const buttons = [...gallery.querySelectorAll(".choices button")];
  const choose = (pressed) => {
    buttons.forEach((button) => button.setAttribute("aria-pressed", button === pressed));
    for (const figure of gallery.querySelectorAll("figure")) {
      figure.classList.toggle("empty", !chosen(figure).traces.some((trace) => trace.meta?.data));
      watcher.observe(figure);
    }
  };
  buttons.forEach((button) => button.addEventListener("click", () => choose(button)));
  choose(buttons[0]);
}

const figures = [...document.querySelectorAll(".gallery figure")];
addEventListener("beforeprint", () => figures.forEach((figure) => drawFigure(figure, PRINT_WIDTH)));
addEventListener("afterprint", () => figures.forEach((figure) => drawFigure(figure)));
