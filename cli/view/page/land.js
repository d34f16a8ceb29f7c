// The land's coordinates, and a rough copy of its heights for steering by.
import { clamp, rounded } from "./numbers.js";
import { request } from "./server.js";

/** @type {import("./types.js").Land} */
let land = {
  key: "", width: 1, depth: 1, columns: 1, rows: 1, west: 0, south: 0, metresPerX: 1, metresPerY: 1, fields: [],
};
let heights = new Float32Array(1);

/** @param {import("./types.js").Land} next */
export async function loadLand(next) {
  if (next.key === land.key) return;
  const response = await request("heights", { columns: next.columns, rows: next.rows });
  heights = new Float32Array(await response.arrayBuffer());
  land = next;
}

/**
 * The DEM's coordinates of a local spot, to the centimetre.
 * @param {{x: number, y: number}} spot
 */
export function toUser({ x, y }) {
  const decimals = Math.ceil(Math.log10(land.metresPerY)) + 2;
  return {
    x: rounded(land.west + x / land.metresPerX, decimals),
    y: rounded(land.south + y / land.metresPerY, decimals),
  };
}

/** @param {{x: number, y: number}} user */
export function fromUser({ x, y }) {
  return { x: (x - land.west) * land.metresPerX, y: (y - land.south) * land.metresPerY };
}

/** @param {{x: number, y: number}} spot */
export const isOnLand = ({ x, y }) => x >= 0 && y >= 0 && x < land.width && y < land.depth;

/** @param {{x: number, y: number}} spot */
export function groundAt({ x, y }) {
  const across = clamp(x / land.width * land.columns - 0.5, 0, land.columns - 1);
  const up = clamp(y / land.depth * land.rows - 0.5, 0, land.rows - 1);
  /** @param {number} row */
  const alongRow = (row) => {
    const west = heights[row * land.columns + Math.floor(across)];
    return west + (heights[row * land.columns + Math.ceil(across)] - west) * (across % 1);
  };
  const south = alongRow(Math.floor(up));
  return south + (alongRow(Math.ceil(up)) - south) * (up % 1);
}
