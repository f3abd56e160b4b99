// Notebooks, the other lists, and the pens.

import { call, keepFresh, on } from "../core/api.js";
import { button, fill, h, icon, refill } from "../core/dom.js";
import { currentRoute, route } from "../core/routes.js";
import { showKeys } from "./header.js";

function entry(symbol, label, view, { notebook, count } = {}) {
  const now = currentRoute();
  const href = route(view, { notebook });
  const isCurrent = now.view === view && now.parameters.notebook === notebook;
  return h(
    "a",
    { href, "aria-current": isCurrent && "page", "data-key": href },
    icon(symbol),
    h("span", { class: "grow" }, label),
    count !== undefined && h("small", {}, count.toLocaleString("en")),
  );
}

function pen({ id, protocol, state, battery, error }) {
  const facts = [error ?? state, state === "connected" && battery && `battery ${battery}`].filter(Boolean);
  const health = error || battery === "low" ? "warning" : state;
  return penRow(health, `${protocol} pen`, facts.join(" · "), id);
}

const penRow = (health, name, detail, title) =>
  h(
    "li",
    { title },
    h("i", { class: `dot ${health}` }),
    h("div", {}, h("b", {}, name), h("small", {}, detail)),
  );

export function startSidebar(sidebar) {
  const links = h("div", { class: "links" });
  const pens = h("ul", { class: "pens", "aria-label": "Pens", "aria-live": "polite" });
  let notebooks = [];
  function drawLinks() {
    refill(
      links,
      entry("pages", "All pages", "pages", { count: notebooks.reduce((sum, { pages }) => sum + pages, 0) }),
      entry("note", "Annotations", "annotations"),
      entry("bell", "Watches", "watches"),
      entry("bin", "Bin", "bin"),
      notebooks.length > 0 && h("h2", {}, "Notebooks"),
      notebooks.map(({ notebook, pages }) => entry("book", notebook, "pages", { notebook, count: pages })),
    );
  }
  async function loadPens() {
    const status = await call("status");
    refill(
      pens,
      status.devices.length ? status.devices.map(pen) : penRow("", "No pen", "Write with a mouse or finger"),
      status.storage_error && penRow("warning", "Ink is not being saved", status.storage_error),
    );
  }
  async function load() {
    [{ notebooks }] = await Promise.all([call("notebook.list"), loadPens()]);
    drawLinks();
  }
  fill(
    sidebar,
    links,
    pens,
    button("Keys", () => showKeys(), { symbol: "keyboard", class: "bare" }),
  );
  drawLinks();
  addEventListener("hashchange", drawLinks);
  // If the daemon is on its way out, the banner says so.
  on("device", () => loadPens().catch(() => {}));
  keepFresh(load);
}
