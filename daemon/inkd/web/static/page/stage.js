// The two sheets of a page, as written and corrected, with the tools that work on them.

import { on } from "../core/api.js";
import { button, fill, h, onKeys, refill } from "../core/dom.js";
import { unsent } from "../core/outbox.js";
import { strokePath } from "../ink/draw.js";
import { WetInk } from "../ink/wet.js";
import { drawAnnotations } from "./annotations.js";
import { drawTools, zoomControls } from "./bars.js";
import { attachGestures } from "./gestures.js";
import { replay } from "./replay.js";
import { Sheet } from "./sheet.js";
import { TOOLS } from "./tools.js";

const MODES = { corrected: "Corrected", original: "Original", both: "Side by side" };

export class Stage {
  original = new Sheet("original", "Original");
  corrected = new Sheet("corrected", "Corrected");
  modeSwitch = h("div", { class: "switch", role: "group", "aria-label": "View" });
  #sheets = [this.original, this.corrected];
  #wet = this.#sheets.map(() => new WetInk());
  #toolbar = h("div", { class: "bar", role: "group", "aria-label": "Tools" });
  #replayBar = h("div", { class: "bar replay" });
  #hint = h("p", { class: "hint" });
  // Strokes that the daemon has, but the page on show does not yet.
  #saved = [];
  #tools = [];
  #tool = TOOLS[0];
  #wanted = "corrected";
  #endReplay;
  #state;

  /** `onMode` is called when another sheet comes to the front. */
  constructor(id, signal, onMode) {
    this.id = id;
    this.onMode = onMode;
    const zoomBar = zoomControls(() => [this.front, ...this.#sheets], signal);
    const controls = h(
      "div",
      { class: "controls" },
      this.#hint,
      this.#replayBar,
      h("div", { class: "row" }, this.#toolbar, zoomBar),
    );
    this.element = h(
      "div",
      { class: "stage" },
      this.#sheets.map((sheet) => sheet.element),
      controls,
    );
    this.#sheets.forEach((sheet, at) => {
      sheet.layers.draft.append(this.#wet[at].layer);
      attachGestures(sheet, (event) => this.#begin(sheet, event));
    });
    const toolKeys = Object.fromEntries(TOOLS.map((tool) => [tool.key, () => this.pick(tool)]));
    onKeys({ ...toolKeys, r: () => this.toggleReplay() }, signal);
    on("point", (point) => point.page === id && this.#followPen(point), signal);
    on("outbox", ({ saved }) => this.#drawUnsent(saved), signal);
    signal.addEventListener("abort", () => this.#stopReplay());
  }

  /** Without corrections the views are the same, and one sheet serves. */
  get #mode() {
    return this.original.page.corrections.length ? this.#wanted : "original";
  }

  /** The sheet whose text is listed. */
  get front() {
    return this.#mode === "original" ? this.original : this.corrected;
  }

  /** Call before fetching the page. Its result takes the fetched views and drops the ink that they replace. */
  expect() {
    const dried = this.#wet.flatMap((wet) => wet.finished());
    const included = this.#saved.length;
    return (original, corrected, { locked }) => {
      dried.forEach((path) => path.remove());
      this.#saved.splice(0, included);
      this.#drawUnsent();
      const state = JSON.stringify([original, locked]);
      if (state !== this.#state) this.#show(original, corrected, locked);
      this.#state = state;
    };
  }

  #show(original, corrected, locked) {
    const isFirst = !this.original.page;
    this.#stopReplay();
    this.original.show(original);
    this.corrected.show(corrected);
    this.#sheets.forEach(drawAnnotations);
    this.#tools = locked ? [TOOLS[0]] : TOOLS.filter((tool) => tool.suits?.(original) ?? true);
    const isBlank = isFirst && !original.strokes.length && !original.background;
    const wish = isBlank ? TOOLS.find(({ view }) => view === "original") : this.#tool;
    this.pick(this.#tools.includes(wish) ? wish : TOOLS[0]);
  }

  pick(tool) {
    if (!this.#tools.includes(tool)) return;
    if (tool !== this.#tool) this.#hint.textContent = tool.hint;
    this.#tool = tool;
    this.element.dataset.tool = tool.symbol;
    drawTools(this.#toolbar, this.#tools, tool, (each) => this.pick(each));
    this.setMode(this.#wanted === "both" ? "both" : (tool.view ?? this.#wanted));
  }

  setMode(mode) {
    this.#wanted = mode;
    if (mode !== "both" && (this.#tool.view ?? mode) !== mode) {
      this.pick(TOOLS[0]);
      return;
    }
    this.#stopReplay();
    this.element.dataset.mode = this.#mode;
    [this.corrected.twin, this.original.twin] = this.#mode === "both" ? this.#sheets : [];
    this.modeSwitch.hidden = !this.original.page.corrections.length;
    const modeButton = ([each, label]) =>
      button(label, () => this.setMode(each), { "aria-pressed": String(each === mode), "data-key": each });
    refill(this.modeSwitch, Object.entries(MODES).map(modeButton));
    this.onMode();
  }

  /** Shows a box that was measured in the given view. */
  visit(box, view) {
    if (view === "original" && this.#mode === "corrected") this.setMode(view);
    (view === "original" ? this.original : this.front).visit(box);
  }

  toggleReplay() {
    if (this.#endReplay) this.#stopReplay();
    else if (this.original.page.strokes.length) {
      if (this.#mode === "corrected") this.setMode("original");
      this.#endReplay = replay(this.original, this.#replayBar, () => this.#stopReplay());
    }
  }

  #stopReplay() {
    this.#endReplay?.();
    this.#endReplay = undefined;
  }

  #begin(sheet, event) {
    if ((this.#tool.view ?? sheet.view) !== sheet.view) return undefined;
    this.#hint.textContent = "";
    sheet.hold();
    return this.#tool.begin(sheet, event);
  }

  #followPen(point) {
    this.#wet.forEach((wet) => wet.add(point));
    // The page stays put under any other tool.
    if (!point.first || !this.original.page || this.#tool !== TOOLS[0]) return;
    this.#sheets.forEach((sheet) => sheet.reveal([point.x, point.y]));
  }

  #drawUnsent(saved) {
    if (saved) this.#saved.push(saved);
    const entries = [...this.#saved, ...unsent].filter(({ page }) => page === this.id);
    for (const { layers } of this.#sheets) {
      fill(
        layers.unsent,
        entries.map(({ stroke, annotating }) => strokePath(stroke, annotating ? "on-top" : "")),
      );
    }
  }
}
