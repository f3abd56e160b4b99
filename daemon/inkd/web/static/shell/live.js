// A small window on the pen, for when its page is not the one on show.

import { on } from "../core/api.js";
import { h, iconButton, svg } from "../core/dom.js";
import { currentRoute, spotRoute } from "../core/routes.js";
import { viewBox } from "../ink/draw.js";
import { contains, grow } from "../ink/geometry.js";
import { WetInk } from "../ink/wet.js";

const LINGER_MS = 8000;
const MAX_STROKES = 400;

function isOnShow(page) {
  const { view, parameters } = currentRoute();
  return view === "page" && Number(parameters.page) === page;
}

export function startLiveCard() {
  const wet = new WetInk();
  const surface = svg(
    "svg",
    { class: "picture", role: "img", "aria-label": "What the pen is writing" },
    wet.layer,
  );
  const link = h("a", {}, "Open page");
  const close = iconButton("close", "Hide live ink", () => {
    dismissed = card.hidden = true;
  });
  const caption = h(
    "div",
    { class: "row" },
    h("i", { class: "dot connected" }),
    h("b", { class: "grow" }, "Writing now"),
    link,
    close,
  );
  const card = h("aside", { id: "live", "aria-label": "Live ink", hidden: true }, caption, surface);
  let dismissed = false;
  let seen;
  let page;
  let timer;
  function rest() {
    if (card.matches(":hover, :focus-within")) return void (timer = setTimeout(rest, LINGER_MS));
    card.hidden = true;
    dismissed = false;
    wet.layer.replaceChildren();
  }
  on("point", (point) => {
    const { x, y } = point;
    if (page !== undefined && point.page !== page) wet.layer.replaceChildren();
    page = point.page;
    if (wet.layer.childElementCount > MAX_STROKES) wet.layer.firstChild.remove();
    wet.add(point);
    if (!seen || !contains(grow(seen, -3), [x, y])) {
      const left = seen && x > seen[2] - 3 ? x - 50 : x - 10;
      seen = [left, y - 18, left + 80, y + 14];
      surface.setAttribute("viewBox", viewBox(seen));
    }
    link.hidden = page === undefined;
    link.href = spotRoute({ page });
    card.hidden = dismissed || isOnShow(page);
    clearTimeout(timer);
    timer = setTimeout(rest, LINGER_MS);
  });
  addEventListener("hashchange", () => (card.hidden ||= isOnShow(page)));
  document.body.append(card);
}
