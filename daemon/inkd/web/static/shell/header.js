// The top bar: searching, and the keys that work everywhere.

import { change } from "../core/api.js";
import { dialog } from "../core/dialogs.js";
import { button, fill, h, icon, iconButton, onKeys } from "../core/dom.js";
import { currentRoute, go, route, searchByInk } from "../core/routes.js";
import { writingPad } from "../ink/pad.js";
import { TOOLS } from "../page/tools.js";
import { pickFiles } from "./files.js";

const KEYS = [
  ["/", "Search by typing"],
  ["w", "Search by writing"],
  ["n", "New page"],
  ["i", "Import files"],
  ...TOOLS.map(({ key, label }) => [key, label]),
  ["+ − 0", "Zoom in, zoom out, fit"],
  ["← ↑ ↓ →", "Move the page, or the chosen annotation"],
  ["Delete", "Delete the chosen annotation"],
  ["[ ]", "Previous and next page"],
  ["r", "Replay"],
  ["e", "Transcribe a scan"],
];

export function showKeys(list = KEYS) {
  const rows = list.map(([keys, meaning]) => [
    h(
      "dt",
      {},
      keys.split(" ").map((key) => h("kbd", {}, key)),
    ),
    h("dd", {}, meaning),
  ]);
  dialog({ title: "Keys", body: h("dl", { class: "keys" }, rows) });
}

export async function newPage() {
  const { page } = await change("page.add", { strokes: [], notebook: currentRoute().parameters.notebook });
  go(route("page", { page }));
}

function askForInk() {
  const pad = writingPad("Write a word or two");
  function submit() {
    if (!pad.strokes.length) throw new Error("Write something in the box first.");
    searchByInk(pad.strokes);
  }
  dialog({ title: "Search by writing", body: pad.element, action: "Search", submit });
}

function drawerButton() {
  const set = (open) => {
    document.body.classList.toggle("drawer-open", open);
    opener.setAttribute("aria-expanded", open);
  };
  const toggle = () => set(opener.getAttribute("aria-expanded") !== "true");
  const opener = iconButton("menu", "Library", toggle, { id: "drawer", "aria-expanded": "false" });
  addEventListener("click", (event) => opener.contains(event.target) || set(false));
  addEventListener("keydown", (event) => event.key === "Escape" && set(false));
  return opener;
}

export function startHeader(header) {
  const name = "Search your handwriting";
  const input = h("input", {
    type: "search",
    placeholder: innerWidth < 500 ? "Search" : name,
    "aria-label": name,
    dir: "auto",
  });
  function onsubmit(event) {
    event.preventDefault();
    if (input.value.trim()) go(route("search", { text: input.value.trim() }));
  }
  function followAddress() {
    const { view, parameters } = currentRoute();
    if (view !== "page") input.value = parameters.text ?? "";
  }
  addEventListener("hashchange", followAddress);
  followAddress();
  fill(
    header,
    button("Skip to content", () => document.getElementById("main").focus(), { class: "skip" }),
    drawerButton(),
    h("a", { class: "brand", href: route("pages") }, h("img", { src: "/static/icon.svg", alt: "" }), "inkd"),
    h(
      "form",
      { role: "search", onsubmit },
      icon("search"),
      input,
      iconButton("scribble", "Search by writing", askForInk),
    ),
    button("Import", pickFiles, { symbol: "upload", class: "shrinks" }),
    button("New page", newPage, { symbol: "plus", class: "primary shrinks" }),
  );
  const type = () => {
    input.focus();
    input.select();
  };
  onKeys({ "/": type, w: askForInk, n: newPage, i: pickFiles, "?": showKeys });
}
