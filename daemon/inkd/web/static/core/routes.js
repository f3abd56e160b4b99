// Addresses within the page. They are all in the fragment, so each can be bookmarked.

import { withQuery } from "./api.js";

export const route = (view, parameters) => withQuery(`#/${view}`, parameters);

export function currentRoute() {
  const [view, query] = location.hash.replace(/^#\/?/, "").split("?");
  return { view: view || "pages", parameters: Object.fromEntries(new URLSearchParams(query)) };
}

export function go(address) {
  if (location.hash === address) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = address;
}

/** The address of a hit, an annotation or a whole page. */
export const spotRoute = ({ page, box, view }) => route("page", { page, box, view });

export const transcribe = ({ page, box }) => go(route("transcribe", { page, box }));

export const parseBox = (text) => text?.split(",").map(Number);

export const pageTitle = ({ page, title }) => title || `Page ${page}`;

export const thumbnailUrl = ({ page, revision }) => withQuery(`/pages/${page}/thumbnail`, { revision });

/** Ink is too long for an address, so the tab keeps it. */
export function searchByInk(strokes) {
  const key = `query-${Date.now()}`;
  sessionStorage.setItem(key, JSON.stringify(strokes.map(({ x, y, t }) => ({ x, y, t }))));
  go(route("search", { ink: key }));
}

export const searchByRegion = ({ page, box, view }) => go(route("search", { page, box, view }));

export function queryOf({ text, ink, page, box, view }) {
  if (page) return { region: { page: Number(page), box: parseBox(box), view } };
  if (!ink) return { text };
  const kept = sessionStorage.getItem(ink);
  if (!kept) throw new Error("This handwritten search was made in another tab. Write it again.");
  return { ink: JSON.parse(kept) };
}
