// The two dialogs: editing an interval, and the review before saving.
"use strict";

const VALUE_NAMES = { set: "Value", shift: "Shift", add_top: "Zone" };
const DIFF_LINES = { "+": "added", "-": "removed", "@": "place" };

for (const dialog of document.querySelectorAll("dialog")) {
  const close = dialog.querySelector("[name=close]");
  close.onclick = () => dialog.close();
  dialog.oncancel = () => !close.disabled;
}

// `submit` is given the edit, and throws if it is refused.
function openEdit(curves, [top, base], submit) {
  const [dialog, form, refusal] = [one("#editing"), one("#editing form"), one("#editing .alert")];
  const fields = form.elements;
  fields.curve.replaceChildren(...curves.map((name) => new Option(name, name, false, name === fields.curve.value)));
  [fields.top.value, fields.base.value] = [top.toFixed(1), base.toFixed(1)];
  fields.action.onchange = () => {
    tell(fields.value.previousSibling, VALUE_NAMES[fields.action.value]);
    fields.value.parentElement.hidden = !VALUE_NAMES[fields.action.value];
    for (const field of [fields.curve, fields.base]) field.parentElement.hidden = fields.action.value === "add_top";
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    submit(Object.fromEntries(new FormData(form))).then(() => dialog.close(), (error) => tell(refusal, error.message));
  };
  tell(refusal, "");
  dialog.showModal();
}

function showImpact({ wells, total, unit, remark }) {
  const row = (well) => make("tr", {}, make("td", {}, well.name, well.note && make("small", { className: "refusal" }, well.note)),
    ...Object.keys(FIGURES).map((name) => {
      const { before, after, change } = well.figures[name];
      return make("td", { className: "number" }, change ? `${before} → ${after}` : after, change && make("b", {}, change));
    }));
  const table = make("table", {}, figuresHead("Well", `, ${unit}`), make("tbody", {}, ...wells.map(row)), wells.length > 1 && make("tfoot", {}, row(total)));
  one("#impact").replaceChildren(wells.length ? table : "", make("p", { className: "caption" }, remark));
}

function showProgress(progress) {
  const bar = one("#reviewing progress");
  const [done, total] = progress ?? [];
  if (total) Object.assign(bar, { max: total, value: done }); else bar.removeAttribute("value");
  one("#progress").textContent = total ? `${done} of ${total} wells` : "";
}

const newestReview = newestOnly();

// `on` has what to do when a change is dropped, and when a save is finished.
async function openReview(on) {
  const dialog = one("#reviewing");
  const [save, close, refusal] = ["[name=save]", "[name=close]", ".alert"].map((part) => dialog.querySelector(part));
  const working = (text) => {
    dialog.querySelector("progress").hidden = !text;
    dialog.querySelector("[role=status]").textContent = text;
  };
  const fail = (error) => {
    working("");
    tell(refusal, error.message);
  };
  tell(refusal, "");
  save.disabled = true;
  for (const part of ["#changes", "#reviewing .remarks", "#diff", "#impact"]) one(part).replaceChildren();
  working("Working out the effect on every well…");
  if (!dialog.open) dialog.showModal();
  try {
    const diff = await newestReview(() => ask("diff"));
    if (!diff) return;
    one("#changes").replaceChildren(...diff.changes.map((words, index) => make("p", {}, make("span", {}, words),
      make("button", { onclick: () => on.drop({ index, version: diff.version }) }, "Drop"))));
    showRemarks(one("#reviewing .remarks"), diff.remarks);
    one("#diff").replaceChildren(...diff.lines.map((line) => make("div", { className: DIFF_LINES[line[0]] ?? "" }, line)));
    const impact = await newestReview(() => ask("impact"));
    if (!impact) return;
    showImpact(impact);
    working("");
    save.disabled = !diff.changes.length;
    save.onclick = async () => {
      for (const button of dialog.querySelectorAll("button")) button.disabled = true;
      working("Saving, and running what is stale…");
      await ask("save", { version: diff.version }).then((answer) => {
        dialog.close();
        on.saved(answer);
      }, fail);
      close.disabled = false;
    };
  } catch (error) {
    fail(error);
  }
}
