// Transcribing a scan: its boxes on one side, the text on the other.

import { call } from "../core/api.js";
import { dialog, menu, toast } from "../core/dialogs.js";
import { button, field, fill, h, refill } from "../core/dom.js";
import { go, pageTitle, parseBox, route, spotRoute } from "../core/routes.js";
import { centre } from "../ink/geometry.js";
import { askToExport } from "../shell/files.js";
import { showKeys } from "../shell/header.js";
import { Boxes } from "./boxes.js";
import { editor } from "./editor.js";
import { palette } from "./palette.js";
import { authorName, comparePanel, textPanel } from "./panels.js";
import { saverFor } from "./saving.js";
import { Transcript } from "./transcript.js";

const KEYS = [
  ["Space", "Next word"],
  ["Enter", "Accept the guess, if nothing is typed, and go on"],
  ["Shift+Enter", "Previous word"],
  ["↑ ↓", "Previous and next line"],
  ["Tab", "Complete a \\command"],
  ["Ctrl+J", "Merge with the next"],
  ["Ctrl+K", "Split in half"],
  ["Ctrl+D", "Delete the box"],
  ["Ctrl+Z", "Undo; with Shift, redo"],
  ["Esc", "Go to the box, for the keys below; Enter comes back"],
  ["← ↑ ↓ →", "Move the box; with Shift, resize it"],
  ["b l c", "Add a word, add a line, cut"],
];

function authorSwitch(page, author, authors) {
  const open = (name) => go(route("transcribe", { page, author: name || undefined }));
  const names = [...new Set(["", ...authors, author])];
  function onchange() {
    if (choice.selectedIndex < names.length) return open(choice.value);
    choice.selectedIndex = names.indexOf(author);
    const input = h("input", { type: "text", required: true, maxlength: 100, dir: "auto" });
    const body = [
      field("Name", input),
      h("small", {}, "A transcription of their own, to compare with the others."),
    ];
    return dialog({ title: "Another author", body, action: "Start", submit: () => open(input.value.trim()) });
  }
  const choice = h(
    "select",
    { "aria-label": "Author", onchange },
    names.map((name) => h("option", { value: name, selected: name === author }, authorName(name))),
    h("option", {}, "Another author…"),
  );
  return choice;
}

/** On a phone the tabs start folded, and choosing the open one folds it again. */
function tabbed(panels) {
  const tabs = h("div", { class: "tabs" });
  const body = h("div", { class: "panel-body" });
  const isPhone = matchMedia("(max-width: 800px)");
  let open = isPhone.matches ? undefined : Object.keys(panels)[0];
  let drawings = 0;
  async function draw() {
    const drawing = ++drawings;
    const tab = (name) => {
      const choose = () => {
        open = open === name && isPhone.matches ? undefined : name;
        return draw();
      };
      return button(name, choose, {
        class: "bare",
        "aria-expanded": String(name === open),
        "data-key": name,
      });
    };
    refill(tabs, Object.keys(panels).map(tab));
    const content = await panels[open]?.();
    if (drawing !== drawings || body.firstChild === content) return;
    fill(body, content).querySelector(".present")?.scrollIntoView({ block: "nearest" });
  }
  return { elements: [tabs, body], draw, redraw: (name) => name === open && draw() };
}

/** What the user must know or decide when not everything could be saved. */
function trouble({ state, message, fault }, saver, transcript) {
  const takeTheirs = () => {
    saver.discard();
    go(location.hash);
  };
  const show = () => transcript.choose(transcript.parts.findLast(({ text }) => text === fault));
  const say = (text) => h("span", { class: "grow" }, text);
  if (state === "failed") return say(`Not saved yet, but kept in this browser: ${message}`);
  if (state === "faulty" && transcript.chosen?.text !== fault) {
    return [say("A text with a fault is kept only in this browser until you mend it."), button("Show", show)];
  }
  return (
    state === "conflict" && [
      say("This transcription was changed elsewhere meanwhile."),
      button("Keep mine", () => saver.overwrite()),
      button("Take theirs", takeTheirs),
    ]
  );
}

export async function transcribeView(root, { author = "", ...parameters }, signal) {
  const id = Number(parameters.page);
  const saver = saverFor(id, author);
  const [page, { commands }] = await Promise.all([call("page.get", { page: id }), call("scan.commands")]);
  const { lines, authors, saved, notice: advice } = await saver.open();
  if (signal.aborted) return;

  const transcript = new Transcript(lines, draw);
  const desk = editor(page, transcript);
  const boxes = new Boxes(page, transcript, () => desk.input.focus(), signal);
  const symbols = palette(commands, desk.input);
  const panels = tabbed({
    Symbols: () => symbols,
    Text: () => textPanel(transcript),
    Compare: comparePanel(id, author, transcript),
  });
  const progress = h("span");
  const status = h("span", { class: "saving" }, saved && "Saved");
  const notice = h("div", { class: "row notice", role: "alert" });
  let outcome = {};

  function draw(isEdit) {
    if (isEdit) saver.save(transcript.lines);
    const { stops } = transcript;
    progress.textContent = `${stops.filter(({ text }) => text).length} of ${stops.length} typed`;
    refill(notice, trouble(outcome, saver, transcript));
    boxes.draw();
    desk.draw(isEdit);
    panels.redraw("Text");
  }
  saver.onState = (news) => {
    if (signal.aborted) return;
    status.textContent = { saving: "Saving…", saved: "Saved" }[news.state] ?? "Not saved";
    if (news.state === "saving") return;
    fill(notice, trouble((outcome = news), saver, transcript));
    if (news.state === "saved") panels.redraw("Compare");
  };

  const head = h(
    "div",
    { class: "page-head" },
    h(
      "div",
      { class: "title grow" },
      h("h1", { dir: "auto" }, pageTitle(page)),
      h("small", {}, status, progress),
    ),
    authorSwitch(id, author, authors),
    h(
      "div",
      { class: "row" },
      button("Done", () => go(spotRoute({ page: id })), { class: "primary" }),
      menu("Transcription actions", [
        ["download", "Export", () => askToExport(pageTitle(page), { page: id }, "page")],
        ["keyboard", "Keys", () => showKeys(KEYS)],
      ]),
    ),
  );
  const panel = h(
    "aside",
    { class: "panel", "aria-label": "Transcription" },
    notice,
    desk.element,
    panels.elements,
  );
  fill(root, head, boxes.element, panel).classList.add("page", "transcribing");

  function onkeydown(event) {
    if (event.target.closest("dialog, [role=search]") || event.isComposing) return;
    if (event.key === "Escape" && event.target === desk.input) boxes.sheet.surface.focus();
    const actions = { z: event.shiftKey ? "redo" : "undo", k: "split", j: "merge", d: "remove" };
    const action = (event.ctrlKey || event.metaKey) && !event.altKey && actions[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    transcript[action]();
  }
  document.addEventListener("keydown", onkeydown, { signal });

  if (parameters.box) transcript.choose(transcript.at(centre(parseBox(parameters.box))));
  if (transcript.chosen) boxes.sheet.visit(transcript.chosen.box);
  if (advice && !saved) toast(advice);
  draw(false);
  await panels.draw();
  if (!matchMedia("(pointer: coarse)").matches) desk.input.focus();
}
