// One page: its title, its sheets, and the panel beside them.

import { call, change, keepFresh, on } from "../core/api.js";
import { button, emptyState, fill, h, iconButton, onKeys, refill } from "../core/dom.js";
import { go, pageTitle, parseBox, route, spotRoute, transcribe } from "../core/routes.js";
import { pageMenu } from "./actions.js";
import { annotationsPanel } from "./annotations.js";
import { correctionsPanel, textPanel } from "./reading.js";
import { Stage } from "./stage.js";

const PANELS = [
  { name: "Text", content: (stage) => textPanel(stage.front) },
  {
    name: "Corrections",
    suits: (page) => !page.scan,
    count: (page) => page.corrections.length,
    content: (stage) => correctionsPanel(stage.original.page, (box) => stage.visit(box, "original")),
  },
  {
    name: "Annotations",
    count: (page) => page.annotations.length,
    content: (stage) => annotationsPanel(stage.front),
  },
];

/** Choosing the open panel again folds it away, which gives a phone's screen to the page. */
function sidePanel(stage) {
  const tabs = h("div", { class: "tabs" });
  const body = h("div", { class: "panel-body" });
  const isPhone = matchMedia("(max-width: 800px)");
  let open;
  function draw() {
    const { page } = stage.original;
    const isBlank = !page.strokes.length && !page.scan;
    if (open === undefined)
      open = isPhone.matches && isBlank ? null : PANELS.at(isBlank && page.background ? -1 : 0);
    const tab = (panel) => {
      const choose = () => {
        open = open === panel && isPhone.matches ? null : panel;
        draw();
      };
      const count = panel.count?.(page);
      const label = [panel.name, count > 0 && [" ", h("small", {}, count)]];
      return button(label, choose, {
        class: "bare",
        "aria-expanded": String(panel === open),
        "data-key": panel.name,
      });
    };
    refill(tabs, PANELS.filter((panel) => panel.suits?.(page) ?? true).map(tab));
    fill(body, open?.content(stage));
  }
  return { element: h("aside", { class: "panel", "aria-label": "About this page" }, tabs, body), draw };
}

/** Fetches a page's two views and its notebook's page ids. That list may be long, so new ink alone does not renew it. */
function pageFetcher(page, signal) {
  let listed;
  const forget = (event) => {
    if (event.page !== page || event.removed || !listed?.ids.includes(page)) listed = undefined;
  };
  on("change", forget, signal);
  return async () => {
    const original = await call("page.get", { page });
    const { notebook, corrections } = original;
    const corrected = corrections.length ? await call("page.get", { page, view: "corrected" }) : original;
    if (listed?.notebook !== notebook) {
      const { pages } = await call("page.list", { notebook });
      listed = { notebook, ids: pages.map((each) => each.page) };
    }
    return { original, corrected, siblings: listed.ids };
  };
}

export async function pageView(root, parameters, signal) {
  const id = Number(parameters.page);
  const stage = new Stage(id, signal, () => panel.draw());
  const panel = sidePanel(stage);
  const fetchPage = pageFetcher(id, signal);
  const title = h("div", { class: "title grow" });
  const browsing = h("div", { class: "row" });
  const editing = h("div", { class: "row" });
  const actions = h("div", { class: "row" }, browsing, editing);
  const head = h("div", { class: "page-head" }, title, stage.modeSwitch, actions);
  let neighbours = [];
  let shown;
  let wasBinned;
  const turn = (side) => () => neighbours[side] && go(spotRoute({ page: neighbours[side] }));

  function drawHead(page, siblings) {
    const at = siblings.indexOf(id);
    neighbours = at < 0 ? [] : [siblings[at - 1], siblings[at + 1]];
    const state = JSON.stringify([page.title, page.notebook, at, siblings.length]);
    if (state === shown) return;
    shown = state;
    const notebook = h("a", { href: route("pages", { notebook: page.notebook }) }, page.notebook);
    const place = at < 0 ? "in the bin" : `${at + 1} of ${siblings.length}`;
    fill(title, h("h1", { dir: "auto" }, pageTitle(page)), h("small", {}, notebook, ` · ${place}`));
    fill(
      browsing,
      iconButton("back", "Previous page", turn(0), { disabled: !neighbours[0] }),
      iconButton("forward", "Next page", turn(1), { disabled: !neighbours[1] }),
      !page.background && iconButton("play", "Replay", () => stage.toggleReplay()),
      page.scan &&
        at >= 0 &&
        button("Transcribe", () => transcribe(page), {
          symbol: "keyboard",
          class: "wordy",
          "aria-label": "Transcribe",
        }),
    );
    const binned = at < 0;
    if (binned === wasBinned) return; // A new menu would close the open one.
    wasBinned = binned;
    fill(
      editing,
      binned
        ? button("Restore", () => change("page.restore", { page: id }), {
            symbol: "restore",
            class: "primary",
          })
        : pageMenu(() => stage.original.page),
    );
  }

  async function load() {
    const show = stage.expect();
    try {
      const { original, corrected, siblings } = await fetchPage();
      if (!head.isConnected) fill(root, head, stage.element, panel.element).classList.add("page");
      show(original, corrected, { locked: !siblings.includes(id) });
      drawHead(original, siblings);
    } catch (error) {
      if (error.code !== "not_found") throw error;
      root.classList.remove("page");
      fill(
        root,
        emptyState("pages", `There is no page ${id}`, h("p", {}, "It may have been merged into another.")),
      );
    }
  }

  await keepFresh(load, signal, { concerns: (page) => page === id, restMs: 0 });
  if (signal.aborted || !head.isConnected) return;
  onKeys({ "[": turn(0), "]": turn(1) }, signal);
  if (stage.original.page.scan) onKeys({ e: () => transcribe({ page: id }) }, signal);
  if (parameters.box) stage.visit(parseBox(parameters.box), parameters.view);
  if (document.activeElement.id === "main") stage.front.surface.focus();
}
