// The scan with its line and word boxes, and the tools that fix them.

import { fill, h, onKeys, svg } from "../core/dom.js";
import { rectangle } from "../ink/draw.js";
import { between, centre, height, turnPoint, width } from "../ink/geometry.js";
import { drawTools, zoomControls } from "../page/bars.js";
import { ARROWS, attachGestures } from "../page/gestures.js";
import { Sheet } from "../page/sheet.js";

const TAP_PIXELS = 5;
const LEAST = 4;
const ALL_EDGES = [0, 1, 2, 3];
const TOOLS = [
  { symbol: "pointer", key: "v", label: "Choose and move boxes", hint: "" },
  { symbol: "word", key: "b", label: "Add a word", hint: "Drag a box around the word" },
  { symbol: "line", key: "l", label: "Add a line", hint: "Drag a box around the line" },
  { symbol: "cut", key: "c", label: "Cut a box", hint: "Tap a word or a gap, or drag between two lines" },
];

/** The chosen box, with an edge or a corner to take hold of. `data-edges` are places in the box. */
function grips(box) {
  const corners = [0, 2].flatMap((x) => [1, 3].map((y) => [`M${box[x]} ${box[y]}h.01`, [x, y]]));
  const sides = [
    ...[0, 2].map((x) => [`M${box[x]} ${box[1]}V${box[3]}`, [x]]),
    ...[1, 3].map((y) => [`M${box[0]} ${box[y]}H${box[2]}`, [y]]),
  ];
  return [
    rectangle(box, { class: "chosen", "data-edges": ALL_EDGES }),
    [...sides, ...corners].map(([d, edges]) => svg("path", { d, class: "grip", "data-edges": edges })),
    corners.map(([d]) => svg("path", { d, class: "knob" })),
  ];
}

export class Boxes {
  sheet = new Sheet("original", "Scanned");
  #all = svg("g", { class: "boxes" });
  #grips = svg("g");
  #bar = h("div", { class: "bar", role: "group", "aria-label": "Boxes" });
  #hint = h("p", { class: "hint" });
  #tool = TOOLS[0];
  #revealed;

  /** `startTyping` hands the focus to the text. */
  constructor(page, transcript, startTyping, signal) {
    Object.assign(this, { transcript, startTyping });
    const { sheet } = this;
    const zoomBar = zoomControls(() => [sheet], signal);
    const controls = h(
      "div",
      { class: "controls" },
      this.#hint,
      h("div", { class: "row" }, this.#bar, zoomBar),
    );
    this.element = h("div", { class: "stage" }, sheet.element, controls);
    sheet.show(page);
    sheet.layers.annotations.append(this.#all, this.#grips);
    sheet.surface.addEventListener("keydown", (event) => this.#onKey(event), { capture: true });
    attachGestures(sheet, (event) => this.#begin(event));
    onKeys(Object.fromEntries(TOOLS.map((tool) => [tool.key, () => this.#pick(tool)])), signal);
    this.#pick(TOOLS[0]);
    // A phone's panel or keyboard may open over the chosen box.
    new ResizeObserver(() => this.#revealed && sheet.reveal(centre(this.#revealed.box))).observe(
      this.element,
    );
  }

  draw() {
    const { parts, chosen, line } = this.transcript;
    const kind = (part) => (part.words ? `line ${part === line ? "present" : ""}` : part.text ? "typed" : "");
    fill(
      this.#all,
      parts.map((part) => rectangle(part.box, { class: kind(part) })),
    );
    fill(this.#grips, chosen && grips(chosen.box));
    if (chosen && chosen !== this.#revealed) this.sheet.reveal(centre(chosen.box));
    this.#revealed = chosen;
  }

  #pick(tool) {
    this.#tool = tool;
    this.#hint.textContent = tool.hint;
    this.element.dataset.tool = tool.symbol;
    drawTools(this.#bar, TOOLS, tool, (each) => this.#pick(each));
  }

  /** The box with some edges shifted, in whole pixels, on the scan and never inside out. */
  #shifted(box, edges, shift) {
    const limits = this.sheet.page.background.box;
    const room = (edge) => {
      const [low, high] = [edge % 2, (edge % 2) + 2];
      const isWhole = edges.includes(low) && edges.includes(high);
      const least = isWhole || edge === low ? limits[low] - box[low] : box[low] + LEAST - box[high];
      const most = isWhole || edge === high ? limits[high] - box[high] : box[high] - LEAST - box[low];
      return Math.min(Math.max(shift[low], least), most);
    };
    return box.map((value, edge) => Math.round(edges.includes(edge) ? value + room(edge) : value));
  }

  #onKey(event) {
    const { transcript, sheet } = this;
    if (!transcript.chosen || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      const shift = turnPoint(ARROWS[event.key], -sheet.rotation).map(
        (sign) => sign * Math.ceil(sheet.unit / 2),
      );
      transcript.place(this.#shifted(transcript.chosen.box, event.shiftKey ? [2, 3] : ALL_EDGES, shift));
    } else if (event.key === "Delete" || event.key === "Backspace") transcript.remove();
    else if (event.key === "Enter") this.startTyping();
    else return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  #begin(first) {
    const { sheet, transcript } = this;
    const start = sheet.pointOf(first);
    const edges = first.target.dataset.edges?.split(",").map(Number);
    const { drag, drop, tap } = this.#gesture(start, edges);
    let last = first;
    let hasMoved = false;
    sheet.hold();
    return {
      move(event) {
        hasMoved ||= Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY) > TAP_PIXELS;
        if (!hasMoved) return;
        if (drag) drag(sheet.pointOf(event));
        else sheet.pan(event.clientX - last.clientX, event.clientY - last.clientY);
        last = event;
      },
      end: () => {
        if (hasMoved) drop?.(sheet.pointOf(last));
        else tap?.(transcript.at(start), first);
        this.#pick(TOOLS[0]);
        this.draw();
      },
      cancel: () => this.draw(),
    };
  }

  #gesture(start, edges) {
    const { transcript, sheet, startTyping } = this;
    const { symbol } = this.#tool;
    const show = (box) => fill(this.#grips, grips(box));
    if (symbol === "pointer") {
      const moved = ([x, y]) => this.#shifted(transcript.chosen.box, edges, [x - start[0], y - start[1]]);
      const tap = (part, { pointerType }) => {
        transcript.choose(part);
        if (part && pointerType !== "touch") startTyping(); // A phone's keyboard would cover the boxes.
      };
      return edges
        ? { tap, drag: (to) => show(moved(to)), drop: (to) => transcript.place(moved(to)) }
        : { tap };
    }
    const limits = sheet.page.background.box;
    const onScan = (point) =>
      point.map((value, axis) => Math.round(Math.min(Math.max(value, 0), limits[axis + 2])));
    const spanned = (to) => between(onScan(start), onScan(to));
    const drag = (to) => show(spanned(to));
    if (symbol === "cut") {
      const cut = (point, axis) => {
        if (!transcript.at(point)) return;
        transcript.choose(transcript.at(point));
        if (axis) transcript.choose(transcript.line);
        transcript.split(axis, point[axis]);
      };
      const drop = (to) => cut(centre(spanned(to)), Number(width(spanned(to)) > height(spanned(to))));
      return { drag, drop, tap: () => cut(start, 0) };
    }
    const drop = (to) => {
      if (Math.min(width(spanned(to)), height(spanned(to))) < LEAST) return;
      transcript[symbol === "word" ? "addWord" : "addLine"](spanned(to));
      startTyping();
    };
    return { drag, drop };
  }
}
