// The whole text, and how it differs from another author's.

import { call } from "../core/api.js";
import { counted, field, fill, h } from "../core/dom.js";
import { centre } from "../ink/geometry.js";
import { drawn, read } from "./notation.js";

export const authorName = (author) => author || "The page’s own";

export async function textPanel(transcript) {
  async function entry(part) {
    const { tree, error } = await read(part.text || part.guess || "…").catch(() => ({
      tree: [{ text: part.text }],
    }));
    const kinds = [!part.text && "quiet", error && "faulty", part === transcript.chosen && "present"];
    const attributes = { type: "button", class: ["word", ...kinds.filter(Boolean)].join(" "), tabindex: -1 };
    return [h("button", { ...attributes, onclick: () => transcript.choose(part) }, drawn(tree)), " "];
  }
  const row = async (line) => {
    const isWhole = !line.words.length || (line.text && !line.words.some(({ text }) => text));
    return h("p", { dir: "auto" }, await Promise.all((isWhole ? [line] : line.words).map(entry)));
  };
  return h("div", { class: "transcript notation" }, await Promise.all(transcript.lines.map(row)));
}

function differences({ distance, length, normalised, lines }, visit) {
  const version = (runs, side, tag) =>
    h(
      "span",
      { dir: "auto" },
      runs.map((run) => (run.same ? drawn(run[side]) : h(tag, {}, drawn(run[side])))),
    );
  const row = ({ box, runs }) => {
    const attributes = { type: "button", class: "bare notation", onclick: () => visit(box) };
    return h("li", {}, h("button", attributes, version(runs, "tree", "del"), version(runs, "other", "ins")));
  };
  const summary = distance
    ? `${counted(distance, "edit")} apart in ${counted(length, "symbol")}; normalised distance ${normalised.toFixed(3)}. This transcription is above, the other below.`
    : `They agree in all ${counted(length, "symbol")}.`;
  const differing = lines.filter((line) => line.distance);
  return [h("p", { class: "quiet" }, summary), h("ul", { class: "differences" }, differing.map(row))];
}

/** Returns what draws the panel; the choice of the other author lasts between drawings. */
export function comparePanel(page, author, transcript) {
  let other;
  return async () => {
    const { authors, saved } = await call("scan.transcription", { page, author: author || undefined });
    const others = authors.filter((name) => name !== author);
    if (!saved || !others.length) {
      return h(
        "p",
        { class: "quiet" },
        "When two authors have transcribed this page, their differences are shown here.",
      );
    }
    other ??= others[0];
    const result = h("div");
    const visit = (box) => transcript.choose(transcript.lineAt(centre(box)));
    const compare = async () =>
      fill(result, differences(await call("scan.compare", { page, author, other }), visit));
    const onchange = () => {
      other = choice.value;
      return compare();
    };
    const choice = h(
      "select",
      { onchange, "data-key": "other" },
      others.map((name) => h("option", { value: name, selected: name === other }, authorName(name))),
    );
    await compare();
    return h("div", { class: "comparison" }, field("Compare with", choice), result);
  };
}
