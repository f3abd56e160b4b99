// A box to write a word or two in.

import { button, h, svg } from "../core/dom.js";
import { strokePath, viewBox } from "./draw.js";
import { recordStroke } from "./record.js";

export const PAD_BOX = [0, 0, 60, 24];

/** Returns the element, and the list that its strokes go into. */
export function writingPad(label) {
  const strokes = [];
  const layer = svg("g");
  let gesture;
  let pointer;
  function onpointerdown(event) {
    if (gesture || event.button) return;
    surface.setPointerCapture((pointer = event.pointerId));
    gesture = recordStroke(layer, event, (stroke) => {
      strokes.push(stroke);
      layer.append(strokePath(stroke));
    });
  }
  function lift(event) {
    if (event.pointerId !== pointer) return;
    gesture?.end();
    gesture = undefined;
  }
  function undo() {
    strokes.pop();
    layer.lastChild?.remove();
  }
  function clear() {
    strokes.length = 0;
    layer.replaceChildren();
  }
  const surface = svg(
    "svg",
    {
      viewBox: viewBox(PAD_BOX),
      role: "img",
      "aria-label": label,
      onpointerdown,
      onpointermove: (event) => event.pointerId === pointer && gesture?.move(event),
      onpointerup: lift,
      onpointercancel: lift,
    },
    svg("path", { class: "rule", d: "M4 16.5H56" }),
    layer,
  );
  const controls = [button("Undo", undo, { class: "bare" }), button("Clear", clear, { class: "bare" })];
  const caption = h("div", { class: "row" }, h("span", { class: "quiet grow" }, label), controls);
  return { element: h("div", { class: "pad" }, surface, caption), strokes };
}
