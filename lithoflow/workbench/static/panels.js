// The lists beside the log: wells, pay by zone, and the parameters in force.
"use strict";

const MOST_LISTED = 200; // wells; the others are found by name
const FIGURES = { NET: "Net", PAY: "Pay", HC_COLUMN: "Column" };

const figuresHead = (first, suffix = "") => make("thead", {}, make("tr", {},
  make("th", {}, first),
  ...Object.values(FIGURES).map((name) => make("th", { className: "number" }, name + suffix))));

// Each figure as it is now, over what is saved if that differs.
const figureCells = (row) => Object.keys(FIGURES).map((name) => {
  const { before, after, change } = row.figures[name];
  return make("td", { className: `number ${change ? "changed" : ""}` },
    make("span", { className: "after" }, after),
    change && make("s", { className: "before", title: `As saved. The change is ${change}.` }, before));
});

function swatch(colour) {
  const element = make("i");
  element.style.background = colour;
  return element;
}

function showWells(wells, { well: chosen, others, colours }, on) {
  const wanted = one("#find").value.toLowerCase();
  const found = wells.filter((well) => well.name.toLowerCase().includes(wanted));
  const rows = found.slice(0, MOST_LISTED).map(({ name, note, reason }) => make("div", { className: `well ${name === chosen ? "current" : ""}` },
    make("input", { type: "checkbox", checked: others.includes(name), title: "Show it on the plot too", ariaLabel: `Show ${name} on the plot`, onchange: (event) => on.compare(name, event.target.checked) }),
    make("button", { title: `${name}\n${reason}`, onclick: () => on.well(name) }, make("span", {}, colours.has(name) && swatch(colours.get(name)), name), make("small", {}, note))));
  const rest = found.length - rows.length;
  one("#wells").replaceChildren(...rows, rest ? make("p", { className: "caption" }, `and ${rest} more: find them by name`) : "");
}

function showZones({ zones, total, unit }, chosen, on) {
  const rows = zones.map((zone) => make("tr", { className: zone.name === chosen ? "current" : "", onclick: () => on.zone(zone.name) },
    make("td", {}, make("button", { title: zone.name }, swatch(zone.colour), zone.name)), ...figureCells(zone)));
  const sums = make("tfoot", {}, make("tr", {}, make("td", {}, "All zones"), ...figureCells(total)));
  one("#zones").replaceChildren(make("table", {}, figuresHead(""), make("tbody", {}, ...rows), sums));
  one("#zones .current")?.scrollIntoView({ block: "nearest" });
  one("#unit").textContent = `in ${unit}`;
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

// Bring a parameter's section to the top of the list.
function showSection(key) {
  const heading = [...document.querySelectorAll("#parameters h4")].find((each) => key?.startsWith(`${each.textContent}.`));
  if (heading) one("#parameters").scrollTop = heading.offsetTop;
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
