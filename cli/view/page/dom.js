// Finding and making elements. Text only ever goes in as text nodes, so no name can become markup.

/**
 * @template {Element} Kind
 * @param {string} selector
 * @param {new () => Kind} kind
 */
export function find(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`The page has no ${selector}`);
  return element;
}

/** @param {string} selector */
export const part = (selector) => find(selector, HTMLElement);

/**
 * @param {string} selector
 * @param {() => unknown} action
 */
export function button(selector, action) {
  const element = find(selector, HTMLButtonElement);
  element.addEventListener("click", action);
  return element;
}

/**
 * Names that start with "--" set style variables.
 * @template {HTMLElement | SVGElement} Kind
 * @param {Kind} element
 * @param {Record<string, string | number>} attributes
 */
export function dress(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("--")) element.style.setProperty(name, `${value}`);
    else element.setAttribute(name, `${value}`);
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = dress(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  element.append(...children);
  return element;
}

/** @param {string} color */
export const swatch = (color) => html("span", { class: "swatch", "--species": color });

/**
 * Scrolls a list, and not the page, to one of its rows.
 * @param {Element | null} row
 */
export function reveal(row) {
  const list = row?.parentElement;
  if (!list) return;
  const [inner, outer] = [row, list].map((element) => element.getBoundingClientRect());
  list.scrollTop += Math.max(inner.bottom - outer.bottom, 0) + Math.min(inner.top - outer.top, 0);
}

/** @param {HTMLCanvasElement} canvas */
export function brushOf(canvas) {
  const brush = canvas.getContext("2d");
  if (!brush) throw new Error("This browser cannot draw");
  return brush;
}

/**
 * Follows a press until its release. One that stays within a few pixels is a click.
 * @param {PointerEvent} press
 * @param {(event: PointerEvent, right: number, down: number) => void} onMove with pixels since the press
 * @param {(isClick: boolean) => void} [onEnd]
 */
export function followDrag(press, onMove, onEnd) {
  const ended = new AbortController();
  const options = { signal: ended.signal };
  let isClick = true;
  window.addEventListener("pointermove", (event) => {
    const right = event.clientX - press.clientX;
    const down = event.clientY - press.clientY;
    isClick &&= Math.hypot(right, down) < 4;
    if (!isClick) onMove(event, right, down);
  }, options);
  for (const type of ["pointerup", "pointercancel"]) {
    window.addEventListener(type, () => {
      ended.abort();
      onEnd?.(isClick && type === "pointerup");
    }, options);
  }
}

/** @type {Record<string, import("./types.js").Pair | undefined>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
