// What can be done to a whole page.

import { call, change } from "../core/api.js";
import { dialog, menu, toast } from "../core/dialogs.js";
import { counted, field, h } from "../core/dom.js";
import { go, pageTitle, route, spotRoute, thumbnailUrl } from "../core/routes.js";
import { inkPicture } from "../ink/draw.js";
import { askToExport } from "../shell/files.js";

const MERGE_CHOICES = 200;

function askToRename({ page, title }) {
  const input = h("input", { type: "text", value: title ?? "", maxlength: 1000, dir: "auto" });
  const submit = () => change("page.rename", { page, title: input.value.trim() });
  dialog({ title: "Rename page", body: field("Title", input), action: "Rename", submit });
}

async function askToMove({ page }) {
  const { notebooks } = await call("notebook.list");
  const input = h("input", { type: "text", list: "notebooks", required: true, maxlength: 1000, dir: "auto" });
  const known = h(
    "datalist",
    { id: "notebooks" },
    notebooks.map(({ notebook }) => h("option", { value: notebook })),
  );
  const body = [field("Notebook", input), known, h("small", {}, "A new name makes a new notebook.")];
  const submit = () => change("page.move", { page, notebook: input.value.trim() });
  dialog({ title: "Move page", body, action: "Move", submit });
}

function askToSplit({ page, strokes, lines, rotation }) {
  const preview = inkPicture(strokes, "The ink that moves is coloured", rotation);
  const summary = h("p", { class: "quiet" });
  const middleLine = lines.length > 1 ? lines[lines.length >> 1].words.flatMap((word) => word.strokes) : [];
  const value = middleLine.length ? Math.min(...middleLine) : strokes.length >> 1;
  const slider = h("input", { type: "range", min: 1, max: strokes.length - 1, value, oninput: colour });
  function colour() {
    const at = slider.valueAsNumber;
    preview
      .querySelectorAll("path")
      .forEach((path, id) => path.setAttribute("class", id < at ? "stroke" : "stroke on-top"));
    summary.textContent = `The last ${counted(strokes.length - at, "stroke")}, in colour, will make a new page.`;
  }
  async function submit() {
    const added = await change("page.split", { page, at: slider.valueAsNumber });
    const undo = () => change("page.merge", { page, other: added.page });
    toast(["The rest is on ", h("a", { href: spotRoute(added) }, "a new page"), "."], { undo });
  }
  colour();
  const body = [h("div", { class: "preview" }, preview), field("Split at", slider), summary];
  dialog({ title: "Split page", body, action: "Split", submit });
}

async function askToMerge({ page, notebook }) {
  const distance = (other) => Math.abs(other.page - page - 0.25);
  const others = (await call("page.list", { notebook })).pages
    .filter((other) => other.page !== page && !other.background)
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, MERGE_CHOICES);
  if (!others.length) throw new Error("This notebook has no other page of ink to merge with.");
  const image = h("img", { src: thumbnailUrl(others[0]), alt: "The page to take in" });
  const onchange = () => (image.src = thumbnailUrl(others[choice.selectedIndex]));
  const choice = h(
    "select",
    { onchange },
    others.map((other) => h("option", { value: other.page }, pageTitle(other))),
  );
  const body = [
    field("Take in", choice),
    h("div", { class: "preview thumbnail" }, image),
    h("p", { class: "quiet" }, "Its ink is laid on this page where it was written, and the two become one."),
  ];
  const submit = () => change("page.merge", { page, other: Number(choice.value) });
  dialog({ title: "Merge pages", body, action: "Merge", submit });
}

async function discard(page) {
  await change("page.delete", { page: page.page });
  go(route("pages"));
  toast(`“${pageTitle(page)}” is in the bin.`, { undo: () => change("page.restore", { page: page.page }) });
}

/** `current()` gives the page as written, as it is when an action is chosen. */
export function pageMenu(current) {
  const { page, background } = current();
  const split = () => {
    if (current().strokes.length < 2) throw new Error("A page needs two strokes to be split.");
    askToSplit(current());
  };
  return menu("Page actions", [
    ["pen", "Rename", () => askToRename(current())],
    ["book", "Move to notebook", () => askToMove(current())],
    ["rotate", "Rotate", () => change("page.rotate", { page, degrees: 90 })],
    !background && ["split", "Split", split],
    !background && ["merge", "Merge", () => askToMerge(current())],
    ["download", "Export", () => askToExport(pageTitle(current()), { page })],
    ["bin", "Delete", () => discard(current())],
  ]);
}
