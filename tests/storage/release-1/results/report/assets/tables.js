// Sorting, filtering and folding of tables.
"use strict";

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

function enliven(grid) {
  const body = grid.querySelector("tbody");
  const fold = Number(grid.dataset.fold);
  const filter = Object.assign(document.createElement("input"), {
    type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows",
  });
  const more = Object.assign(document.createElement("button"), { type: "button" });
  const texts = new Map([...body.rows].map((row) => [
    row, [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase(),
  ]));
  let rows = [...body.rows];
  let unfolded = false;

  function show() {
    const wanted = filter.value.trim().toLowerCase();
    const matches = rows.filter((row) => texts.get(row).includes(wanted));
    const fragment = document.createDocumentFragment();
    body.replaceChildren();
    matches.forEach((row, index) => {
      row.hidden = !unfolded && index >= fold;
      fragment.append(row);
    });
    body.append(fragment);
    more.hidden = matches.length <= fold;
    more.textContent = unfolded ? "Show fewer" : `Show all ${matches.length.toLocaleString("en")} rows`;
  }

  const headings = [...grid.querySelectorAll("th")];
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keys = new Map(rows.map((row) => [row, sortKey(row.cells[column])]));
    rows = rows.sort((a, b) => compareKeys(keys.get(a), keys.get(b), sign));
    show();
  }));

  if (rows.length > fold) {
    grid.querySelector(".scroller").before(filter);
    grid.querySelector(".scroller").after(more);
    filter.addEventListener("input", show);
    more.addEventListener("click", () => { unfolded = !unfolded; show(); });
    show();
  }
}

document.querySelectorAll(".grid").forEach(enliven);
