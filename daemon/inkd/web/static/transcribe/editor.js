// The chosen word or line: its picture, its text, and how that text looks.

import { button, fill, h, iconButton, refill } from "../core/dom.js";
import { backgroundImage, frame, picture, rectangle, setAttributes, viewBox } from "../ink/draw.js";
import { grow, height, turnBox, unitOf } from "../ink/geometry.js";
import { drawn, read } from "./notation.js";

export function editor(page, transcript) {
  const marker = rectangle(page.background.box, { class: "found" });
  const cut = picture(page.background.box, "As written", [backgroundImage(page), marker], page.rotation);
  const input = h("input", {
    type: "text",
    class: "grow",
    dir: "auto",
    maxlength: 1000,
    autocapitalize: "off",
    autocomplete: "off",
    autocorrect: "off",
    spellcheck: "false",
    enterkeyhint: "next",
    "aria-describedby": "fault",
    oninput,
    onkeydown,
  });
  const preview = h("div", {
    class: "notation rendering",
    dir: "auto",
    role: "img",
    "aria-label": "Preview",
  });
  const fault = h("small", { id: "fault", "aria-live": "polite" });
  const actions = h("div", { class: "row actions" });
  const keepFocus = { onmousedown: (event) => event.preventDefault() };
  const entry = h(
    "div",
    { class: "row" },
    iconButton("back", "Previous word", () => transcript.step(-1), keepFocus),
    input,
    iconButton("forward", "Accept and go on", accept, keepFocus),
  );
  const form = h("div", { class: "editor" }, h("div", { class: "cut printed" }, cut), preview, entry, fault);
  const nothing = h(
    "p",
    { class: "quiet" },
    "There are no boxes. Add a word or a line with the tools on the scan.",
  );

  function accept() {
    const { text, guess } = transcript.chosen;
    if (!text && guess) transcript.type(guess);
    transcript.step(1);
  }

  /** A space ends a word. Phones' keyboards tell of it only here. */
  function oninput({ isComposing }) {
    const { value } = input;
    const isWord = !transcript.chosen.words;
    const ends = isWord && !isComposing && value.endsWith(" ");
    if (!ends) return transcript.type(value);
    // On its own it passes a word by, and must not replace the selected text.
    if (value.trim()) transcript.type(value.trim());
    input.value = transcript.chosen.text;
    return transcript.step(1);
  }

  function backIntoWord() {
    transcript.step(-1);
    input.selectionStart = input.value.length;
  }

  function onkeydown(event) {
    const action = {
      Enter: event.shiftKey ? () => transcript.step(-1) : accept,
      ArrowDown: () => transcript.stepLine(1),
      ArrowUp: () => transcript.stepLine(-1),
      Backspace: !input.value && !event.repeat && backIntoWord,
    }[event.key];
    if (!action || event.isComposing) return;
    event.preventDefault();
    action();
  }

  let wanted;
  async function drawPreview({ text, guess }) {
    const shown = (wanted = text || guess || "");
    const { tree, error } = await read(shown).catch(() => ({ tree: [{ text: shown }] }));
    if (shown !== wanted) return;
    fill(preview, h("span", {}, drawn(tree))).classList.toggle("quiet", !text || Boolean(error));
    fault.textContent = error ?? (!text && guess ? "The model’s guess. Enter accepts it." : "");
    fault.className = error ? "faulty" : "";
    input.setAttribute("aria-invalid", Boolean(error));
  }

  function drawActions({ chosen, line, canMerge, canUndo }) {
    const noun = chosen?.words ? "line" : "word";
    const control = (symbol, label, action, enabled = chosen) =>
      iconButton(symbol, label, action, { disabled: !enabled, "data-key": symbol, ...keepFocus });
    const other = () => transcript.choose(transcript.chosen.words?.[0] ?? transcript.line);
    const hasGuesses = line?.words.some(({ text, guess }) => guess && !text);
    refill(
      actions,
      button(chosen?.words ? "Its words" : "Whole line", other, {
        disabled: !line?.words.length,
        "data-key": "level",
        ...keepFocus,
      }),
      h("span", { class: "grow" }),
      hasGuesses && control("check", "Accept the line’s guesses", () => transcript.acceptGuesses()),
      control("cut", `Split the ${noun}`, () => transcript.split()),
      control("merge", `Merge with the next ${noun}`, () => transcript.merge(), canMerge),
      control("bin", `Delete the ${noun}`, () => transcript.remove()),
      control("restore", "Undo", () => transcript.undo(), canUndo),
    );
  }

  let last;
  function draw(isEdit) {
    const { chosen } = transcript;
    drawActions(transcript);
    form.hidden = !chosen;
    nothing.hidden = Boolean(chosen);
    if (!chosen) return;
    const { box, text, guess, words } = chosen;
    cut.setAttribute(
      "viewBox",
      viewBox(turnBox(grow(box, Math.max(height(box) / 6, 2 * unitOf(page))), page.rotation)),
    );
    setAttributes(marker, frame(box));
    setAttributes(input, {
      "aria-label": words ? "The line says" : "The word says",
      placeholder: guess ?? "",
    });
    if (input.value !== text) input.value = text;
    // Typing over a word that was reached by stepping replaces it, as in a form.
    if (chosen !== last && !isEdit && !words && document.activeElement === input) input.select();
    last = chosen;
    drawPreview(chosen);
  }

  return { element: h("div", { class: "desk" }, nothing, form, actions), input, draw };
}
