// Boxes are [x0, y0, x1, y1] and points [x, y], in whatever units the page has.

export const width = (box) => box[2] - box[0];
export const height = (box) => box[3] - box[1];
export const centre = (box) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
export const grow = (box, dx, dy = dx) => [box[0] - dx, box[1] - dy, box[2] + dx, box[3] + dy];
export const contains = (box, [x, y]) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3];
export const overlaps = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
export const between = (a, b) =>
  union([
    [...a, ...a],
    [...b, ...b],
  ]);
export const rounded = (value) => Math.round(value * 1000) / 1000;

/** Undefined for no boxes. */
export function union(boxes) {
  if (!boxes.length) return undefined;
  return boxes.reduce((a, b) => a.map((edge, side) => (side < 2 ? Math.min : Math.max)(edge, b[side])));
}

/** The word or line under a point. Where several overlap, the one whose middle is most nearly level with it. */
export function partAt(parts, point) {
  const away = ({ box }) => Math.abs(centre(box)[1] - point[1]) / height(box) + width(box) / 1e6;
  return parts.filter(({ box }) => contains(box, point)).sort((a, b) => away(a) - away(b))[0];
}

export function strokeBox({ x, y }) {
  const extreme = (values, pick) => values.reduce((a, b) => pick(a, b));
  return [extreme(x, Math.min), extreme(y, Math.min), extreme(x, Math.max), extreme(y, Math.max)];
}

export const inkBox = (strokes) => union(strokes.map(strokeBox));

export const mostlyInside = ({ x, y }, box) =>
  2 * x.filter((_, at) => contains(box, [x[at], y[at]])).length >= x.length;

/** Turns clockwise about the origin, by a multiple of 90 degrees. */
export function turnPoint([x, y], degrees = 0) {
  return { 0: [x, y], 90: [-y, x], 180: [-x, -y], 270: [y, -x] }[(degrees + 360) % 360];
}

export const turnBox = (box, degrees) =>
  between(turnPoint(box.slice(0, 2), degrees), turnPoint(box.slice(2), degrees));

export function mapStroke(stroke, move) {
  const points = stroke.x.map((x, at) => move([x, stroke.y[at]]));
  return { ...stroke, x: points.map(([x]) => rounded(x)), y: points.map(([, y]) => rounded(y)) };
}

/** The page's units in one millimetre of paper. A background of any size counts as A4. */
export const unitOf = ({ background }) =>
  background ? Math.min(width(background.box), height(background.box)) / 210 : 1;
