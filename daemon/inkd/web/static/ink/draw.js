// Ink, backgrounds and annotations as SVG.

import { withQuery } from "../core/api.js";
import { h, svg } from "../core/dom.js";
import { grow, height, inkBox, turnBox, width } from "./geometry.js";

export const frame = (box) => ({ x: box[0], y: box[1], width: width(box), height: height(box) });
export const viewBox = (box) => `${box[0]} ${box[1]} ${width(box)} ${height(box)}`;
export const rectangle = (box, attributes) => svg("rect", { ...frame(box), ...attributes });

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

/** Curves through the midpoints of the first `count` samples. One sample makes a dot. */
export function outline({ x, y }, count = x.length) {
  if (count < 1) return "";
  let path = `M${x[0]} ${y[0]}`;
  for (let at = 1; at < count - 1; at++) {
    path += `Q${x[at]} ${y[at]} ${(x[at] + x[at + 1]) / 2} ${(y[at] + y[at + 1]) / 2}`;
  }
  return `${path}L${x[count - 1]} ${y[count - 1]}`;
}

export const strokePath = (stroke, kind = stroke.kind ?? "") =>
  svg("path", { d: outline(stroke), class: `stroke ${kind}` });

export const backgroundImage = ({ page, background }, pixels) =>
  background &&
  svg("image", {
    ...frame(background.box),
    href: withQuery(`/pages/${page}/background`, { width: pixels }),
    preserveAspectRatio: "none",
  });

const NOTE_WIDTH_PX = 200;

/** Laid out in pixels and then scaled, since browsers refuse tiny fonts. It stays upright on a turned page. */
function noteText({ box, text }, rotation) {
  const shown = turnBox(box, rotation);
  const scale = width(shown) / NOTE_WIDTH_PX || 1;
  const transform = `rotate(${-rotation}) translate(${shown[0]} ${shown[1]}) scale(${scale})`;
  const size = { width: NOTE_WIDTH_PX, height: height(shown) / scale };
  return svg("foreignObject", { ...size, transform }, h("p", { dir: "auto" }, text));
}

export function annotationShape(annotation, rotation = 0) {
  const { kind, box, strokes, text } = annotation;
  return svg(
    "g",
    { class: `annotation ${kind}` },
    rectangle(box),
    kind === "note" && text && noteText(annotation, rotation),
    strokes.map((stroke) => strokePath(stroke, "")),
  );
}

/** A small picture of a box, for a list or a dialog. */
export function picture(box, label, content, rotation = 0) {
  const attributes = { class: "picture", viewBox: viewBox(turnBox(box, rotation)), role: "img" };
  return svg(
    "svg",
    { ...attributes, "aria-label": label },
    svg("g", { transform: `rotate(${rotation})` }, content),
  );
}

export const CUT_PIXELS = 1600;

/** A box of a scan. */
export function cutPicture(page, box, label) {
  const element = picture(box, label, backgroundImage(page, CUT_PIXELS), page.rotation);
  element.classList.add("printed");
  element.setAttribute("preserveAspectRatio", "xMidYMid slice");
  return element;
}

export function inkPicture(strokes, label, rotation) {
  const box = inkBox(strokes);
  const paths = strokes.map((stroke) => strokePath(stroke));
  return picture(grow(box, height(box) / 8 || 1), label, paths, rotation);
}
