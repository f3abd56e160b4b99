// One view of a page, which can be zoomed and panned. It assumes nothing about the page's units.

import { fill, h, svg } from "../core/dom.js";
import { backgroundImage, frame, rectangle, setAttributes, strokePath } from "../ink/draw.js";
import { centre, grow, height, inkBox, turnBox, union, unitOf, width } from "../ink/geometry.js";
import { pointIn } from "../ink/record.js";

const NIB_MM = 0.36;
const MARGIN_MM = 14;
const CONTROLS_PIXELS = 60;
const BLANK = [0, 0, 148, 210];
const PIXELS_PER_MM = { least: 0.05, most: 120, onSpot: 3.6 };

function paperFor(page, content) {
  if (page.background) return union([page.background.box, content]);
  if (!content) return BLANK;
  const [x0, y0, x1, y1] = grow(content, MARGIN_MM);
  // Ink that starts near the origin was probably placed on its sheet on purpose.
  const [left, top] = [x0, y0].map((edge) => (edge > 0 && edge < 60 ? 0 : edge));
  const span = Math.max(x1 - left, width(BLANK));
  return [left, top, left + span, Math.max(y1, top + span * Math.SQRT2)];
}

export class Sheet {
  /** What lies on the paper, bottom first. Tools draw in `draft`. */
  layers = Object.fromEntries(
    ["background", "ink", "annotations", "unsent", "spot", "draft"].map((name) => [
      name,
      svg("g", { class: `${name}-layer` }),
    ]),
  );
  /** The sheet beside this one, which pans and zooms with it. */
  twin;
  #paper = svg("rect", { class: "paper" });
  #turned = svg("g", {}, this.#paper, Object.values(this.layers));
  #paperBox;
  #content;
  // The middle of the view after rotation, and screen pixels to a page unit.
  #middle = [0, 0];
  #scale = 1;
  // Until the user moves the page, its framing follows the window.
  #framing = () => this.fit();

  constructor(view, label) {
    this.view = view;
    this.surface = svg("svg", { tabindex: 0, role: "group", "aria-label": `${label} page` }, this.#turned);
    this.element = h("div", { class: `sheet ${view}` }, this.surface, h("span", { class: "tag" }, label));
    new ResizeObserver(() => this.#reframe()).observe(this.element);
  }

  show(page) {
    const isNew = !this.page || (this.page.rotation ?? 0) !== (page.rotation ?? 0);
    if (isNew) fill(this.layers.background, backgroundImage(page));
    if (isNew && this.page) this.#framing = () => this.fit();
    this.page = page;
    this.unit = unitOf(page);
    this.rotation = page.rotation ?? 0;
    this.element.classList.toggle("printed", Boolean(page.background));
    this.#turned.setAttribute("transform", `rotate(${this.rotation})`);
    this.paths = page.strokes.map((stroke) => strokePath(stroke));
    fill(this.layers.ink, this.paths);
    const boxes = [page.background?.box, inkBox(page.strokes), ...page.annotations.map(({ box }) => box)];
    this.#content = union(boxes.filter(Boolean));
    this.#spread(isNew ? paperFor(page, this.#content) : this.#content);
    if (isNew) this.#reframe();
  }

  pointOf(event) {
    return pointIn(this.#turned, event);
  }

  /** The point of the page in the middle of the view. */
  get middle() {
    const { left, top, width, height } = this.surface.getBoundingClientRect();
    return this.pointOf({ clientX: left + width / 2, clientY: top + height / 2 });
  }

  /** The paper's whole width, from its top or from where the ink starts. */
  fit() {
    const { clientWidth, clientHeight } = this.element;
    const paper = turnBox(this.#paperBox, this.rotation);
    const gutter = clientWidth < 600 ? 10 : 32;
    this.#scale = Math.max(Math.min(clientWidth - 2 * gutter, 1000), 1) / width(paper);
    const visible = clientHeight / this.#scale;
    const start = turnBox(this.#content ?? this.#paperBox, this.rotation)[1];
    const top = start - paper[1] > visible / 2 ? start - visible / 6 : paper[1] - gutter / this.#scale;
    this.#middle = [centre(paper)[0], top + visible / 2];
    this.#apply(() => this.fit());
  }

  /** Marks a box, or nothing. */
  mark(box) {
    fill(this.layers.spot, box && rectangle(grow(box, this.unit), { class: "found", rx: this.unit }));
  }

  /** Marks a box and brings it into view, at a size that can be read. */
  visit(box) {
    this.mark(box);
    this.fit();
    const shown = turnBox(box, this.rotation);
    const [x, y] = centre(shown);
    const readable = Math.min(
      PIXELS_PER_MM.onSpot / this.unit,
      (0.8 * this.element.clientWidth) / width(shown),
    );
    if (readable > 1.4 * this.#scale) {
      const [left, , right] = grow(
        turnBox(this.#paperBox, this.rotation),
        -this.element.clientWidth / readable / 2,
      );
      [this.#scale, this.#middle[0]] = [readable, Math.min(Math.max(x, left), right)];
    }
    const reach = this.element.clientHeight / this.#scale / 4;
    if (Math.abs(y - this.#middle[1]) + height(shown) / 2 > 1.6 * reach) this.#middle[1] = y + reach / 2;
    this.#closeGapAbove();
    this.#apply(() => this.visit(box));
  }

  /** Keeps a pen's point on the paper and in view. */
  reveal(point) {
    const spot = grow([...point, ...point], (MARGIN_MM / 2) * this.unit);
    if (!this.page.scan) this.#spread(spot);
    const shown = turnBox(spot, this.rotation);
    const { clientWidth, clientHeight } = this.element;
    const reach = [clientWidth / 2, clientHeight / 2 - CONTROLS_PIXELS].map((size) => size / this.#scale);
    const astray = centre(shown).map((value, axis) => Math.abs(value - this.#middle[axis]) > reach[axis]);
    if (!clientWidth || !astray.includes(true)) return;
    this.#middle = this.#middle.map((value, axis) => (astray[axis] ? centre(shown)[axis] : value));
    this.#closeGapAbove();
    this.#apply();
  }

  pan(dx, dy) {
    this.#middle = [this.#middle[0] - dx / this.#scale, this.#middle[1] - dy / this.#scale];
    this.#apply();
    this.twin?.follow(this);
  }

  /** The point under `about` (in screen pixels) stays where it is. */
  zoom(factor, about) {
    const { left, top, right, bottom } = this.surface.getBoundingClientRect();
    const middle = centre([left, top, right, bottom]);
    const { least, most } = PIXELS_PER_MM;
    const scale = Math.min(Math.max(this.#scale * factor, least / this.unit), most / this.unit);
    const shift = 1 / this.#scale - 1 / scale;
    this.#middle = this.#middle.map(
      (value, axis) => value + ((about ?? middle)[axis] - middle[axis]) * shift,
    );
    this.#scale = scale;
    this.#apply();
    this.twin?.follow(this);
  }

  /** Shows what `other` shows. */
  follow(other) {
    [this.#middle, this.#scale] = [other.#middle, other.#scale];
    this.#apply();
  }

  /** Keeps the present scale from now on, whatever happens to the window. */
  hold() {
    this.#framing = undefined;
  }

  /** Paper only grows, so that nothing shifts under the hand that is writing. */
  #spread(box) {
    this.#paperBox = union([this.#paperBox, box].filter(Boolean));
    setAttributes(this.#paper, frame(this.#paperBox));
  }

  /** A scan cannot grow, so bringing its first lines to the middle would only show empty desk. */
  #closeGapAbove() {
    if (!this.page.scan) return;
    const top = turnBox(this.#paperBox, this.rotation)[1];
    this.#middle[1] = Math.max(this.#middle[1], top + this.element.clientHeight / 2 / this.#scale);
  }

  #reframe() {
    if (!this.page || !this.element.clientWidth) return;
    if (this.#framing) this.#framing();
    else this.#apply();
  }

  #apply(framing) {
    this.#framing = framing;
    const paper = turnBox(this.#paperBox, this.rotation);
    const [across, down] = [this.element.clientWidth, this.element.clientHeight].map(
      (size) => size / this.#scale,
    );
    // Some paper always stays in view.
    const [x0, y0, x1, y1] = grow(paper, across * 0.4, down * 0.4);
    const [x, y] = this.#middle;
    this.#middle = [Math.min(Math.max(x, x0), x1), Math.min(Math.max(y, y0), y1)];
    const corner = [this.#middle[0] - across / 2, this.#middle[1] - down / 2];
    setAttributes(this.surface, {
      viewBox: [...corner, across, down].join(" "),
      "stroke-width": Math.max(NIB_MM * this.unit, 1.1 / this.#scale),
    });
  }
}
