// A transcription being edited: lines of words, each a {box, text}, with one of them chosen.

import { centre, contains, partAt, union } from "../ink/geometry.js";

const UNDO_STEPS = 200;

const joined = (parts) => parts.flatMap(({ text }) => text || []).join(" ");
const tokens = (text) => text.match(/\S+/g) ?? [];
const halves = (box, axis, at) => [box.with(axis + 2, Math.round(at)), box.with(axis, Math.round(at))];
const runsLeft = ({ words }) => words.length > 1 && words[0].box[0] > words.at(-1).box[0];
const around = (parts) => union(parts.map(({ box }) => box));

export class Transcript {
  #past = [];
  #future = [];
  #typingIn;

  /** `onChange(isEdit)` follows every edit and every choice. */
  constructor(lines, onChange) {
    this.lines = lines;
    this.onChange = onChange;
    this.chosen = this.stops.find(({ text }) => !text) ?? this.stops[0];
  }

  /** What is typed in turn: the words, and the lines that have none. */
  get stops() {
    return this.lines.flatMap((line) => (line.words.length ? line.words : [line]));
  }

  get parts() {
    return this.lines.flatMap((line) => [line, ...line.words]);
  }

  get line() {
    return this.#lineOf(this.chosen);
  }

  at(point) {
    return partAt(this.stops, point) ?? this.lineAt(point);
  }

  lineAt(point) {
    return partAt(this.lines, point);
  }

  choose(part) {
    if (!part) return;
    this.chosen = part;
    this.#typingIn = undefined;
    this.onChange(false);
  }

  /** To the next or previous word; from a line, to the next or previous line. */
  step(by) {
    const row = this.chosen?.words?.length ? this.lines : this.stops;
    this.choose(row[row.indexOf(this.chosen) + by]);
  }

  stepLine(by) {
    const line = this.lines[this.lines.indexOf(this.line) + by];
    this.choose(this.chosen?.words ? line : (line?.words[0] ?? line));
  }

  type(text) {
    const part = this.chosen;
    this.#edit(() => {
      part.text = text;
      part.words?.forEach((word) => (word.text = ""));
      return part;
    }, part);
  }

  acceptGuesses() {
    this.#edit(() => this.line.words.forEach((word) => (word.text ||= word.guess ?? "")));
  }

  place(box) {
    const { chosen, line } = this;
    this.#edit(() => {
      chosen.box = box;
      if (chosen === line) return;
      const home = contains(line.box, centre(box)) ? line : (this.lineAt(centre(box)) ?? line);
      if (home !== line) this.#insertWord(home, ...line.words.splice(line.words.indexOf(chosen), 1));
      home.box = union([home.box, box]);
    });
  }

  addWord(box) {
    const level = ({ box: [, top, , bottom] }) => top <= centre(box)[1] && centre(box)[1] <= bottom;
    this.#edit(() => {
      const line = this.lineAt(centre(box)) ?? this.lines.find(level) ?? this.#insertLine(box);
      return this.#insertWord(line, { box, text: "" });
    });
  }

  /** It takes the words that lie in it. */
  addLine(box) {
    const inside = (word) => contains(box, centre(word.box));
    this.#edit(() => {
      const words = this.lines.flatMap((line) => line.words.filter(inside));
      const emptied = (line) =>
        line.words.length && line.words.every(inside) && line.text === joined(line.words);
      this.lines = this.lines.filter((line) => !emptied(line));
      for (const line of this.lines) line.words = line.words.filter((word) => !inside(word));
      return this.#insertLine(box, words);
    });
  }

  remove() {
    if (!this.chosen) return;
    const [row, at] = this.#place();
    this.#edit(() => {
      const { line } = this;
      row.splice(at, 1);
      return row[at] ?? row[at - 1] ?? line;
    });
  }

  /** Cuts the chosen box across `axis`, by default a word's width or a line's height in half. */
  split(axis = this.chosen?.words ? 1 : 0, cut = undefined) {
    const { chosen, line } = this;
    if (!chosen) return;
    cut ??= centre(chosen.box)[axis];
    const [row, at] = this.#place();
    if (Math.min(cut - chosen.box[axis], chosen.box[axis + 2] - cut) < 2) return;
    const boxes = halves(chosen.box, axis, cut);
    if (axis === 0 && runsLeft(line)) boxes.reverse();
    const [first = "", ...rest] = tokens(chosen.text);
    const isBefore = (box) => centre(box)[axis] < cut;
    const half = (box, side) => {
      if (!chosen.words) return { box, text: side ? rest.join(" ") : first };
      const words = chosen.words.filter((word) => isBefore(word.box) === isBefore(box));
      const ownText = side ? "" : chosen.text;
      return {
        box: around(words) ?? box,
        words,
        text: chosen.text === joined(chosen.words) ? joined(words) : ownText,
      };
    };
    this.#edit(() => {
      row.splice(at, 1, ...boxes.map(half));
      return row[at];
    });
  }

  get canMerge() {
    const [row, at] = this.#place();
    return at + 1 < row.length;
  }

  /** Joins the chosen word or line with the next. */
  merge() {
    if (!this.canMerge) return;
    const [row, at] = this.#place();
    const both = row.slice(at, at + 2);
    const words = both[0].words?.concat(both[1].words);
    const text = words ? joined(both) : both[0].text + both[1].text;
    this.#edit(() => {
      row.splice(at, 2, { box: around(both), text, words });
      return row[at];
    });
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  undo() {
    this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  #lineOf(part) {
    return this.lines.find((line) => line === part || line.words.includes(part));
  }

  #place() {
    const row = this.chosen?.words ? this.lines : (this.line?.words ?? []);
    return [row, row.indexOf(this.chosen)];
  }

  #insertWord(line, word) {
    const sign = runsLeft(line) ? -1 : 1;
    const before = line.words.filter(({ box }) => sign * (centre(word.box)[0] - centre(box)[0]) > 0);
    line.words.splice(before.length, 0, word);
    line.box = union([line.box, word.box]);
    return word;
  }

  #insertLine(box, words = []) {
    const line = { box, text: joined(words), words };
    const next = this.lines.findIndex((other) => centre(other.box)[1] > centre(box)[1]);
    this.lines.splice(next < 0 ? this.lines.length : next, 0, line);
    return line;
  }

  #snapshot() {
    return structuredClone({ lines: this.lines, chosen: this.chosen });
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.#snapshot());
    Object.assign(this, from.pop());
    this.#typingIn = undefined;
    this.onChange(true);
  }

  /** `action` may return what to choose. A run of typing in one part is one step to undo. */
  #edit(action, typingIn) {
    if (!typingIn || typingIn !== this.#typingIn)
      this.#past = [...this.#past.slice(-UNDO_STEPS), this.#snapshot()];
    this.#typingIn = typingIn;
    this.#future = [];
    const following = this.lines.filter((line) => line !== typingIn && line.text === joined(line.words));
    const chosen = action() ?? this.chosen;
    this.chosen = this.#lineOf(chosen) && chosen;
    // A line reads as its words do. One that was typed whole is dealt out to them once the counts agree.
    for (const line of this.lines) {
      const typed = tokens(line.text);
      if (following.includes(line)) line.text = joined(line.words);
      else if (typed.length === line.words.length && !joined(line.words)) {
        line.words.forEach((word, at) => (word.text = typed[at]));
      }
    }
    this.onChange(true);
  }
}
