// Writing XML for the clipboard.

/** @param {string} text */
const escaped = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {string | string[]} content text, or child elements
 */
export function xmlElement(name, attributes, content = "") {
  const start = name + Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(`${value}`)}"`).join("");
  if (!content.length) return `<${start}/>`;
  const inside = Array.isArray(content) ? `\n${content.join("\n").replace(/^/gm, "  ")}\n` : escaped(content);
  return `<${start}>${inside}</${name}>`;
}

/** @param {string} text */
export const xmlComment = (text) => `<!-- ${text.replace(/-(?=-)/g, "- ")} -->`;
