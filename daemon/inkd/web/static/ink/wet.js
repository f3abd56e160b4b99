// The strokes that pens are making now, from their `point` events.

import { svg } from "../core/dom.js";
import { outline, strokePath } from "./draw.js";

// The daemon ends a stroke after 600 ms of silence.
const LIFTED_MS = 700;

export class WetInk {
  layer = svg("g", { class: "wet" });
  #open = new Map();
  #grown = new Set();

  add({ device, x, y, first }) {
    if (first || !this.#open.get(device)?.path.parentNode) {
      const stroke = { x: [], y: [] };
      this.#open.set(device, { stroke, path: this.layer.appendChild(strokePath(stroke)) });
    }
    const open = this.#open.get(device);
    open.stroke.x.push(x);
    open.stroke.y.push(y);
    open.heard = performance.now();
    if (!this.#grown.size) requestAnimationFrame(() => this.#draw());
    this.#grown.add(open);
  }

  /** The paths of the strokes that have ended, which a page fetched from now on will have. */
  finished() {
    const moving = [...this.#open.values()].filter(({ heard }) => performance.now() - heard < LIFTED_MS);
    return [...this.layer.children].filter((path) => !moving.some((open) => open.path === path));
  }

  #draw() {
    for (const { stroke, path } of this.#grown) path.setAttribute("d", outline(stroke));
    this.#grown.clear();
  }
}
