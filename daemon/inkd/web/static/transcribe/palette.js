// The notation's commands as buttons, which put their marks on the text being typed.

import { fill, h } from "../core/dom.js";
import { drawn } from "./notation.js";

const beingTyped = (input) => /\\([A-Za-z]*)$/.exec(input.value.slice(0, input.selectionStart));

/** Where the letter before the caret starts, with the commands that are around it already. */
function lastLetter(text) {
  let depth = 0;
  for (const { 0: piece, index } of [...text.matchAll(/\\[A-Za-z]+\{|\\[{}]|.\p{M}*/gu)].reverse()) {
    depth += piece === "}" ? 1 : -Number(piece.length > 2 && piece.endsWith("{"));
    if (depth <= 0) return depth || piece === " " ? text.length : index;
  }
  return text.length;
}

function apply(input, { name, encloses }) {
  const { value, selectionEnd: end } = input;
  const typed = beingTyped(input);
  const wrapsLast = encloses && input.selectionStart === end;
  const start = typed?.index ?? (wrapsLast ? lastLetter(value.slice(0, end)) : input.selectionStart);
  const inner = encloses && !typed ? value.slice(start, end) : "";
  input.setRangeText(`\\${name}{${inner}}`, start, end, "end");
  if (encloses && !inner) input.selectionStart = --input.selectionEnd;
  input.focus();
  input.dispatchEvent(new Event("input"));
}

/** While a command is being typed into `input`, the palette narrows to it and Tab completes it. */
export function palette(commands, input) {
  const element = h("div", { class: "palette" });
  const key = (command) => {
    const label = `\\${command.name}`;
    const attributes = { type: "button", class: "notation", title: label, "aria-label": label };
    // Pressing must not take the focus, or a phone's keyboard would close.
    const listeners = {
      onmousedown: (event) => event.preventDefault(),
      onclick: () => apply(input, command),
    };
    return h("button", { ...attributes, ...listeners }, h("span", {}, drawn(command.tree)));
  };
  const keys = new Map(commands.map((command) => [command, key(command)]));
  const matching = (start) =>
    commands.filter(({ name }) => name.startsWith(start)).sort((a, b) => a.name.length - b.name.length);
  const group = (title, members) => [
    h("small", {}, title),
    h(
      "div",
      { role: "group", "aria-label": title },
      members.map((command) => keys.get(command)),
    ),
  ];
  let shown;
  function narrow() {
    const start = beingTyped(input)?.[1] ?? "";
    if (start === shown) return;
    shown = start;
    const found = matching(start);
    const all = ["Marks", "Characters", "Stacks"].map((title) => [
      title,
      commands.filter((each) => each.group === title),
    ]);
    const groups = start && found.length ? [[`Tab gives \\${found[0].name}`, found]] : all;
    fill(
      element,
      groups.map((each) => group(...each)),
    );
  }
  input.addEventListener("input", narrow);
  input.addEventListener("keydown", (event) => {
    const start = beingTyped(input)?.[1];
    const command = start && event.key === "Tab" && !event.shiftKey && matching(start)[0];
    if (!command) return;
    event.preventDefault();
    apply(input, command);
  });
  narrow();
  return element;
}
