// Sorting, filtering and folding of tables.
"use strict";

const tableRows = new Map(); // filled by the file of each long table
const alphabet = new Intl.Collator("en", { numeric: true });

function sortKey(cell) {
  if (cell.classList.contains("none")) return null;
  return "order" in cell.dataset ? Number(cell.dataset.order) : cell.textContent;
}

// Empty cells come last in either direction.
function compareKeys(a, b, sign) {
  if (a === null || b === null) return (a === null) - (b === null);
  const numeric = typeof a === "number" && typeof b === "number";
  return sign * (numeric ? a - b : alphabet.compare(a, b));
}

async function restOf(grid) {
  const { file } = grid.dataset;
  if (!file) return [];
  await new Promise((onload) => {
    const onerror = () => grid.append(Object.assign(document.createElement("p"), {
      className: "alert", textContent: `${file} is missing. Run \`lithoflow report\` again.`,
    }));
    document.head.append(Object.assign(document.createElement("script"), { src: file, onload, onerror }));
  });
  return [...Object.assign(document.createElement("tbody"), { innerHTML: tableRows.get(file) }).rows];
}

function enliven(grid) {
  const body = grid.querySelector("tbody");
  const fold = Number(grid.dataset.fold);
  const filter = Object.assign(document.createElement("input"), {
    type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows",
  });
  const more = Object.assign(document.createElement("button"), { type: "button" });
  let rows = [...body.rows];
  let unfolded = false;
  let loaded;
  const size = Number(grid.dataset.rows ?? rows.length);
  const texts = new Map();
  const offer = (count) => `Show all ${count.toLocaleString("en")} rows`;

  // A long table comes with its first rows only, so that the page opens at once.
  const whole = (then) => async () => {
    loaded ??= restOf(grid).then((rest) => { rows = rows.concat(rest); });
    await loaded;
    then();
  };

  function textOf(row) {
    if (!texts.has(row)) texts.set(row, [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
    return texts.get(row);
  }

  function show() {
    const wanted = filter.value.trim().toLowerCase();
    const matches = wanted ? rows.filter((row) => textOf(row).includes(wanted)) : rows;
    const fragment = document.createDocumentFragment();
    body.replaceChildren();
    matches.forEach((row, index) => {
      row.hidden = !unfolded && index >= fold;
      fragment.append(row);
    });
    body.append(fragment);
    more.hidden = matches.length <= fold;
    more.textContent = unfolded ? "Show fewer" : offer(matches.length);
  }

  const headings = [...grid.querySelectorAll("th")];
  headings.forEach((heading, column) => heading.addEventListener("click", whole(() => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keys = new Map(rows.map((row) => [row, sortKey(row.cells[column])]));
    rows = rows.sort((a, b) => compareKeys(keys.get(a), keys.get(b), sign));
    show();
  })));

  if (size > fold) {
    grid.querySelector(".scroller").before(filter);
    grid.querySelector(".scroller").after(more);
    filter.addEventListener("input", whole(show));
    more.addEventListener("click", whole(() => { unfolded = !unfolded; show(); }));
    more.textContent = offer(size);
  }
}

document.querySelectorAll(".grid").forEach(enliven);

// The bar wraps where it has many links, and what sticks below it must know its height.
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.setProperty("--nav", `${target.offsetHeight}px`);
}).observe(document.querySelector("nav"));
