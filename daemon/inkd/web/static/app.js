// Starts the shell, and shows the view that the address names.

import { listen, on } from "./core/api.js";
import { toast } from "./core/dialogs.js";
import { emptyState, fill, h } from "./core/dom.js";
import { resumeSending } from "./core/outbox.js";
import { currentRoute, route } from "./core/routes.js";
import { pageView } from "./page/view.js";
import { startBanner } from "./shell/banner.js";
import { acceptDrops } from "./shell/files.js";
import { startHeader } from "./shell/header.js";
import { startLiveCard } from "./shell/live.js";
import { startSidebar } from "./shell/sidebar.js";
import { transcribeView } from "./transcribe/view.js";
import { annotationsView } from "./views/annotations.js";
import { searchView } from "./views/search.js";
import { binView, shelfView } from "./views/shelf.js";
import { announceHits, watchesView } from "./views/watches.js";

// A view fills `root`, and stops listening when `signal` aborts.
const VIEWS = new Map([
  ["pages", shelfView],
  ["bin", binView],
  ["page", pageView],
  ["transcribe", transcribeView],
  ["search", searchView],
  ["watches", watchesView],
  ["annotations", annotationsView],
]);

const main = document.getElementById("main");
let leaving;

async function show() {
  leaving?.abort();
  const { signal } = (leaving = new AbortController());
  const { view, parameters } = currentRoute();
  const { key } = main.contains(document.activeElement) ? document.activeElement.dataset : {};
  const root = h("div", { class: "view", "aria-busy": "true" });
  fill(main, root).scrollTo(0, 0);
  if (!document.activeElement.closest("[role=search]")) main.focus();
  try {
    await (VIEWS.get(view) ?? shelfView)(root, parameters, signal);
  } catch (error) {
    const home = h("a", { href: route("pages") }, "See all pages");
    fill(root, emptyState("pages", "That did not work", h("p", {}, error.message), home));
    if (error.code === "away") on("link", ({ state }) => state === "up" && show(), signal);
  }
  root.removeAttribute("aria-busy");
  if (signal.aborted) return;
  if (key?.startsWith("filter")) root.querySelector(`[data-key="${key}"]`)?.focus();
  document.title = `${root.querySelector("h1, h2").textContent} · inkd`;
}

// An action that fails says why, without each button having to.
const complain = (error) => error && toast(error.message, { kind: "failure" });
addEventListener("unhandledrejection", (event) => complain(event.reason));
addEventListener("error", (event) => complain(event.error));
addEventListener("hashchange", show);

startHeader(document.getElementById("top"));
startSidebar(document.getElementById("sidebar"));
startBanner(document.getElementById("banner"));
startLiveCard();
announceHits();
acceptDrops();
resumeSending();
listen();
show();
