// The view's picture: sketches while anything moves, then the renderer's own frame as it clears.
import { cameraAttributes, heightOf, learnGround } from "./camera.js";
import { brushOf, find, part } from "./dom.js";
import { clamp } from "./numbers.js";
import { coalesced, pause, request } from "./server.js";
import { store, watch } from "./store.js";
import { showFailure } from "./toast.js";

const LARGEST_SIDE = 2048;
const FEWEST_SKETCH_PIXELS = 480 * 270;
const SKETCH_MILLISECONDS = 60;
const REST_MILLISECONDS = 180;
// With fewer samples the frame is noisier than the sketch, and is only faded in over it.
const SAMPLES_TO_STAND_ALONE = 5;

const canvas = find("#view", HTMLCanvasElement);
const brush = brushOf(canvas);
const progress = find("#progress", HTMLProgressElement);
let sketchPixels = FEWEST_SKETCH_PIXELS;
let refining = new AbortController();
/** @type {ImageBitmap | null} */
let sketch = null;

/**
 * @param {import("./types.js").Pose} pose
 * @param {number} [scale] on the canvas's size
 */
export function viewQuery(pose, scale = 1) {
  const columns = Math.ceil(canvas.width * scale);
  return { ...cameraAttributes(pose), ...store.light, columns, rows: Math.ceil(canvas.height * scale) };
}

/**
 * @param {ImageBitmap} picture
 * @param {number} opacity
 */
function paint(picture, opacity) {
  brush.globalAlpha = opacity;
  brush.drawImage(picture, 0, 0, canvas.width, canvas.height);
}

/**
 * @param {"sketch" | "refining" | "final"} state
 * @param {number} samples
 */
function showProgress(state, samples) {
  const wanted = store.scene?.samples ?? 1;
  canvas.dataset.state = state;
  progress.value = state === "final" ? 1 : samples / wanted;
  part("#refinement").textContent =
    { sketch: "Sketch", refining: `${samples} of ${wanted} samples`, final: "Final" }[state];
}

/**
 * @param {Response} response
 * @returns {{samples: number, isFinished: boolean, ground: number}}
 */
const notesOf = (response) => JSON.parse(response.headers.get("X-Weald") ?? "{}");

/**
 * @param {import("./types.js").Pose} pose
 * @param {AbortSignal} signal
 */
async function refine(pose, signal) {
  await pause(REST_MILLISECONDS);
  while (!signal.aborted) {
    const isBusy = document.hidden || store.status?.activity;
    const response = isBusy ? null : await request("frame", viewQuery(pose), { signal });
    if (response?.status !== 200) {
      await pause(isBusy ? 200 : 20);
      continue;
    }
    const { samples, isFinished } = notesOf(response);
    const frame = await createImageBitmap(await response.blob());
    if (signal.aborted) return;
    if (sketch) paint(sketch, 1);
    paint(frame, isFinished ? 1 : Math.min(samples / SAMPLES_TO_STAND_ALONE, 1));
    frame.close();
    showProgress(isFinished ? "final" : "refining", samples);
    if (isFinished) return;
  }
}

/** @param {import("./types.js").Pose} pose */
function showPose(pose) {
  const compass = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"].at(Math.round(pose.heading / 45) % 8);
  part("#pose").textContent = `${Math.round(heightOf(pose))} m above ground · ` +
    `heading ${Math.round(pose.heading + 360) % 360}° ${compass} · pitch ${Math.round(pose.pitch)}°`;
}

const drawSketch = coalesced(async () => {
  const { pose } = store;
  const { signal } = refining;
  if (!pose || !store.stage) return;
  const pixels = canvas.width * canvas.height;
  const began = performance.now();
  const response = await request("sketch", viewQuery(pose, Math.min(Math.sqrt(sketchPixels / pixels), 1)));
  const picture = await createImageBitmap(await response.blob());
  const speed = clamp(SKETCH_MILLISECONDS / (performance.now() - began), 0.5, 1.15);
  sketchPixels = Math.max(Math.min(sketchPixels * speed, pixels), FEWEST_SKETCH_PIXELS);
  sketch?.close();
  sketch = picture;
  paint(picture, 1);
  part("#view-waiting").hidden = true;
  learnGround(pose, notesOf(response).ground);
  showPose(pose);
  showProgress("sketch", 0);
  if (!signal.aborted) refine(pose, signal).catch(showFailure);
}, showFailure);

function redraw() {
  refining.abort();
  refining = new AbortController();
  canvas.dataset.state = "stale";
  drawSketch();
}

/** The picture keeps the shape of the scene's frames. */
function fitCanvas() {
  const { clientWidth, clientHeight } = part(".view-panel .well");
  const aspect = store.scene?.aspect ?? 16 / 9;
  const width = Math.max(Math.floor(Math.min(clientWidth, clientHeight * aspect)), 16);
  const shrink = Math.min(LARGEST_SIDE / Math.max(width, width / aspect), 1);
  const [columns, rows] = [width, width / aspect].map((side) => Math.max(Math.round(side * shrink), 1));
  canvas.style.width = `${width}px`;
  if (columns === canvas.width && rows === canvas.height) return;
  canvas.width = columns;
  canvas.height = rows;
  if (sketch) paint(sketch, 1);
  redraw();
}

export function startPicture() {
  new ResizeObserver(fitCanvas).observe(part(".view-panel .well"));
  watch(["scene"], fitCanvas);
  watch(["pose", "light", "stage"], redraw);
}
