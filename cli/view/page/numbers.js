// Arithmetic, and numbers as people read them.

export const RADIANS = Math.PI / 180;

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * @param {number} value
 * @param {number} decimals
 */
export const rounded = (value, decimals) => Number(value.toFixed(clamp(decimals, 0, 20)));

/**
 * Three digits, or all those before the point.
 * @param {number} value
 */
export const brief = (value) => `${Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3))}`;

/** @param {number} share */
export const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);

/** @param {number} metres */
export const distance = (metres) => (metres >= 1000 ? `${brief(metres / 1000)} km` : `${brief(metres)} m`);

/**
 * The largest 1, 2 or 5 times a power of ten that is at most `limit`.
 * @param {number} limit
 */
export function roundStep(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}
