// The results of a search, best first.

import { call } from "../core/api.js";
import { toast } from "../core/dialogs.js";
import { button, counted, emptyState, fill, h, heading } from "../core/dom.js";
import { go, queryOf, route } from "../core/routes.js";
import { hasUnspaced, joined } from "../core/text.js";
import { cutPicture, inkPicture } from "../ink/draw.js";
import { pageCache, spotCard } from "../ink/excerpt.js";
import { centre, contains, mostlyInside } from "../ink/geometry.js";

const STEP = 20;

/** Watches need distinct names. Selected ink is named after its reading. */
async function watchName(query, load) {
  const words = query.region ? (await load(query.region)).lines.flatMap((line) => line.words) : [];
  const inside = ({ box }) => contains(query.region.box, centre(box));
  const wish = query.text ?? (joined(words.filter(inside).map((word) => word.text)) || "Handwriting");
  const taken = new Set((await call("watch.list")).watches.map(({ name }) => name));
  let name = wish;
  for (let number = 2; taken.has(name); number++) name = `${wish} ${number}`;
  return name;
}

function watchButton(query, load) {
  async function add() {
    element.disabled = true;
    try {
      const name = await watchName(query, load);
      await call("watch.add", { ...query, name });
      element.lastChild.textContent = "Watching";
      toast([`Watching for “${name}”. `, h("a", { href: route("watches") }, "See watches")]);
    } catch (error) {
      element.disabled = false;
      throw error;
    }
  }
  const element = button("Watch for this", add, { symbol: "bell", class: "primary" });
  return element;
}

async function queryPicture({ ink, region }, load) {
  const page = region && (await load(region));
  if (page?.scan) return h("div", { class: "query" }, cutPicture(page, region.box, "The word searched for"));
  const strokes = ink ?? page?.strokes.filter((stroke) => mostlyInside(stroke, region.box)) ?? [];
  return (
    strokes.length > 0 &&
    h("div", { class: "query" }, inkPicture(strokes, "The ink searched for", page?.rotation))
  );
}

function hitCard(hit, load) {
  const aside = [
    hit.deleted && h("span", { class: "tag" }, "crossed out"),
    hit.annotation !== undefined && h("span", { class: "tag" }, "annotation"),
    h("span", { class: "tag", title: "How well it matches" }, `${Math.round(hit.score * 100)}%`),
  ];
  return spotCard(hit, load, { caption: hit.context, aside });
}

export async function searchView(root, parameters) {
  const query = { ...queryOf(parameters), notebook: parameters.in };
  const options = {
    threshold: parameters.loose ? 0 : undefined,
    deleted: Boolean(parameters.deleted),
    method: parameters.radicals ? "radical" : undefined,
  };
  const load = pageCache();
  const refine = (changes) => go(route("search", { ...parameters, ...changes }));
  const list = h("ol", { class: "spots", "aria-label": "Results" });
  const summary = h("span", { role: "status" });
  async function extend() {
    const shown = list.childElementCount;
    const { hits } = await call("search", { ...query, ...options, limit: shown + STEP });
    list.append(...hits.slice(list.childElementCount).map((hit) => hitCard(hit, load)));
    more.hidden = hits.length < shown + STEP;
    summary.textContent = `${more.hidden ? "" : "The best "}${counted(hits.length, "result")}`;
  }
  const more = button("More results", extend);
  const [{ notebooks }] = await Promise.all([call("notebook.list"), extend()]);

  const scope = h(
    "select",
    {
      "aria-label": "Notebook to search",
      "data-key": "filter notebook",
      onchange: () => refine({ in: scope.value || undefined }),
    },
    h("option", { value: "" }, "All notebooks"),
    notebooks.map(({ notebook }) =>
      h("option", { value: notebook, selected: notebook === parameters.in }, notebook),
    ),
  );
  const toggle = (label, name) => {
    const onchange = () => refine({ [name]: parameters[name] ? undefined : 1 });
    return h(
      "label",
      { class: "row" },
      h("input", {
        type: "checkbox",
        "data-key": `filter ${name}`,
        checked: Boolean(parameters[name]),
        onchange,
      }),
      label,
    );
  };
  const hasRadicals = query.text
    ? hasUnspaced(query.text)
    : notebooks.some((each) => ["japanese", "chinese"].includes(each.script ?? each.detected));
  // Watches follow the pen, which cannot write like a piece of a picture.
  const canWatch = !options.method && !(query.region && (await load(query.region)).scan);
  const advice = h(
    "p",
    {},
    `Try weak matches${canWatch ? ", or watch for it and hear when it is written" : ""}.`,
  );
  root.classList.add("narrow");
  fill(
    root,
    heading(query.text ? `“${query.text}”` : "Ink like this", summary, canWatch && watchButton(query, load)),
    await queryPicture(query, load),
    h(
      "div",
      { class: "row filters" },
      scope,
      toggle("Weak matches", "loose"),
      toggle("Crossed-out words", "deleted"),
      (hasRadicals || Boolean(parameters.radicals)) && toggle("By radicals", "radicals"),
    ),
    list.childElementCount ? [list, more] : emptyState("search", "Nothing found", advice),
  );
}
