// The panel of response curves: the choice of species, its plots, and what was changed in them.
import { button, html, part, reveal, swatch } from "./dom.js";
import { Plot } from "./plot.js";
import { coalesced, getJson, sendEdit } from "./server.js";
import { set, store, watch } from "./store.js";
import { copyXml, showFailure } from "./toast.js";
import { xmlComment, xmlElement } from "./xml.js";

/** @typedef {import("./types.js").Curve} Curve */

/** @type {{curves: Curve[], histograms: Record<string, import("./types.js").Pair[]>}} */
let known = { curves: [], histograms: {} };
/** @type {Plot[]} */
let plots = [];
// Answers that were on their way during an edit must not undo it on the page.
let editCount = 0;
/** @type {Set<Curve>} */
const unsent = new Set();

const editedCurves = () => known.curves.filter(({ isEdited }) => isEdited);

const sendEdits = coalesced(async () => {
  for (const edited of unsent) {
    unsent.delete(edited);
    await sendEdit({ species: edited.species, property: edited.property, curve: edited.curve });
  }
}, showFailure);

/** @param {Curve} curve */
function noteEdit(curve) {
  editCount++;
  unsent.add(curve);
  sendEdits();
}

/**
 * @param {Element} holder
 * @param {Element[]} children
 */
function replaceKeepingFocus(holder, children) {
  const stops = () => [...holder.querySelectorAll("input, [tabindex]")];
  const index = stops().findIndex((stop) => stop === document.activeElement);
  holder.replaceChildren(...children);
  const next = stops()[index];
  if (next instanceof HTMLElement || next instanceof SVGElement) next.focus({ preventScroll: true });
}

function showSpecies() {
  replaceKeepingFocus(part("#species"), (store.scene?.species ?? []).map(({ name, color, layer }) => {
    const choice = html("input", { type: "radio", name: "species" });
    choice.checked = name === store.species;
    choice.addEventListener("change", () => set("species", name));
    const isEdited = editedCurves().some(({ species }) => species === name);
    return html("label", { title: `${name}, in ${layer}` }, choice, swatch(color),
      html("span", { class: isEdited ? "name edited" : "name" }, name));
  }));
  reveal(part("#species").querySelector("label:has(:checked)"));
}

function showPlots() {
  plots = known.curves.filter(({ species }) => species === store.species).map((curve) => {
    const others = known.curves.filter((other) => other.species !== curve.species && other.histogram === curve.histogram);
    return new Plot(curve, known.histograms[curve.histogram], others, noteEdit);
  });
  replaceKeepingFocus(part("#plots"), plots.length
    ? plots.map(({ element }) => element)
    : [html("p", { class: "empty" }, "No evaluator reads a field for this species, so it has no curve.")]);
  showSpecies();
}

function copyChanges() {
  const edited = editedCurves();
  const blocks = [...new Set(edited.map(({ species }) => species))].flatMap((species) => [
    xmlComment(`In the plant ${species}:`),
    ...new Set(edited.filter((curve) => curve.species === species).map(({ property = "", curve }) =>
      xmlElement("property", { name: property }, curve ? [xmlElement(curve.element, curve.attributes, curve.text)] : []))),
  ]);
  copyXml(blocks.join("\n"), "Paste each property into its plant, over any of that name.");
}

export function startCurves() {
  const buttons = [button("#undo-curves", () => sendEdit({}).catch(showFailure)), button("#copy-curves", copyChanges)];
  const load = coalesced(async () => {
    const editsBefore = editCount;
    const answer = await getJson("curves");
    const isOutdated = editCount !== editsBefore || (known.curves.length > 0 && answer.isStale);
    if (isOutdated || plots.some(({ isHeld }) => isHeld)) return;
    known = answer;
    for (const each of buttons) each.disabled = !editedCurves().length;
    const names = store.scene?.species.map(({ name }) => name) ?? [];
    if (names.includes(store.species ?? "")) showPlots();
    else set("species", known.curves[0]?.species ?? names[0]);
  }, showFailure);
  watch(["scene"], load);
  watch(["species"], showPlots);
}
