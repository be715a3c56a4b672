// What the page shows, and what each action asks of the server.
"use strict";

const POLL_MS = 700;
const MOST_OTHERS = 12;
const TABS = new Map([["Gamma ray"], ["Density and neutron", "RHOB-NPHI"], ["Pickett"], ["Net"], ["Pay"]]); // the other plots are in a menu
const NOTICE_MS = 6000;

const state = { well: null, zone: null, wantedZone: null, plot: null, others: [], colours: new Map(), selection: [], version: null };
const shown = { wells: [], view: null, parameters: [], curves: new Map() }; // curves are held by digest
const newest = Object.fromEntries(["log", "plot", "parameters", "warnings", "wells", "selection"].map((part) => [part, newestOnly()]));
let [pending, changing, noticeTimer] = [0, Promise.resolve(), 0];

// A refusal stays until it is dismissed or the next change is made.
function notify(text, isRefusal = false) {
  clearTimeout(noticeTimer);
  tell(one("#notice"), text).className = isRefusal ? "alert" : "";
  if (!isRefusal) noticeTimer = setTimeout(() => tell(one("#notice"), ""), NOTICE_MS);
}

async function busy(work) {
  const count = (step) => document.body.classList.toggle("busy", (pending += step) > 0);
  count(1);
  try {
    return await work();
  } finally {
    count(-1);
  }
}

const attempt = (work) => busy(work).catch((error) => notify(error.message, true));
// A change is made where its handle or field was shown, even if another well is on its way.
const place = ({ well, zone } = state) => ({ well, zone, scope: one("[name=scope]:checked").value });

async function fetchLog() {
  const held = shown.curves;
  const view = await ask("log", { ...place(), every: log.control("every").checked, held: [...held.keys()] });
  if (!view) return null;
  const entries = Object.entries(view.log?.curves ?? {});
  view.curves = new Map(await Promise.all(entries.map(async ([, { digest, packed }]) => [digest, held.get(digest) ?? await unpack(packed)])));
  if (view.log) view.log.curves = Object.fromEntries(entries.map(([name, { digest }]) => [name, view.curves.get(digest)]));
  return view;
}

// The log comes first, since that is where the eye is.
async function refresh() {
  const view = await newest.log(fetchLog);
  if (!view) return;
  Object.assign(shown, { view, curves: view.curves });
  log.zone = state.zone = view.zone;
  if (!view.plots.includes(state.plot)) [state.plot] = view.plots;
  if (view.log) log.update(view); else log.clear();
  log.remark(view.remark);
  showHistory(view.history);
  showPlace();
  performance.mark("log drawn");
  await new Promise((painted) => { setTimeout(painted); });
  await Promise.all([refreshParameters(), refreshPlot()]);
  await refreshWarnings();
}

async function refreshPlot() {
  showTabs();
  const question = { ...place(), title: state.plot, others: state.others, selection: state.selection, all_zones: one("#all-zones").checked };
  const view = await newest.plot(() => ask("plot", question));
  if (!view) return;
  Object.assign(one("#advice"), { textContent: view.advice, title: view.caption });
  state.colours = new Map(view.colours);
  showWells(shown.wells, state, on);
  await plot.update(view);
}

async function refreshWarnings() {
  const answer = await newest.warnings(() => one("#warnings").open && ask("warnings", place()));
  const texts = answer?.warnings?.length === 0 ? ["There are none."] : answer?.warnings ?? [];
  if (answer !== null) one("#warnings div").replaceChildren(...texts.map((text) => make("p", {}, text)));
}

async function refreshParameters() {
  const asked = place();
  const answer = await newest.parameters(() => ask("parameters", asked));
  if (!answer) return;
  shown.parameters = answer.parameters.map((parameter) => ({ ...parameter, ...asked }));
  showParameters(shown.parameters, on);
  showRemarks(one("#remarks"), answer.remarks);
}

async function refreshWells() {
  shown.wells = (await newest.wells(() => ask("wells")))?.wells ?? shown.wells;
  if (!shown.wells.some((well) => well.name === state.well)) state.well = shown.wells[0]?.name;
  state.others = state.others.filter((name) => shown.wells.some((well) => well.name === name));
  showWells(shown.wells, state, on);
}

function showHistory({ version, changes, undo, redo }) {
  state.version = version;
  [one("#undo").disabled, one("#redo").disabled, one("#review").disabled] = [!undo, !redo, !changes];
  one("#review").textContent = changes ? `Review and save (${changes})…` : "Nothing to save";
}

function showPlace() {
  const { well, zone } = state;
  const names = { well_zone: `${zone}, this well`, well: "all of this well", zone: `${zone}, all wells`, field: "the field" };
  for (const choice of document.querySelectorAll("[name=scope]")) {
    choice.nextSibling.textContent = choice.parentElement.title = names[choice.value];
    choice.parentElement.hidden = !shown.view.scopes.includes(choice.value);
  }
  if (!shown.view.scopes.includes(place().scope)) one("[name=scope][value=well]").checked = true;
  one("#in-force").textContent = shown.view.scopes.includes("zone") ? `Parameters in ${zone}` : "Parameters";
  history.replaceState(null, "", `#${encodeURIComponent(well)}`);
  showZones(shown.view, zone, on);
}

function showTabs() {
  const [main, more] = [true, false].map((isTab) => shown.view.plots.filter((title) => TABS.has(title) === isTab));
  const choose = (title) => {
    state.plot = title;
    attempt(refreshPlot).then(() => showSection(plot.view?.picks?.[0]?.key));
  };
  const menu = make("select", { ariaLabel: "More plots", onchange: () => choose(menu.value) },
    make("option", { hidden: true }, "More"),
    ...more.map((title) => new Option(title, title, false, title === state.plot)));
  menu.classList.toggle("current", more.includes(state.plot));
  const tabs = main.map((title) => make("button", { className: title === state.plot ? "current" : "", onclick: () => choose(title) }, TABS.get(title) ?? title));
  one("#tabs").replaceChildren(...tabs, more.length ? menu : "");
}

// Changes reach the server in the order in which they were made. A refused one throws.
function change(route, body) {
  const sent = changing.then(() => ask(route, body));
  changing = sent.catch(() => {});
  return busy(async () => {
    const { version, warning } = await sent;
    state.version = version;
    notify(warning, true);
    await refresh();
  });
}

// A handle whose move is refused goes back.
const drag = (route, body) => change(route, body).catch((error) => {
  notify(error.message, true);
  [log, plot].forEach(({ overlay }) => overlay.draw && overlay.redraw());
});

function select(selection, words) {
  log.selection = state.selection = selection;
  log.mark();
  one("#selection").hidden = !selection.length;
  one("#selection span").textContent = words;
  one("#selection [name=edit]").hidden = selection.length !== 1;
}

const on = {
  well(name) {
    Object.assign(state, { well: name, zone: state.wantedZone });
    on.select([], false);
    showWells(shown.wells, state, on);
    attempt(refresh);
  },
  zone(name) {
    log.zone = state.zone = state.wantedZone = name;
    if (log.panels.length) log.frame(...log.extent());
    attempt(refresh);
  },
  compare(name, isWanted) {
    on.others([...state.others.filter((other) => other !== name), ...(isWanted ? [name] : [])]);
  },
  others(names) {
    if (names.length > MOST_OTHERS) notify(`A plot shows ${MOST_OTHERS} other wells at most. Tick those that you want.`);
    state.others = names.slice(0, MOST_OTHERS);
    one("#other-wells").checked = names.length > 0;
    showWells(shown.wells, state, on);
    attempt(refreshPlot);
  },
  select(selection, redraw = true) {
    newest.selection(() => null);
    select(selection, selection.map(([top, base]) => `${top.toFixed(1)} to ${base.toFixed(1)} ${shown.view.unit}`).join());
    if (redraw) attempt(refreshPlot);
  },
  outline: ({ x, y }) => attempt(async () => {
    const question = { ...place(), title: state.plot, all_zones: one("#all-zones").checked, x, y };
    const answer = await newest.selection(() => ask("select", question));
    if (answer) select(answer.selection, answer.words);
    await refreshPlot();
  }),
  pick(pick, points) {
    state.zone = pick.zone;
    drag("pick", { ...place(pick), name: pick.name, points }).then(() => showSection(pick.key));
  },
  top: (well, zone, depth) => drag("top", { well, zone: zone.name, start: zone.DEPTH[0], depth }),
  type: ({ section, key, ...shownAt }, text) => change("type", { ...place(shownAt), section, key, text }),
  drop: (which) => drag("drop", which).then(review),
  saved({ version, notice, failed }) {
    state.version = version;
    notify(notice, failed);
    attempt(refreshAll);
  },
};

const review = () => changing.then(() => openReview(on));
const refreshAll = () => refreshWells().then(refresh);
const log = new PickingLog(one("#log"), on);
const plot = new PickingPlot(one("#figure"), on);

// Follow what changes elsewhere: the project file, or another tab.
async function follow() {
  try {
    const known = state.version;
    const { version, fault, progress, saving } = await ask("status");
    tell(one("#fault"), fault);
    showProgress(progress);
    if (version !== known && known === state.version && !pending && !saving) {
      state.version = version;
      notify("The project was changed elsewhere, and the page has followed.");
      if (one("#reviewing").open) review();
      attempt(refreshAll);
    }
  } catch (error) {
    tell(one("#fault"), error.message);
  }
  setTimeout(follow, POLL_MS);
}

one("#undo").onclick = () => drag("undo");
one("#redo").onclick = () => drag("redo");
one("#review").onclick = review;
one("#notice").onclick = () => getSelection().isCollapsed && notify("");
one("#find").oninput = () => showWells(shown.wells, state, on);
one("#all-zones").onchange = () => attempt(refreshPlot);
one("#warnings").ontoggle = () => attempt(refreshWarnings);
one("#all-keys").onchange = () => showParameters(shown.parameters, on);
one("#other-wells").onchange = ({ target }) => on.others(target.checked ? shown.wells.map((well) => well.name).filter((name) => name !== state.well) : []);
log.control("every").onchange = () => attempt(refresh);
log.control("clear").onclick = () => on.select([]);
log.control("frame").onclick = () => log.frame(state.selection[0][0], state.selection.at(-1)[1]);
log.control("edit").onclick = () => openEdit(shown.view.editable, state.selection[0], (edit) => change("edit", { well: shown.view.log.well, ...edit }));

addEventListener("keydown", (event) => {
  if (one("dialog[open]") || event.target.dataset?.unsent) return;
  if (event.key === "Escape" && state.selection.length) on.select([]);
  const button = { z: event.shiftKey ? "#redo" : "#undo", y: "#redo", s: "#review" }[event.key.toLowerCase()];
  if (button && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    one(button).click();
  }
});

attempt(() => {
  state.well = decodeURIComponent(location.hash.slice(1));
  return refreshAll();
});
setTimeout(follow, POLL_MS);
