// The annotations of every page, newest first.

import { call, keepFresh } from "../core/api.js";
import { counted, emptyState, fill, fillLazily, h, heading } from "../core/dom.js";
import { pageCache, spotCard } from "../ink/excerpt.js";
import { annotationButtons, describe } from "../page/annotations.js";

export async function annotationsView(root, _, signal) {
  const list = h("ul", { class: "spots", "aria-label": "Annotations" });
  let shown;
  async function draw() {
    const { annotations } = await call("annotation.list");
    const state = JSON.stringify(annotations);
    if (state === shown) return;
    shown = state;
    const load = pageCache();
    const card = (annotation) =>
      spotCard(annotation, load, {
        caption: describe(annotation),
        aside: annotation.hidden && h("span", { class: "tag" }, "hidden"),
        actions: h("div", { class: "actions" }, annotationButtons(annotation)),
      });
    const advice = "Open a page, an image or a PDF. Then highlight it, write on top, or stick a note on it.";
    fillLazily(
      list,
      annotations.toSorted((a, b) => b.annotation - a.annotation),
      card,
    );
    const head = heading("Annotations", counted(annotations.length, "annotation"));
    fill(
      root,
      annotations.length ? [head, list] : emptyState("note", "No annotations yet", h("p", {}, advice)),
    );
  }
  root.classList.add("narrow");
  await keepFresh(draw, signal);
}
