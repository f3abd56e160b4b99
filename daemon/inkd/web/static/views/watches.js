// Watches, and their hits as they come.

import { call, change, keepFresh, on } from "../core/api.js";
import { toast } from "../core/dialogs.js";
import { emptyState, fill, h, heading, icon, iconButton } from "../core/dom.js";
import { go, pageTitle, route, searchByInk, spotRoute } from "../core/routes.js";
import { inkPicture } from "../ink/draw.js";
import { excerpt, pageCache, spotCard } from "../ink/excerpt.js";

const MAX_RECENT = 50;
const TOAST_REACH_MM = 70;
const recent = [];

export function announceHits() {
  on("hit", async (hit) => {
    recent.unshift({ ...hit, heard: new Date() });
    recent.splice(MAX_RECENT);
    const place = h("span", { class: "quiet" }, pageTitle(hit));
    const ink = h("div", { class: "excerpt" });
    const title = h("div", { class: "row" }, icon("bell"), h("strong", { dir: "auto" }, hit.name), place);
    toast(h("a", { href: spotRoute(hit) }, title, ink), { kind: "hit" });
    // The news stands without its picture.
    const page = await pageCache()(hit).catch(() => undefined);
    if (!page) return ink.remove();
    place.textContent = pageTitle(page);
    fill(ink, excerpt(page, hit, TOAST_REACH_MM));
  });
}

function watchRow({ watch, ...settings }) {
  const { name, text, ink, notebook } = settings;
  async function remove() {
    await change("watch.remove", { watch });
    const undo = () => change("watch.add", { ...settings, ink: text ? undefined : ink });
    toast(`No longer watching for “${name}”.`, { undo });
  }
  const search = () => (text ? go(route("search", { text })) : searchByInk(ink));
  const detail = `${text ? `Typed: ${text}` : "Handwritten"} · ${notebook ?? "all notebooks"}`;
  return h(
    "li",
    { class: "row watch" },
    h("div", { class: "grow" }, h("strong", { dir: "auto" }, name), h("small", {}, detail)),
    !text && inkPicture(ink, "Its example"),
    iconButton("search", `Search for ${name}`, search, { "data-key": `search ${watch}` }),
    iconButton("bin", `Stop watching for ${name}`, remove, { "data-key": `remove ${watch}` }),
  );
}

export async function watchesView(root, _, signal) {
  const watching = h("div");
  const title = h("h2", { hidden: !recent.length }, "Hits since you opened inkd");
  const load = pageCache();
  const card = (hit, fetch) =>
    spotCard(hit, fetch, { caption: hit.name, aside: h("small", {}, hit.heard.toLocaleTimeString()) });
  const hits = h(
    "ul",
    { class: "spots", "aria-label": "Hits" },
    recent.map((hit) => card(hit, load)),
  );
  function addHit() {
    title.hidden = false;
    hits.prepend(card(recent[0], pageCache()));
  }
  async function draw() {
    const { watches } = await call("watch.list");
    const advice = "Search for a word, then choose “Watch for this”. You will hear whenever it is written.";
    const list = h("ul", { class: "spots", "aria-label": "Watches" }, watches.map(watchRow));
    const head = heading("Watches", "You hear when any of these is written.");
    fill(watching, watches.length ? [head, list] : emptyState("bell", "No watches yet", h("p", {}, advice)));
  }
  root.classList.add("narrow");
  fill(root, watching, title, hits);
  on("hit", addHit, signal);
  await keepFresh(draw, signal, { concerns: () => false, restMs: 0 });
}
