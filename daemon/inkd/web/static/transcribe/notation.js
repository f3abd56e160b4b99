// Texts in the \command{...} notation, drawn from the daemon's reading of them.

import { call } from "../core/api.js";
import { h, svg } from "../core/dom.js";

const readings = new Map();

/** {tree, error?}. The daemon is asked once about a text, and not at all about bare letters and digits. */
export async function read(text) {
  if (/^[\w ,.;:'…-]*$/.test(text)) return { tree: [{ text }] };
  if (!readings.has(text)) readings.set(text, await call("scan.notation", { text }));
  return readings.get(text);
}

function mark({ path, wide }) {
  const attributes = { viewBox: "0 0 10 6", preserveAspectRatio: wide && "none", "aria-hidden": "true" };
  return h("span", { class: "diacritic" }, svg("svg", attributes, svg("path", { d: path })));
}

// Marks sit close to letters that neither rise nor hang.
const letters = ({ text, children }) => text ?? children.map(letters).join("");
const isBare = (node, side) => (node.children ?? []).every((child) => !child[side] && isBare(child, side));
const isLow = (node) => /^[acegmnopqrsuvwxyzıτɜ]*$/.test(undotted(letters(node))) && isBare(node, "above");
const hangs = (node) => /[gjpqyQɼɣǁǂ|]/.test(letters(node)) || !isBare(node, "below");
const undotted = (text) => text.replaceAll("i", "ı");

export function drawn(tree, covered = false) {
  return tree.map((node) => {
    const { text, children, above = [], below = [] } = node;
    const isCovered = covered || above.length > 0;
    const base = children ? drawn(children, isCovered) : isCovered ? undotted(text) : text;
    if (!above.length && !below.length) return base;
    const over =
      above.length > 0 && h("span", { class: isLow(node) ? "over close" : "over" }, above.map(mark));
    const under =
      below.length > 0 && h("span", { class: hangs(node) ? "under" : "under close" }, below.map(mark));
    const upper = h("span", { class: "upper" }, over, h("span", { class: "letters" }, base));
    return h("span", { class: "stack" }, h("span", {}, upper), under);
  });
}
