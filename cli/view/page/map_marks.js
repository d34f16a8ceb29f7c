// What is drawn over the map: the camera, its path, the inspected spot and a scale.
import { RADIANS, distance, roundStep } from "./numbers.js";
import { store } from "./store.js";

/** @typedef {import("./types.js").Pair} Pair */

const INK = "#1f2a24";
const AMBER = "#f3b545";
const CONE_PIXELS = 90;

/**
 * Light on dark, which shows on any colour.
 * @param {CanvasRenderingContext2D} brush
 */
function strokeWithHalo(brush) {
  brush.strokeStyle = "#1f2a24b0";
  brush.lineWidth = 3.5;
  brush.stroke();
  brush.strokeStyle = "#fff";
  brush.lineWidth = 1.5;
  brush.stroke();
}

/**
 * @param {CanvasRenderingContext2D} brush
 * @param {Pair} at
 * @param {number} radius
 * @param {string} [fill]
 */
function disc(brush, at, radius, fill) {
  brush.beginPath();
  brush.arc(...at, radius, 0, 2 * Math.PI);
  if (fill) {
    brush.fillStyle = fill;
    brush.fill();
  }
  strokeWithHalo(brush);
}

/**
 * @param {CanvasRenderingContext2D} brush
 * @param {Pair} at
 * @param {import("./types.js").Pose} pose
 */
function drawCamera(brush, at, { heading, fov }) {
  /** @type {(near: string, far: string) => CanvasGradient} */
  const fading = (near, far) => {
    const fade = brush.createRadialGradient(...at, 0, ...at, CONE_PIXELS);
    fade.addColorStop(0, near);
    fade.addColorStop(1, far);
    return fade;
  };
  brush.beginPath();
  brush.moveTo(...at);
  brush.arc(...at, CONE_PIXELS, (heading - 90 - fov / 2) * RADIANS, (heading - 90 + fov / 2) * RADIANS);
  brush.closePath();
  brush.fillStyle = fading("#fff1c9e0", "#fff1c910");
  brush.strokeStyle = fading(INK, `${INK}00`);
  brush.lineWidth = 1.25;
  brush.fill();
  brush.stroke();
  disc(brush, at, 6.5, AMBER);
}

/**
 * @param {CanvasRenderingContext2D} brush
 * @param {Pair[]} keys
 */
function drawPath(brush, keys) {
  brush.beginPath();
  for (const at of keys) brush.lineTo(...at);
  strokeWithHalo(brush);
  keys.forEach((at, index) => {
    disc(brush, at, 8, INK);
    brush.fillStyle = "#fff";
    brush.fillText(`${index + 1}`, ...at);
  });
}

/**
 * @param {CanvasRenderingContext2D} brush
 * @param {number} metresAPixel
 */
function drawScale(brush, metresAPixel) {
  const metres = roundStep(110 * metresAPixel);
  const length = metres / metresAPixel;
  const foot = brush.canvas.clientHeight - 8;
  brush.fillStyle = "#fcfbf7d8";
  brush.beginPath();
  brush.roundRect(8, foot - 22, length + 12, 22, 4);
  brush.fill();
  brush.fillStyle = INK;
  brush.fillRect(14, foot - 6, length, 2);
  brush.fillText(distance(metres), 14 + length / 2, foot - 13);
}

/**
 * @param {CanvasRenderingContext2D} brush
 * @param {(spot: {x: number, y: number}) => Pair} toPixels
 * @param {number} metresAPixel
 */
export function drawMarks(brush, toPixels, metresAPixel) {
  brush.font = "10px system-ui, sans-serif";
  brush.textAlign = "center";
  brush.textBaseline = "middle";
  drawPath(brush, store.keys.map(({ pose }) => toPixels(pose)));
  if (store.spot) {
    disc(brush, toPixels(store.spot), 8);
    disc(brush, toPixels(store.spot), 1);
  }
  if (store.pose) drawCamera(brush, toPixels(store.pose), store.pose);
  drawScale(brush, metresAPixel);
}
