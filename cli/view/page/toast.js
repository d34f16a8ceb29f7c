// Short notices at the foot of the page.
import { part } from "./dom.js";

const toast = part("#toast");
let timer = 0;

function hideUnlessInUse() {
  if (toast.matches(":hover")) timer = setTimeout(hideUnlessInUse, 1000);
  else toast.hidden = true;
}

/**
 * @param {string} title
 * @param {string} detail
 * @param {number} seconds
 */
function show(title, detail, seconds) {
  part("#toast strong").textContent = title;
  part("#toast pre").textContent = detail;
  toast.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(hideUnlessInUse, seconds * 1000);
}

/** @param {unknown} error */
export function showFailure(error) {
  // A lost connection, which is a TypeError, shows in the status already.
  if (error instanceof TypeError) console.warn(error);
  else if (error instanceof Error && error.name !== "AbortError") show("That did not work", error.message, 8);
}

/**
 * @param {string} xml
 * @param {string} advice where it belongs
 */
export async function copyXml(xml, advice) {
  try {
    await navigator.clipboard.writeText(`${xml}\n`);
    show(`Copied. ${advice}`, xml, 5);
  } catch {
    show("The browser kept the clipboard shut. Copy this by hand:", xml, 20);
    getSelection()?.selectAllChildren(part("#toast pre"));
  }
}
