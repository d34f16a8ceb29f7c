// Each kind of response curve as points to drag, a line to draw, and the element that holds it.
import { clamp, rounded } from "./numbers.js";

/** @typedef {import("./types.js").Pair} Pair */
/** @typedef {import("./types.js").CurveElement} CurveElement */

/**
 * @typedef {object} Shape
 * @property {(element: CurveElement) => Pair[]} read its handles, by rising x
 * @property {(handles: Pair[]) => Partial<CurveElement>} write
 * @property {(handles: Pair[], index: number, to: Pair, gap: number) => Pair[]} move keeps them `gap` apart
 * @property {(handles: Pair[], hasOptimum: boolean) => Pair[]} line level beyond both its ends
 */

const ONE_SIGMA = Math.exp(-0.5);

/** @param {number} value */
const digits = (value) => `${Number(value.toPrecision(7))}`;

/** @type {(text: string, joint: string) => Pair[]} */
const readPairs = (text, joint) => text.replace(/\s*([:,])\s*/g, "$1").trim().split(/\s+/).map((pair) => {
  const [x, y] = pair.split(joint).map(Number);
  return [x, y];
});

/** @type {(pairs: Pair[], joint: string) => string} */
const writePairs = (pairs, joint) => pairs.map((pair) => pair.map(digits).join(joint)).join(" ");

/** @type {(count: number, point: (along: number) => Pair) => Pair[]} */
const sampled = (count, point) => Array.from({ length: count + 1 }, (_, step) => point(step / count));

/** @type {Shape["move"]} */
function moveBetweenNeighbours(handles, index, [x, y], gap) {
  const low = (handles[index - 1]?.[0] ?? -Infinity) + gap;
  const high = (handles[index + 1]?.[0] ?? Infinity) - gap;
  return handles.with(index, [low <= high ? clamp(x, low, high) : handles[index][0], rounded(clamp(y, 0, 1), 2)]);
}

/** @type {(handles: Pair[], by: number) => Pair[]} */
export const shifted = (handles, by) => handles.map(([x, y]) => [x + by, y]);

/** @type {(mean: number, sigma: number) => Pair[]} */
const bell = (mean, sigma) => [[mean - sigma, ONE_SIGMA], [mean, 1], [mean + sigma, ONE_SIGMA]];

/** @type {(points: Pair[], along: number) => Pair} */
function bezierAt(points, along) {
  if (points.length === 1) return points[0];
  return bezierAt(points.slice(1).map(([x, y], index) => {
    const [fromX, fromY] = points[index];
    return [fromX + (x - fromX) * along, fromY + (y - fromY) * along];
  }), along);
}

/** @type {Record<string, Shape | undefined>} */
export const SHAPES = {
  Gauss: {
    read: ({ attributes }) => bell(Number(attributes.mean), Number(attributes.sigma)),
    write: ([[left], [mean]]) => ({ attributes: { mean: digits(mean), sigma: digits(mean - left) } }),
    move: (handles, index, [x], gap) => (index === 1
      ? shifted(handles, x - handles[1][0])
      : bell(handles[1][0], Math.max((x - handles[1][0]) * (index - 1), gap))),
    line: ([[left], [mean]]) => sampled(120, (along) => {
      const sigmas = 8 * along - 4;
      return [mean + sigmas * (mean - left), Math.exp(-sigmas * sigmas / 2)];
    }),
  },
  MinMax: {
    read: ({ attributes }) => [[Number(attributes.min), 0.5], [Number(attributes.max), 0.5]],
    write: ([[min], [max]]) => ({ attributes: { min: digits(min), max: digits(max) } }),
    move: (handles, index, [x], gap) => moveBetweenNeighbours(handles, index, [x, 0.5], gap),
    line: ([[min], [max]], hasOptimum) => (hasOptimum
      ? [[min, 0], [(min + max) / 2, 1], [max, 0]]
      : [[min, 0], [min, 1], [max, 1], [max, 0]]),
  },
  Bezier: {
    read: ({ attributes }) => readPairs(attributes.points, ","),
    write: (handles) => ({ attributes: { points: writePairs(handles, ",") } }),
    move: moveBetweenNeighbours,
    line: (handles) => sampled(80, (along) => bezierAt(handles, along)),
  },
  Table: {
    read: ({ text }) => readPairs(text, ":").sort(([one], [other]) => one - other),
    write: (handles) => ({ text: writePairs(handles, ":") }),
    move: moveBetweenNeighbours,
    line: (handles) => handles,
  },
};

/**
 * @param {import("./types.js").Curve} curve
 * @returns {Pair[]}
 */
export function lineOf({ curve, points, hasOptimum }) {
  const shape = curve && SHAPES[curve.element];
  return shape ? shape.line(shape.read(curve), hasOptimum) : points ?? [];
}
