// One response curve over a histogram of the land, with points to drag.
import { ARROWS, dress, followDrag, html, svg } from "./dom.js";
import { brief, clamp, roundStep } from "./numbers.js";
import { SHAPES, lineOf, shifted } from "./shapes.js";
import { colorOf } from "./store.js";

/** @typedef {import("./types.js").Pair} Pair */
/** @typedef {import("./types.js").Curve} Curve */

const MARGIN = { side: 9, top: 9, bottom: 18 };
// The axis reaches this share of the land's range past it, to take in the curve's points.
const LEEWAY = 0.5;

export class Plot {
  /**
   * @param {Curve} curve
   * @param {Pair[]} bars
   * @param {Curve[]} others of other species, over the same field
   * @param {(curve: Curve) => void} onEdit
   */
  constructor(curve, bars, others, onEdit) {
    this.curve = curve;
    this.bars = bars;
    this.others = others;
    this.onEdit = onEdit;
    this.shape = curve.curve && SHAPES[curve.curve.element];
    /** @type {Pair[]} */
    this.handles = (curve.curve && this.shape?.read(curve.curve)) ?? [];
    /** A class field's values, which are spaced evenly. */
    this.classes = curve.isClass ? [...new Set([...bars, ...this.handles].map(([x]) => x))].sort((a, b) => a - b) : [];
    if (curve.isClass) this.handles = this.classes.map((x) => this.handles.find(([own]) => own === x) ?? [x, 0]);
    const [low, high] = this.findRange();
    this.low = low;
    this.high = high;
    this.step = roundStep((this.high - this.low) / 200);
    this.width = this.height = 0;
    this.isHeld = false;
    this.backdrop = svg("g");
    this.lines = ["area", "curve", "grip"].map((name) => svg("path", { class: name }));
    this.knobs = this.handles.map((_, index) => this.makeKnob(index));
    this.drawing = svg("svg", {}, this.backdrop, ...this.lines.slice(0, this.shape && !curve.isClass ? 3 : 2), ...this.knobs);
    this.reading = html("span", { class: "quiet" }, this.shape ? curve.unit : "set by the layer");
    this.element = html("figure", { "--species": colorOf(curve.species) },
      html("figcaption", { title: [curve.evaluator, curve.property].filter(Boolean).join(": ") },
        html("span", { class: curve.isEdited ? "edited" : "" }, curve.field), this.reading),
      this.drawing);
    this.lines[2].addEventListener("pointerdown", (press) =>
      this.drag(press, (start, right) => shifted(start, this.snapped(right))));
    new ResizeObserver(() => this.layOut()).observe(this.element);
  }

  /** @returns {Pair} */
  findRange() {
    if (this.curve.isClass) return [-0.5, this.classes.length - 0.5];
    const own = (this.shape ? this.handles : lineOf(this.curve)).map(([x]) => x);
    const land = this.bars.length ? this.bars.map(([x]) => x) : own;
    const [low, high] = [Math.min(...land), Math.max(...land)];
    const span = high - low || 1;
    return [
      clamp(Math.min(...own), low - LEEWAY * span, low) - span / 40,
      clamp(Math.max(...own), high, high + LEEWAY * span) + span / 40,
    ];
  }

  /** @param {number} value */
  snapped(value) {
    return Math.round(value / this.step) * this.step;
  }

  get pixelsAUnit() {
    return (this.width - 2 * MARGIN.side) / (this.high - this.low);
  }

  /** @param {number} value */
  toX(value) {
    return MARGIN.side + ((this.curve.isClass ? this.classes.indexOf(value) : value) - this.low) * this.pixelsAUnit;
  }

  /** @param {number} value */
  toY(value) {
    return MARGIN.top + (1 - value) * (this.height - MARGIN.top - MARGIN.bottom);
  }

  /** @param {Pair[]} line */
  pathOf(line) {
    if (this.curve.isClass) return line.map(([x, y]) => `M${this.toX(x)},${this.toY(0)}V${this.toY(y)}`).join("");
    const points = line.map(([x, y]) => `${clamp(this.toX(x), -1e6, 1e6)},${this.toY(y)}`);
    return `M-1000000,${this.toY(line[0][1])}L${points.join("L")}H1000000`;
  }

  ticks() {
    const room = this.width / 36;
    if (this.curve.isClass) return this.classes.filter((_, index) => index % Math.ceil(this.classes.length / room) === 0);
    const step = roundStep(2.5 * (this.high - this.low) / Math.min(room, 9));
    const first = Math.ceil(this.low / step);
    return Array.from({ length: Math.floor(this.high / step) - first + 1 }, (_, index) => (first + index) * step);
  }

  layOut() {
    ({ width: this.width, height: this.height } = this.drawing.getBoundingClientRect());
    if (!this.width) return;
    const tallest = Math.max(...this.bars.map(([, share]) => share));
    const width = this.pixelsAUnit * (this.curve.isClass || this.bars.length < 2 ? 0.7 : 0.85 * (this.bars[1][0] - this.bars[0][0]));
    this.backdrop.replaceChildren(
      ...[0, 1].map((level) => svg("path", { class: "rule", d: `M0,${this.toY(level)}H${this.width}` })),
      ...this.bars.map(([x, share]) => {
        const y = this.toY(0.8 * share / tallest);
        return svg("rect", { class: "land", x: this.toX(x) - width / 2, y, width, height: this.toY(0) - y });
      }),
      ...(this.curve.isClass ? [] : this.others).map((other) =>
        svg("path", { class: "others", d: this.pathOf(lineOf(other)), "--species": colorOf(other.species) })),
      ...this.ticks().map((value) =>
        svg("text", { x: this.toX(value), y: this.height - 3 }, `${Number(value.toPrecision(7))}`)));
    this.drawCurve();
  }

  drawCurve() {
    const d = this.pathOf(this.shape?.line(this.handles, this.curve.hasOptimum) ?? lineOf(this.curve));
    dress(this.lines[0], { d: this.curve.isClass ? "" : `${d}V${this.toY(0)}H-1000000Z` });
    dress(this.lines[1], { d });
    dress(this.lines[2], { d });
    this.handles.forEach(([x, y], index) => dress(this.knobs[index], {
      cx: clamp(this.toX(x), MARGIN.side, this.width - MARGIN.side),
      cy: this.toY(y),
      "aria-valuenow": x,
      "aria-valuetext": `${brief(y)} at ${brief(x)} ${this.curve.unit}`,
    }));
  }

  /** @param {number} index */
  makeKnob(index) {
    const { species, field } = this.curve;
    const knob = svg("circle", {
      class: "handle", r: 5, tabindex: 0, role: "slider", "aria-label": `${species}, ${field}, point ${index + 1}`,
    });
    knob.addEventListener("pointerdown", (press) =>
      this.drag(press, (start, right, up) => this.moved(start, index, right, up)));
    knob.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      const stride = event.shiftKey ? 5 : 1;
      this.change(this.moved(this.handles, index, 5 * this.step * stride * arrow[0], 0.02 * stride * arrow[1]));
      this.onEdit(this.curve);
    });
    return knob;
  }

  /** @type {(handles: Pair[], index: number, right: number, up: number) => Pair[]} */
  moved(handles, index, right, up) {
    const [x, y] = handles[index];
    // A point past the axis is shown at its end, and moves from there.
    const to = right && !this.curve.isClass ? this.snapped(clamp(x, this.low, this.high) + right) : x;
    return this.shape?.move(handles, index, [to, y + up], this.curve.isClass ? 0 : this.step) ?? handles;
  }

  /** @param {Pair[]} handles */
  change(handles) {
    if (!this.curve.curve || !this.shape) return;
    const at = handles.findIndex(([x, y], index) => x !== this.handles[index][0] || y !== this.handles[index][1]);
    const written = this.shape.write(handles);
    this.handles = handles;
    this.curve.curve = { ...this.curve.curve, ...written };
    if (written.attributes && !written.attributes.points) {
      this.reading.textContent = Object.entries(written.attributes).map((pair) => pair.join(" ")).join(", ");
    } else if (at >= 0) {
      this.reading.textContent = `${brief(handles[at][1])} at ${brief(handles[at][0])}`;
    }
    this.drawCurve();
  }

  /**
   * @param {PointerEvent} press
   * @param {(start: Pair[], right: number, up: number) => Pair[]} follow
   */
  drag(press, follow) {
    const start = this.handles;
    this.isHeld = true;
    followDrag(press, (_, right, down) => {
      this.change(follow(start, right / this.pixelsAUnit, down / (this.toY(1) - this.toY(0))));
    }, () => {
      this.isHeld = false;
      if (this.handles !== start) this.onEdit(this.curve);
    });
  }
}
