// A hit or an annotation, shown amid the ink around it.

import { call } from "../core/api.js";
import { fill, h, whenNear } from "../core/dom.js";
import { pageTitle, spotRoute } from "../core/routes.js";
import { annotationShape, backgroundImage, CUT_PIXELS, picture, rectangle, strokePath } from "./draw.js";
import {
  centre,
  grow,
  height,
  overlaps,
  partAt,
  strokeBox,
  turnBox,
  union,
  unitOf,
  width,
} from "./geometry.js";

/** Fetches each page once, for a list that may show it often. */
export function pageCache() {
  const pages = new Map();
  return ({ page, view = "corrected" }) => {
    const key = `${page} ${view}`;
    if (!pages.has(key)) pages.set(key, call("page.get", { page, view }));
    return pages.get(key);
  };
}

/** The spot with as much of its lines as fits in `reach` millimetres, and the strokes of those lines.
 * A line that was read is upright as it is; anything else is turned as its page is. */
function surroundings(page, spot, reach) {
  const unit = unitOf(page);
  const hasHit = (line) => line.words.some((word) => word.strokes.some((id) => spot.strokes?.includes(id)));
  const isLevel = page.scan && !page.rotation;
  const around = isLevel ? [partAt(page.lines, centre(spot.box)) ?? []].flat() : page.lines.filter(hasHit);
  const lines = spot.annotation === undefined ? around : [];
  if (!lines.length) {
    const { rotation = 0 } = page;
    const shown = turnBox(spot.box, rotation);
    const box = turnBox(
      grow(shown, Math.max(reach * unit - width(shown), 8 * unit) / 2, 2 * unit),
      -rotation,
    );
    return { box, rotation, strokes: page.strokes.filter((stroke) => overlaps(strokeBox(stroke), box)) };
  }
  const all = union([spot.box, ...lines.map((line) => line.box)]);
  // A scan's line may slope, and its box then takes in other lines.
  const whole = grow(page.scan ? [all[0], spot.box[1], all[2], spot.box[3]] : all, 2 * unit);
  const span = Math.min(width(whole), Math.max(reach * unit, width(spot.box) * 1.6));
  const left = Math.max(whole[0], Math.min(centre(spot.box)[0] - span / 2, whole[2] - span));
  const ids = new Set([
    ...(spot.strokes ?? []),
    ...lines.flatMap((line) => line.words.flatMap((word) => word.strokes)),
  ]);
  return {
    box: [left, whole[1], left + span, whole[3]],
    strokes: page.strokes.filter(({ id }) => ids.has(id)),
  };
}

export function excerpt(page, spot, reach = innerWidth < 700 ? 75 : 190) {
  const { box, strokes, rotation } = surroundings(page, spot, reach);
  const annotation = page.annotations.find((each) => each.annotation === spot.annotation);
  const found = new Set(annotation ? [] : spot.strokes);
  const marker = grow(spot.box, Math.min(unitOf(page), height(spot.box) / 4));
  const content = [
    backgroundImage(page, CUT_PIXELS),
    strokes.map((stroke) => strokePath(stroke, found.has(stroke.id) ? "" : "context")),
    annotation && annotationShape(annotation, rotation),
    spot.score !== undefined && rectangle(marker, { class: "found", rx: unitOf(page) }),
  ];
  const element = picture(box, spot.context || "Handwriting", content, rotation);
  element.classList.toggle("printed", Boolean(page.background));
  return element;
}

/** A list item that links to the spot. It fetches its page when it scrolls into view. */
export function spotCard(spot, load, { caption, aside, actions }) {
  const ink = h("div", { class: "excerpt" });
  const place = h("strong", { dir: "auto" }, pageTitle(spot));
  const text = h("span", { class: "quiet grow", dir: "auto" }, caption);
  const link = h("a", { href: spotRoute(spot) }, ink, h("div", { class: "row caption" }, place, text, aside));
  return whenNear(h("li", { class: "spot" }, link, actions), async () => {
    try {
      const page = await load(spot);
      place.textContent = pageTitle(page);
      fill(ink, excerpt(page, spot));
    } catch (error) {
      fill(ink, h("p", { class: "quiet" }, error.message));
    }
  });
}
