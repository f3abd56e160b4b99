// From pointer events to a stroke.

import { outline, strokePath } from "./draw.js";
import { rounded } from "./geometry.js";

/** Where a pointer event lies in an SVG element's own coordinates. */
export function pointIn(element, { clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(element.getScreenCTM().inverse());
  return [rounded(x), rounded(y)];
}

/** A gesture that draws in `layer` while it lasts, and then gives its stroke to `done`. */
export function recordStroke(layer, first, done, kind = "") {
  const stroke = { x: [], y: [], t: [], ...(first.pointerType === "pen" && { pressure: [] }) };
  const epoch = Date.now() - first.timeStamp;
  function add(event) {
    const [x, y] = pointIn(layer, event);
    stroke.x.push(x);
    stroke.y.push(y);
    stroke.t.push(Math.max(Math.round(epoch + event.timeStamp), stroke.t.at(-1) ?? 0));
    stroke.pressure?.push(rounded(event.pressure));
  }
  add(first);
  const path = layer.appendChild(strokePath(stroke, kind));
  return {
    move(event) {
      const samples = event.getCoalescedEvents?.() ?? [];
      (samples.length ? samples : [event]).forEach(add);
      path.setAttribute("d", outline(stroke));
    },
    end() {
      path.remove();
      done(stroke);
    },
    cancel: () => path.remove(),
  };
}
