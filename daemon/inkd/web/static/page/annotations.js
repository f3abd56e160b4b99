// Annotations on a sheet and in a list, and what can be done to them.

import { call, change } from "../core/api.js";
import { dialog, toast } from "../core/dialogs.js";
import { button, field, fill, h, icon, iconButton } from "../core/dom.js";
import { annotationShape, inkPicture, setAttributes } from "../ink/draw.js";
import { height, mapStroke, turnBox, turnPoint, width } from "../ink/geometry.js";
import { PAD_BOX, writingPad } from "../ink/pad.js";
import { ARROWS } from "./gestures.js";

const KINDS = {
  highlight: { name: "Highlight", symbol: "highlight" },
  ink: { name: "Handwriting", symbol: "scribble" },
  note: { name: "Sticky note", symbol: "note" },
};
const NOTE_MM = { width: 48, line: 4.9, padding: 6, least: 20 };
const NOTE_COLUMNS = 21;
const ARROW_MM = 2;

export const describe = ({ kind, text, reading }) =>
  [KINDS[kind].name, text || reading].filter(Boolean).join(": ");

const update = ({ annotation }, changes) => change("annotation.update", { annotation, ...changes });

async function remove({ annotation, kind }) {
  await change("annotation.delete", { annotation });
  toast(`${KINDS[kind].name} deleted.`, { undo: () => change("annotation.restore", { annotation }) });
}

const noteInput = (text) => h("textarea", { rows: 3, maxlength: 1000, dir: "auto" }, text);

const rowsOf = (text) =>
  text ? text.split("\n").reduce((sum, line) => sum + (Math.ceil(line.length / NOTE_COLUMNS) || 1), 0) : 0;

/** A note's box, made taller if its new text needs that. */
function boxFor(note, text, rotation = 0) {
  const shown = turnBox(note.box, rotation);
  const needed = ((rowsOf(text) * NOTE_MM.line + NOTE_MM.padding) * width(shown)) / NOTE_MM.width;
  return needed > height(shown) ? turnBox(shown.with(3, shown[1] + needed), -rotation) : undefined;
}

function edit(note) {
  const input = noteInput(note.text);
  async function submit() {
    const { rotation } = await call("page.get", { page: note.page });
    await update(note, { text: input.value, box: boxFor(note, input.value, rotation) });
  }
  dialog({ title: "Sticky note", body: field("Text", input), action: "Save", submit });
}

/** The note is upright as the page is shown now, with any handwriting under its text. */
export function askForNote({ page, unit, rotation }, corner) {
  const input = noteInput("");
  const pad = writingPad("Or write it by hand");
  function submit() {
    const text = input.value.trim();
    const typed = rowsOf(text) * NOTE_MM.line * unit;
    const scale = (NOTE_MM.width * unit) / width(PAD_BOX);
    const written = pad.strokes.length ? height(PAD_BOX) * scale : 0;
    const [x, y] = turnPoint(corner, rotation);
    const bottom = y + Math.max(typed + written + NOTE_MM.padding * unit, NOTE_MM.least * unit);
    const place = (point) => turnPoint([x + point[0] * scale, y + typed + point[1] * scale], -rotation);
    return change("annotation.add", {
      page: page.page,
      kind: "note",
      box: turnBox([x, y, x + NOTE_MM.width * unit, bottom], -rotation),
      text: text || undefined,
      strokes: written ? pad.strokes.map((stroke) => mapStroke(stroke, place)) : undefined,
    });
  }
  dialog({ title: "New sticky note", body: [field("Text", input), pad.element], action: "Add note", submit });
}

export function drawAnnotations(sheet) {
  const shapes = sheet.page.annotations
    .filter(({ hidden }) => !hidden)
    .map((annotation) => {
      const shape = annotationShape(annotation, sheet.rotation);
      const id = annotation.annotation;
      setAttributes(shape, {
        tabindex: 0,
        role: "button",
        "aria-label": describe(annotation),
        "data-key": id,
      });
      shape.addEventListener("keydown", (event) => {
        const step = ARROWS[event.key]?.map((sign) => sign * ARROW_MM * sheet.unit);
        if (step) update(annotation, { move: turnPoint(step, -sheet.rotation) });
        else if (event.key === "Delete" || event.key === "Backspace") remove(annotation);
        else if (event.key === "Enter" && annotation.kind === "note") edit(annotation);
        else return;
        event.preventDefault();
      });
      return shape;
    });
  fill(sheet.layers.annotations, shapes);
}

/** Moves the annotation under the pointer, if any. A tap on a note opens it. */
export function dragAnnotation(sheet, first) {
  const key = first.target.closest(".annotation")?.dataset.key;
  if (!key) return undefined;
  // The page may be drawn again during the drag.
  const shape = () => sheet.layers.annotations.querySelector(`[data-key="${key}"]`);
  const annotation = sheet.page.annotations.find((each) => each.annotation === Number(key));
  const start = sheet.pointOf(first);
  const cancel = () => shape()?.removeAttribute("transform");
  let move = [0, 0];
  return {
    move(event) {
      move = sheet.pointOf(event).map((value, axis) => value - start[axis]);
      shape()?.setAttribute("transform", `translate(${move})`);
    },
    async end() {
      if (Math.hypot(...move) < sheet.unit / 2) {
        cancel();
        if (annotation.kind === "note") edit(annotation);
        return;
      }
      await update(annotation, { move }).catch((error) => {
        cancel();
        throw error;
      });
    },
    cancel,
  };
}

export function annotationButtons(annotation) {
  const { hidden, kind } = annotation;
  const name = KINDS[kind].name.toLowerCase();
  const control = (symbol, verb, key, action) =>
    iconButton(symbol, `${verb} ${name}`, action, { "data-key": `${key} ${annotation.annotation}` });
  return [
    kind === "note" && control("pen", "Edit", "edit", () => edit(annotation)),
    control(hidden ? "eyeShut" : "eye", hidden ? "Show" : "Hide", "hide", () =>
      update(annotation, { hidden: !hidden }),
    ),
    control("bin", "Delete", "delete", () => remove(annotation)),
  ];
}

export function annotationsPanel(sheet) {
  const row = (annotation) => {
    const { kind, text, strokes, box, hidden } = annotation;
    const content =
      text || (strokes.length ? inkPicture(strokes, "Handwriting", sheet.rotation) : KINDS[kind].name);
    const visit = { type: "button", class: "bare grow", "aria-label": `Go to ${describe(annotation)}` };
    return h(
      "li",
      { class: hidden ? "row muted" : "row" },
      h(
        "button",
        { ...visit, onclick: () => sheet.visit(box) },
        icon(KINDS[kind].symbol),
        h("span", {}, content),
      ),
      annotationButtons(annotation),
    );
  };
  const { annotations } = sheet.page;
  return [
    !annotations.length &&
      h("p", { class: "quiet" }, "Highlights, notes and writing on top of the page are listed here."),
    h("ul", { class: "entries" }, annotations.map(row)),
    button("Add a note", () => askForNote(sheet, sheet.middle), { symbol: "plus", "data-key": "add" }),
  ];
}
