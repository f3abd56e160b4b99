// What inkd made of a page: its text and its corrections.

import { change } from "../core/api.js";
import { dialog, toast } from "../core/dialogs.js";
import { button, field, fill, h } from "../core/dom.js";
import { searchByRegion, transcribe } from "../core/routes.js";
import { spaceBetween } from "../core/text.js";
import { cutPicture, inkPicture } from "../ink/draw.js";
import { grow, inkBox } from "../ink/geometry.js";
import { drawn, read } from "../transcribe/notation.js";

const withIds = (page, ids) => page.strokes.filter(({ id }) => ids.includes(id));

/** A box that takes in all of a word. On a scan, more would take in its neighbours. */
export const wordRegion = ({ page, unit }, { box }) => (page.scan ? box : grow(box, unit / 2));

function askAboutScannedWord({ page }, { box, text }) {
  dialog({
    title: text || "Unread word",
    body: h("div", { class: "excerpt" }, cutPicture(page, box, "The word as written")),
    action: "Transcribe",
    submit: () => transcribe({ page: page.page, box }),
    others: [
      ["Find similar", () => searchByRegion({ page: page.page, box })],
      ["Highlight", () => change("annotation.add", { page: page.page, kind: "highlight", box })],
    ],
  });
}

function askAboutWord(sheet, word) {
  const { page } = sheet.page;
  const ink = withIds(sheet.page, word.strokes);
  const box = wordRegion(sheet, word);
  const input = h("input", {
    type: "text",
    value: word.text,
    required: true,
    dir: "auto",
    autocapitalize: "off",
  });
  dialog({
    title: "Fix a word",
    body: [
      ink.length > 0 &&
        h("div", { class: "excerpt" }, inkPicture(ink, "The word as written", sheet.rotation)),
      field("It says", input),
    ],
    action: "Save",
    submit: () => change("word.correct", { page, word: word.strokes, text: input.value.trim() }),
    others: [
      word.corrected && ["Undo my fix", () => change("word.revert", { page, word: word.strokes })],
      ["Find similar", () => searchByRegion({ page, box, view: sheet.view })],
      ["Highlight", () => change("annotation.add", { page, kind: "highlight", box })],
    ].filter(Boolean),
  });
}

/** The words are one stop for Tab; the arrow keys go between them. */
function stepThroughWords(event) {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const line = event.target.parentNode[step < 0 ? "previousSibling" : "nextSibling"];
  const words = [...event.currentTarget.querySelectorAll("button")];
  const isVertical = event.key === "ArrowUp" || event.key === "ArrowDown";
  (isVertical ? line?.querySelector("button") : words[words.indexOf(event.target) + step])?.focus();
}

/** What Unicode cannot express arrives in the notation. */
function withCommandsDrawn(text) {
  const element = h("span", {}, text);
  read(text).then(({ tree }) => fill(element, drawn(tree)));
  return element;
}

export function textPanel(sheet) {
  const { lines, scan } = sheet.page;
  const ask = scan ? askAboutScannedWord : askAboutWord;
  if (scan && !lines.some((line) => line.text)) {
    const advice = "This scan has no text yet. Transcribe it, or select a word on it to find more like it.";
    return h("p", { class: "quiet" }, sheet.page.notice ?? advice);
  }
  if (!lines.length) return h("p", { class: "quiet" }, "What is written on this page appears here as text.");
  const wordButton = (word, at, words) => {
    const point = () => sheet.mark(word.box);
    const leave = () => sheet.mark();
    const attributes = {
      type: "button",
      class: word.corrected ? "word fixed" : "word",
      tabindex: word === rows.find((row) => row.length)[0] ? 0 : -1,
      "aria-label": word.text ? undefined : "Unread word",
      "data-key": `word ${word.strokes[0] ?? word.box}`,
    };
    const listeners = { onpointerenter: point, onfocus: point, onpointerleave: leave, onblur: leave };
    return [
      h(
        "button",
        { ...attributes, ...listeners, onclick: () => ask(sheet, word) },
        scan && word.text.includes("\\") ? withCommandsDrawn(word.text) : word.text || "…",
      ),
      spaceBetween(word.text, words[at + 1]?.text ?? ""),
    ];
  };
  async function copy() {
    await navigator.clipboard.writeText(lines.map((line) => line.text).join("\n"));
    toast("Text copied.");
  }
  // A scan's line may have been typed whole, with nothing in its words.
  const wordsOf = (line) =>
    line.text && !line.words.some((word) => word.text) ? [{ ...line, strokes: [] }] : line.words;
  const rows = lines.map(wordsOf);
  const text = rows.map((words) => h("p", { dir: "auto" }, words.map(wordButton)));
  return [
    h("div", { class: "transcript", onkeydown: stepThroughWords }, text),
    h(
      "div",
      { class: "row" },
      h("small", { class: "grow" }, "Choose a word to fix it."),
      navigator.clipboard && button("Copy text", copy, { class: "bare", "data-key": "copy" }),
    ),
  ];
}

/** `original` is the page as written; `visit` shows a box of it. */
export function correctionsPanel(original, visit) {
  const row = ({ action, mark, targets, written, rejected }) => {
    const ink = withIds(original, [...mark, ...targets, ...written]);
    const name = action.replaceAll("-", " ");
    const verb = rejected ? "Restore" : "Reject";
    const toggle = () => change(`correction.${verb.toLowerCase()}`, { page: original.page, mark });
    const show = {
      type: "button",
      class: "bare grow",
      "aria-label": `Go to ${name}`,
      onclick: () => visit(inkBox(ink)),
    };
    return h(
      "li",
      { class: rejected ? "row muted" : "row" },
      h("button", show, inkPicture(ink, "The mark", original.rotation), h("span", {}, name)),
      button(verb, toggle, { "aria-label": `${verb} ${name}`, "data-key": `mark ${mark[0]}` }),
    );
  };
  if (original.corrections.length) return h("ul", { class: "entries" }, original.corrections.map(row));
  return h(
    "p",
    { class: "quiet" },
    "Strike out a word, or add one with a caret, and the correction is listed here.",
  );
}
