// The lists beside the log: wells, pay by zone, and the parameters in force.
"use strict";

const MOST_LISTED = 200; // wells; the others are found by name
const FIGURES = { NET: "Net", PAY: "Pay", HC_COLUMN: "Column" };

const figuresHead = (first, unit) => make("thead", {}, make("tr", {},
  make("th", {}, first),
  ...Object.values(FIGURES).map((name) => make("th", { className: "number" }, `${name}, ${unit}`))));

// Each figure as it is now, over what is saved if that differs.
const figureCells = (row) => Object.keys(FIGURES).map((name) => {
  const { before, after, change } = row.figures[name];
  return make("td", { className: `number ${change ? "changed" : ""}` },
    make("span", { className: "after" }, after),
    change && make("s", { className: "before", title: `As saved. The change is ${change}.` }, before));
});

function showWells(wells, { well: chosen, others }, on) {
  const wanted = one("#find").value.toLowerCase();
  const found = wells.filter((well) => well.name.toLowerCase().includes(wanted));
  const rows = found.slice(0, MOST_LISTED).map(({ name, note, reason }) => make("div", { className: `well ${name === chosen ? "current" : ""}` },
    make("input", { type: "checkbox", checked: others.includes(name), title: "Show it on the plot too", ariaLabel: `Show ${name} on the plot`, onchange: (event) => on.compare(name, event.target.checked) }),
    make("button", { title: reason, onclick: () => on.well(name) }, make("span", {}, name), make("small", {}, note))));
  const rest = found.length - rows.length;
  one("#wells").replaceChildren(...rows, rest ? make("p", { className: "caption" }, `and ${rest} more: find them by name`) : "");
}

function showZones({ zones, total, unit, warnings }, chosen, on) {
  const rows = zones.map((zone) => {
    const swatch = make("i");
    swatch.style.background = zone.colour;
    return make("tr", { className: zone.name === chosen ? "current" : "", onclick: () => on.zone(zone.name) },
      make("td", {}, make("button", { title: zone.name }, swatch, zone.name)), ...figureCells(zone));
  });
  const sums = make("tfoot", {}, make("tr", {}, make("td", {}, "All zones"), ...figureCells(total)));
  one("#zones").replaceChildren(make("table", {}, figuresHead("", unit), make("tbody", {}, ...rows), sums));
  one("#zones .current")?.scrollIntoView({ block: "nearest" });
  one("#warnings").hidden = !warnings.length;
  one("#warnings summary").textContent = `Worth checking (${warnings.length})`;
  one("#warnings div").replaceChildren(...warnings.map((text) => make("p", {}, text)));
}

const showRemarks = (list, remarks) => list.replaceChildren(...remarks.map(({ kind, text }) => make("p", { className: kind }, text)));

function parameterRow(parameter, on) {
  const { section, key, value, unit, range, choices, origin, evidence, doubt, description, before } = parameter;
  const id = `${section}.${key}`;
  const refusal = make("small", { className: "refusal", role: "alert", hidden: true });
  const field = choices.length
    ? make("select", { id }, ...[...new Set([value, ...choices])].map((choice) => new Option(choice, choice, false, choice === value)))
    : make("input", { id, defaultValue: value, spellcheck: false, autocomplete: "off" });
  field.onchange = () => on.type(parameter, field.value).catch((error) => tell(refusal, error.message));
  field.onkeydown = (event) => {
    if (event.key === "Escape") [field.value, refusal.hidden] = [value, true];
  };
  return make("div", { className: `parameter ${parameter.wide ? "wide" : ""} ${before === null ? "" : "changed"}` },
    make("label", { htmlFor: id, title: description }, key),
    field,
    make("span", { className: "unit", title: range && `The range is ${range}` }, unit),
    make("mark", { className: doubt ? "doubtful" : origin }, doubt ? "doubtful" : origin),
    before !== null && make("small", {}, `saved: ${before || "not set"}`),
    evidence && make("small", {}, evidence),
    make("small", { className: "help" }, `${description} ${range && `Range: ${range}.`}`),
    refusal);
}

// What is being typed, and the place in the list, outlast a redraw.
function showParameters(parameters, on) {
  const [list, typing] = [one("#parameters"), document.activeElement];
  const { scrollTop } = list;
  const isTyping = list.contains(typing);
  const unsent = isTyping && typing.dataset.unsent ? typing.value : null;
  if (isTyping) typing.onchange = null; // losing the focus would send it
  const shown = parameters.filter((parameter) => parameter.main || one("#all-keys").checked);
  list.replaceChildren(...shown.flatMap((parameter, index) => [
    parameter.section === shown[index - 1]?.section ? "" : make("h4", {}, parameter.section),
    parameterRow(parameter, on),
  ]));
  list.scrollTop = scrollTop;
  const again = isTyping && document.getElementById(typing.id);
  if (again) again.focus({ preventScroll: true });
  if (again && unsent !== null) [again.value, again.dataset.unsent] = [unsent, "yes"];
}

one("#parameters").addEventListener("input", ({ target }) => { target.dataset.unsent = "yes"; });
one("#parameters").addEventListener("change", ({ target }) => delete target.dataset.unsent);
