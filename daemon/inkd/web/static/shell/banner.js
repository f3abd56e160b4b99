// Says when the daemon is away or ink is not yet saved.

import { on } from "../core/api.js";
import { counted } from "../core/dom.js";
import { unsent } from "../core/outbox.js";

const LINK = {
  away: "inkd is not answering. Trying again…",
  unauthorized: "This browser is signed out. Open the link that inkd printed.",
};

export function startBanner(banner) {
  let link;
  let problem;
  function update() {
    const cause = LINK[link] ?? problem?.message;
    const kept = unsent.length
      ? ` ${counted(unsent.length, "stroke")} kept in this browser until saved.`
      : "";
    const text = cause ? cause + kept : "";
    if (banner.textContent !== text) banner.textContent = text;
  }
  on("link", ({ state }) => {
    link = state;
    update();
  });
  on("outbox", (news) => {
    problem = news.saved ? undefined : (news.problem ?? problem);
    update();
  });
}
