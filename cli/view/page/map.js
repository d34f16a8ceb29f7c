// The map: its window on the land, its picture, and the mouse and keys on it.
import { carriedTo, moveCamera } from "./camera.js";
import { ARROWS, brushOf, button, find, followDrag } from "./dom.js";
import { groundAt, isOnLand } from "./land.js";
import { listSubjects, showLegend, subject } from "./legend.js";
import { drawMarks } from "./map_marks.js";
import { RADIANS, clamp } from "./numbers.js";
import { coalesced, getJson, request } from "./server.js";
import { set, store, watch } from "./store.js";
import { showFailure } from "./toast.js";

/** @typedef {{x: number, y: number}} Spot */

const LARGEST_SIDE = 1400;
const FINEST_METRES_A_PIXEL = 0.1;

const canvas = find("#map", HTMLCanvasElement);
const brush = brushOf(canvas);
let middle = { x: 0, y: 0 };
let zoom = 1;
/** @type {{picture: ImageBitmap, west: number, south: number, east: number, north: number} | null} */
let drawn = null;

function metresAPixel() {
  const { width = 1, depth = 1 } = store.scene?.land ?? {};
  return Math.max(width / canvas.clientWidth, depth / canvas.clientHeight) / zoom;
}

/**
 * @param {Spot} spot
 * @returns {import("./types.js").Pair}
 */
function toPixels({ x, y }) {
  return [
    canvas.clientWidth / 2 + (x - middle.x) / metresAPixel(),
    canvas.clientHeight / 2 - (y - middle.y) / metresAPixel(),
  ];
}

/** @param {MouseEvent} event */
function spotUnder({ clientX, clientY }) {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  return {
    x: middle.x + (clientX - left - width / 2) * metresAPixel(),
    y: middle.y - (clientY - top - height / 2) * metresAPixel(),
  };
}

function paint() {
  brush.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  brush.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  if (!drawn) return;
  const [left, top] = toPixels({ x: drawn.west, y: drawn.north });
  const [right, bottom] = toPixels({ x: drawn.east, y: drawn.south });
  brush.drawImage(drawn.picture, left, top, right - left, bottom - top);
  drawMarks(brush, toPixels, metresAPixel());
}

const loadPicture = coalesced(async () => {
  if (!store.scene || !canvas.width || !canvas.height) return;
  const [across, up] = [canvas.clientWidth, canvas.clientHeight].map((side) => side * metresAPixel() / 2);
  const area = { west: middle.x - across, east: middle.x + across, south: middle.y - up, north: middle.y + up };
  const shrink = Math.min(LARGEST_SIDE / Math.max(canvas.width, canvas.height), 1);
  const [columns, rows] = [canvas.width, canvas.height].map((side) => Math.ceil(side * shrink));
  const response = await request("map", { show: subject.value, columns, rows, ...area });
  const picture = await createImageBitmap(await response.blob());
  drawn?.picture.close();
  drawn = { picture, ...area };
  paint();
}, showFailure);

const loadLegend = coalesced(async () => showLegend(await getJson("legend", { show: subject.value })), showFailure);

/**
 * Keeps as much land in the window as it can hold.
 * @param {Spot} wanted
 */
function centreOn(wanted) {
  const { width = 1, depth = 1 } = store.scene?.land ?? {};
  const across = Math.min(canvas.clientWidth * metresAPixel(), width) / 2;
  const up = Math.min(canvas.clientHeight * metresAPixel(), depth) / 2;
  middle = { x: clamp(wanted.x, across, width - across), y: clamp(wanted.y, up, depth - up) };
  paint();
  return loadPicture();
}

/**
 * @param {number} factor
 * @param {Spot} fixed the spot that stays where it is
 */
function zoomBy(factor, fixed = store.spot ?? store.pose ?? middle) {
  const before = zoom;
  zoom = Math.max(zoom * Math.min(factor, metresAPixel() / FINEST_METRES_A_PIXEL), 1);
  centreOn({ x: fixed.x + (middle.x - fixed.x) * before / zoom, y: fixed.y + (middle.y - fixed.y) * before / zoom });
}

/**
 * @param {import("./types.js").Pose} pose
 * @param {Spot} from
 * @param {Spot} target
 */
function placeAndAim(pose, from, target) {
  const place = carriedTo(pose, from);
  const [east, north] = [target.x - from.x, target.y - from.y];
  const pitch = Math.atan2(groundAt(target) - place.z, Math.hypot(east, north)) / RADIANS;
  // A short drag would otherwise look straight down.
  moveCamera({ ...place, heading: Math.atan2(east, north) / RADIANS, pitch: Math.max(pitch, -30) });
}

/** @param {MouseEvent} event */
function isOverCamera(event) {
  const { x, y } = spotUnder(event);
  return store.pose && Math.hypot(x - store.pose.x, y - store.pose.y) < 11 * metresAPixel();
}

/** @param {PointerEvent} press */
function drag(press) {
  const { pose } = store;
  const [from, start, carries] = [spotUnder(press), middle, isOverCamera(press)];
  canvas.classList.add("used");
  followDrag(press, (event, right, down) => {
    if (press.button !== 0 || press.shiftKey) {
      centreOn({ x: start.x - right * metresAPixel(), y: start.y + down * metresAPixel() });
    } else if (pose && carries) {
      moveCamera(carriedTo(pose, spotUnder(event)));
    } else if (pose) {
      placeAndAim(pose, from, spotUnder(event));
    }
  }, (isClick) => {
    if (isClick && press.button === 0 && isOnLand(from)) set("spot", from);
  });
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const arrow = ARROWS[event.key];
  const spot = store.spot ?? middle;
  if (arrow) {
    const step = (event.shiftKey ? 40 : 8) * metresAPixel();
    const next = { x: spot.x + arrow[0] * step, y: spot.y + arrow[1] * step };
    if (isOnLand(next)) set("spot", next);
    if (zoom > 1) centreOn(next);
    event.preventDefault();
  }
  if (event.key === "+" || event.key === "=") zoomBy(2);
  if (event.key === "-") zoomBy(0.5);
  if (event.key.toLowerCase() === "c" && store.pose) moveCamera(carriedTo(store.pose, spot));
}

function fitCanvas() {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  centreOn(middle);
}

export function startMap() {
  const reload = () => centreOn(middle).then(loadLegend);
  new ResizeObserver(fitCanvas).observe(canvas);
  canvas.addEventListener("pointerdown", drag);
  canvas.addEventListener("pointermove", (event) => {
    canvas.style.cursor = isOverCamera(event) ? "move" : "";
  });
  canvas.addEventListener("keydown", pressKey);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoomBy(Math.exp(clamp(event.deltaY, -120, 120) * -0.003), spotUnder(event));
  }, { passive: false });
  button("#zoom-in", () => zoomBy(2));
  button("#zoom-out", () => zoomBy(0.5));
  subject.addEventListener("change", reload);
  watch(["scene"], () => {
    if (store.scene) listSubjects(store.scene);
    reload();
  });
  watch(["species"], () => {
    if (!subject.value.startsWith("suitability:")) return;
    subject.value = `suitability:${store.species}`;
    reload();
  });
  watch(["pose", "keys", "spot"], paint);
}
