// The scene's cameras, the path of keys, and the buttons that copy them.
import { cameraAttributes, heightOf, poseAttributes, typeAttribute } from "./camera.js";
import { button, find, html, part, reveal } from "./dom.js";
import { getJson } from "./server.js";
import { set, store, watch } from "./store.js";
import { copyXml } from "./toast.js";
import { xmlElement } from "./xml.js";

const FRAMES_BETWEEN_KEYS = 48;

/** @type {import("./types.js").Pose[]} */
let cameras = [];
const chooser = find("#cameras", HTMLSelectElement);

/** The page's camera stays where it is, unless the one that it started from has been changed. */
export async function loadCameras() {
  const before = cameras.find(({ name }) => name === store.pose?.name);
  cameras = await getJson("cameras");
  const now = cameras.find(({ name }) => name === store.pose?.name) ?? cameras[0];
  chooser.replaceChildren(
    html("option", { value: "", hidden: "" }, "moved"),
    ...cameras.map(({ name }, index) => html("option", { value: index }, name)));
  const isSame = before && JSON.stringify(cameraAttributes(before)) === JSON.stringify(cameraAttributes(now));
  if (!isSame || store.pose === before) set("pose", now);
  else showChoice();
}

function showChoice() {
  const index = cameras.findIndex((camera) => camera === store.pose);
  chooser.options[0].textContent = `${store.pose?.name}, moved`;
  chooser.selectedIndex = index + 1;
}

function copyCamera() {
  const { pose } = store;
  if (pose) copyXml(xmlElement("camera", { name: pose.name, ...cameraAttributes(pose) }), "Paste it over the scene's camera.");
}

function addKey() {
  const last = store.keys.at(-1);
  if (store.pose) set("keys", [...store.keys, { frame: last ? last.frame + FRAMES_BETWEEN_KEYS : 1, pose: store.pose }]);
}

function copyPath() {
  // A key with no roll or aperture would keep that of the one before.
  const rolls = store.keys.some(({ pose }) => pose.roll);
  const blurs = store.keys.some(({ pose }) => pose.aperture);
  const keys = store.keys.map(({ frame, pose }) =>
    xmlElement("key", { frame, ...(rolls ? { roll: 0 } : {}), ...(blurs ? { aperture: 0 } : {}), ...poseAttributes(pose) }));
  copyXml(xmlElement("camera", { name: "flight", ...typeAttribute(store.keys[0].pose) }, keys),
    `Render it with --camera flight --frames ${store.keys[0].frame}-${store.keys.at(-1)?.frame}`);
}

/**
 * @param {(typeof store.keys)[number]} key
 * @param {number} index
 */
function keyRow(key, index) {
  const go = html("button", { class: "go", title: "Go to this key" },
    `${index + 1} · ${Math.round(heightOf(key.pose))} m up`);
  const frame = html("input", { type: "number", value: key.frame });
  const remove = html("button", { class: "square", "aria-label": `Remove key ${index + 1}` }, "×");
  go.addEventListener("click", () => set("pose", key.pose));
  frame.addEventListener("change", () => {
    const low = (store.keys[index - 1]?.frame ?? 0) + 1;
    key.frame = Math.max(Math.round(Number(frame.value)), low);
    // Later keys make way, since frames must rise.
    store.keys.slice(index + 1).forEach((later, gap) => {
      later.frame = Math.max(later.frame, key.frame + gap + 1);
    });
    part("#keys").querySelectorAll("input").forEach((input, at) => {
      input.value = `${store.keys[at].frame}`;
    });
  });
  remove.addEventListener("click", () => {
    set("keys", store.keys.filter((other) => other !== key));
    part("#add-key").focus();
  });
  return html("li", {}, go, html("label", {}, "frame", frame), remove);
}

export function startCameras() {
  const cameraButton = button("#copy-camera", copyCamera);
  const addButton = button("#add-key", addKey);
  const pathButton = button("#copy-path", copyPath);
  chooser.addEventListener("change", () => set("pose", cameras[Number(chooser.value)]));
  watch(["pose"], () => {
    cameraButton.disabled = false;
    addButton.disabled = store.keys.some(({ pose }) => pose.type !== store.pose?.type);
    showChoice();
  });
  watch(["keys"], () => {
    part("#keys").replaceChildren(...store.keys.map(keyRow));
    reveal(part("#keys").lastElementChild);
    part("#no-keys").hidden = store.keys.length > 0;
    pathButton.disabled = store.keys.length < 2;
  });
}
