// What a pointer does on a page. To add a tool, add a row to TOOLS:
//   symbol, label, key, hint   its button
//   suits(page)                optional: whether to offer it
//   view                       optional: the only view that it works in
//   begin(sheet, event)        a gesture {move?, end?, cancel?}, or nothing to pan

import { change } from "../core/api.js";
import { send } from "../core/outbox.js";
import { searchByInk, searchByRegion } from "../core/routes.js";
import { frame, rectangle, setAttributes } from "../ink/draw.js";
import {
  between,
  contains,
  grow,
  height,
  mostlyInside,
  overlaps,
  partAt,
  strokeBox,
  union,
  width,
} from "../ink/geometry.js";
import { recordStroke } from "../ink/record.js";
import { askForNote, dragAnnotation } from "./annotations.js";
import { wordRegion } from "./reading.js";

// Strokes this near in place and time make one annotation.
const NEARBY_MM = 15;
const RECENT_MS = 10_000;
const HIGHLIGHTER_MM = 5;

const visible = (page) => page.annotations.filter(({ hidden }) => !hidden);

/** Drags out a box. A tap gives the word under it, if there is one. */
function boxGesture(sheet, first, kind, done) {
  const start = sheet.pointOf(first);
  let box = between(start, start);
  const shape = sheet.layers.draft.appendChild(rectangle(box, { class: kind }));
  return {
    move(event) {
      box = between(start, sheet.pointOf(event));
      setAttributes(shape, frame(box));
    },
    end() {
      shape.remove();
      if (width(box) + height(box) > 2 * sheet.unit) return done(box);
      const words = sheet.page.lines.flatMap((line) => line.words);
      const word = partAt(words, start);
      return word && done(wordRegion(sheet, word));
    },
    cancel: () => shape.remove(),
  };
}

function search({ page, view }, box) {
  const inside = (stroke) => mostlyInside(stroke, box);
  const onTop = visible(page).flatMap(({ strokes }) => strokes.filter(inside));
  if (onTop.length > page.strokes.filter(inside).length) searchByInk(onTop);
  else if (page.scan || page.strokes.some(inside)) searchByRegion({ page: page.page, box, view });
  else throw new Error("There is no ink in that box.");
}

/** A sweep along a line is as broad as a highlighter's tip. */
function highlight({ page, unit }, box) {
  const widen = (size) => Math.max(HIGHLIGHTER_MM * unit - size, 0) / 2;
  const broad = grow(box, widen(width(box)), widen(height(box)));
  return change("annotation.add", { page: page.page, kind: "highlight", box: broad });
}

let phrase;

function annotate(sheet, stroke) {
  const { page } = sheet.page;
  const start = [stroke.x[0], stroke.y[0]];
  const note = visible(sheet.page).findLast(({ kind, box }) => kind === "note" && contains(box, start));
  if (note) return send({ page, stroke, annotating: true, annotation: note.annotation });
  const box = strokeBox(stroke);
  const continues =
    phrase?.sheet === sheet &&
    stroke.t[0] - phrase.ended < RECENT_MS &&
    overlaps(grow(phrase.box, NEARBY_MM * sheet.unit), box);
  phrase = { sheet, box: continues ? union([phrase.box, box]) : box, ended: stroke.t.at(-1) };
  return send({ page, stroke, annotating: true, continues });
}

export const TOOLS = [
  {
    symbol: "pointer",
    label: "Move",
    key: "v",
    hint: "",
    begin: dragAnnotation,
  },
  {
    symbol: "pen",
    label: "Write",
    key: "p",
    hint: "Write with a mouse, finger or stylus",
    suits: (page) => !page.background,
    view: "original",
    begin: (sheet, event) =>
      recordStroke(sheet.layers.draft, event, (stroke) => send({ page: sheet.page.page, stroke })),
  },
  {
    symbol: "select",
    label: "Select ink to search for",
    key: "s",
    hint: "Tap a word, or drag a box around ink, to find more like it",
    begin: (sheet, event) => boxGesture(sheet, event, "selection", (box) => search(sheet, box)),
  },
  {
    symbol: "highlight",
    label: "Highlight",
    key: "h",
    hint: "Drag over what matters",
    begin: (sheet, event) => boxGesture(sheet, event, "found", (box) => highlight(sheet, box)),
  },
  {
    symbol: "scribble",
    label: "Annotate by hand",
    key: "a",
    hint: "Write on top of the page, or on a sticky note",
    begin: (sheet, event) =>
      recordStroke(sheet.layers.draft, event, (stroke) => annotate(sheet, stroke), "on-top"),
  },
  {
    symbol: "note",
    label: "Sticky note",
    key: "t",
    hint: "Tap where the note should go",
    begin: (sheet, event) => ({ end: () => askForNote(sheet, sheet.pointOf(event)) }),
  },
];
