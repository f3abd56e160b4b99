// The bars of buttons that float over a sheet.

import { h, iconButton, onKeys, refill } from "../core/dom.js";

const STEP = 1.3;

export function drawTools(bar, tools, present, pick) {
  const toolButton = (tool) =>
    iconButton(tool.symbol, tool.label, () => pick(tool), {
      title: `${tool.label} (${tool.key})`,
      "aria-pressed": String(tool === present),
      "data-key": tool.key,
    });
  refill(bar, tools.map(toolButton));
}

/** `sheets()` gives the sheets, the one in front first. */
export function zoomControls(sheets, signal) {
  const zoom = (factor) => () => sheets()[0].zoom(factor);
  const fit = () => sheets().forEach((sheet) => sheet.fit());
  onKeys({ "+": zoom(STEP), "=": zoom(STEP), "-": zoom(1 / STEP), 0: fit }, signal);
  return h(
    "div",
    { class: "bar zoom" },
    iconButton("minus", "Zoom out", zoom(1 / STEP)),
    iconButton("fit", "Fit the page", fit),
    iconButton("plus", "Zoom in", zoom(STEP)),
  );
}
