// Pages as thumbnails: all of them, one notebook's, or the bin's.

import { call, change, keepFresh } from "../core/api.js";
import { toast } from "../core/dialogs.js";
import { button, counted, emptyState, fill, fillLazily, h, heading, icon, refill, svg } from "../core/dom.js";
import { currentRoute, pageTitle, spotRoute, thumbnailUrl } from "../core/routes.js";
import { askToExport, pickFiles } from "../shell/files.js";
import { newPage } from "../shell/header.js";

const HELLO =
  "M8 62C26 52 44 26 38 12 31 0 23 30 21 68 25 48 34 40 41 43 49 47 38 68 51 68 62 68 80 56 78 46 76 38 62 42 " +
  "63 56 64 72 82 70 92 60 104 48 116 22 110 12 103 3 94 34 97 56 99 72 112 70 121 60 133 46 144 22 138 12 " +
  "131 3 122 34 125 56 127 73 143 70 150 56 154 40 174 38 174 54 174 72 150 74 151 55 153 38 172 54 192 42";

function welcome() {
  const step = (symbol, title, text) => h("li", {}, icon(symbol), h("h2", {}, title), h("p", {}, text));
  return h(
    "div",
    { class: "welcome" },
    svg(
      "svg",
      { class: "hello", viewBox: "0 0 200 80", "aria-hidden": "true" },
      svg("path", { d: HELLO, pathLength: 1 }),
    ),
    h("h1", {}, "Paper you can search"),
    h(
      "p",
      { class: "quiet" },
      "Pick up your pen and the ink appears here. No pen? A mouse or a finger will do.",
    ),
    h(
      "div",
      { class: "row" },
      button("Write a page", newPage, { symbol: "pen", class: "primary" }),
      button("Import files", pickFiles, { symbol: "upload" }),
    ),
    h(
      "ul",
      {},
      step("pen", "Write", "Every stroke is kept and read. Strike out a word and the line closes up."),
      step("search", "Find", "Type a word, write it, or select it on a page."),
      step("bell", "Watch", "Turn a search into a watch, and hear when those words are written again."),
    ),
  );
}

function card(page, binned) {
  const image = h("img", {
    src: thumbnailUrl(page),
    alt: "",
    loading: "lazy",
    onerror: () => image.remove(),
  });
  const restore = () => change("page.restore", { page: page.page });
  return h(
    "li",
    {},
    h(
      "a",
      { href: spotRoute(page), "data-key": page.page },
      h("div", { class: page.background ? "thumbnail printed" : "thumbnail" }, image),
      h("strong", { dir: "auto" }, pageTitle(page)),
      h("small", {}, page.notebook),
    ),
    binned && button("Restore", restore, { symbol: "restore", "aria-label": `Restore ${pageTitle(page)}` }),
  );
}

// Where the last shelf was left, for the way back from a page.
let bookmark;

async function shelf(root, signal, { title, filter, empty, actions = () => [] }) {
  const head = h("div");
  const list = h("ul", { class: "shelf", "aria-label": "Pages" });
  // A page that has not changed keeps its card, so that its picture does not flicker.
  let cards = new Map();
  const address = JSON.stringify(filter);
  const resumed = bookmark?.address === address ? bookmark : {};
  let newestFirst = resumed.newestFirst ?? filter.notebook === undefined;
  let pages, entry;
  function cardOf(page, old) {
    const key = JSON.stringify(page);
    if (!cards.has(key)) cards.set(key, old.get(key) ?? card(page, filter.bin));
    return cards.get(key);
  }
  function reverse() {
    newestFirst = !newestFirst;
    draw();
  }
  function draw() {
    if (!pages.length) {
      if (list.isConnected || !root.firstChild) fill(root, empty());
      return;
    }
    const order = button(newestFirst ? "Newest first" : "Oldest first", reverse, {
      symbol: "sort",
      class: "bare shrinks",
      "data-key": "order",
    });
    refill(head, heading(title, counted(pages.length, "page"), order, actions(entry)));
    const old = cards;
    cards = new Map();
    fillLazily(
      list,
      newestFirst ? pages.toReversed() : pages,
      (page) => cardOf(page, old),
      list.isConnected ? undefined : resumed.count || undefined,
    );
    if (!list.isConnected) fill(root, head, list);
  }
  await keepFresh(async () => {
    ({ pages } = await call("page.list", filter));
    if (filter.notebook !== undefined) {
      entry = (await call("notebook.list")).notebooks.find(({ notebook }) => notebook === filter.notebook);
    }
    draw();
  }, signal);
  if (signal.aborted) return;
  const scroller = root.parentNode;
  scroller.scrollTop = resumed.scrollTop ?? 0;
  signal.addEventListener("abort", () => {
    const place = { address, newestFirst, count: list.childElementCount, scrollTop: scroller.scrollTop };
    bookmark = currentRoute().view === "page" ? place : undefined;
  });
}

const SCRIPTS = { auto: "Detect script", latin: "Latin", japanese: "Japanese", chinese: "Chinese" };

function scriptChoice({ notebook, script = "auto", detected }) {
  const names = { ...SCRIPTS, ...(detected && { auto: `${SCRIPTS[detected]} (detected)` }) };
  async function onchange({ target }) {
    await change("notebook.set", { notebook, script: target.value });
    toast("The notebook's pages are being read again.");
  }
  return h(
    "select",
    { "aria-label": "Script", title: "The script to read this notebook in", "data-key": "script", onchange },
    Object.entries(names).map(([value, name]) => h("option", { value, selected: value === script }, name)),
  );
}

export function shelfView(root, { notebook }, signal) {
  const exporting = () => askToExport(notebook ?? "all pages", { notebook });
  const bare = () =>
    emptyState("book", notebook, h("p", {}, "This notebook has no pages."), button("Write a page", newPage));
  return shelf(root, signal, {
    title: notebook ?? "All pages",
    filter: { notebook },
    empty: notebook === undefined ? welcome : bare,
    actions: (entry) => [
      entry && scriptChoice(entry),
      button("Export", exporting, { symbol: "download", class: "shrinks", "data-key": "export" }),
    ],
  });
}

export function binView(root, _, signal) {
  const empty = () =>
    emptyState("bin", "The bin is empty", h("p", {}, "Deleted pages wait here, and can be restored."));
  return shelf(root, signal, { title: "Bin", filter: { bin: true }, empty });
}
