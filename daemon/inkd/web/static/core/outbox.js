// Strokes on their way to the daemon. Each waits in localStorage until it is known to be saved.

import { call, emit, on, sleep } from "./api.js";
import { toast } from "./dialogs.js";
import { h } from "./dom.js";
import { spotRoute } from "./routes.js";

const PREFIX = "inkd-unsent-";
const RETRY_MS = 1000;
const REFUSALS = ["not_found", "conflict", "too_large", "bad_parameter"];

/** Entries are {page, stroke, annotating?, annotation?, continues?}; `doubtful` ones may have arrived. */
export const unsent = Object.keys(localStorage)
  .filter((key) => key.startsWith(PREFIX))
  .sort()
  .map((key) => ({ ...JSON.parse(localStorage.getItem(key)), key, doubtful: true }));

const rescuePages = new Map();
let lastAnnotation;
let sending = false;

export function send(entry) {
  const key = `${PREFIX}${entry.stroke.t[0]}-${Math.random()}`;
  try {
    localStorage.setItem(key, JSON.stringify(entry));
  } catch {
    // The browser's storage is full. Memory still has the stroke, and leaving the page asks first.
  }
  unsent.push({ ...entry, key });
  emit("outbox", {});
  drain();
}

export function resumeSending() {
  addEventListener("beforeunload", (event) => unsent.length && event.preventDefault());
  on("link", drain);
}

async function drain() {
  if (sending) return;
  sending = true;
  while (unsent.length) {
    const entry = unsent[0];
    try {
      await deliver(entry).catch((error) => rescue(entry, error));
      localStorage.removeItem(entry.key);
      emit("outbox", { saved: unsent.shift() });
    } catch (error) {
      entry.doubtful = true;
      emit("outbox", { problem: error });
      await sleep(RETRY_MS);
    }
  }
  sending = false;
}

async function deliver({ page, stroke, annotating, annotation, continues, doubtful }) {
  if (!continues) lastAnnotation = undefined;
  if (doubtful && (await hasArrived(page, stroke))) return;
  if (!annotating) await call("page.append", { page, strokes: [stroke] });
  else if (!(await extend(annotation ?? lastAnnotation, stroke))) {
    lastAnnotation = (await call("annotation.add", { page, kind: "ink", strokes: [stroke] })).annotation;
  }
}

/** False if there is no such annotation any more, or it takes no more ink. */
async function extend(annotation, stroke) {
  if (annotation === undefined) return false;
  try {
    await call("annotation.update", { annotation, append: [stroke] });
    return true;
  } catch (error) {
    if (REFUSALS.includes(error.code)) return false;
    throw error;
  }
}

/** Only the reply may have been lost, and a stroke must not be written twice. */
async function hasArrived(page, stroke) {
  const { strokes, annotations } = await call("page.get", { page });
  return [...strokes, ...annotations.flatMap((each) => each.strokes)].some(
    ({ x, t }) => t?.[0] === stroke.t[0] && x.length === stroke.x.length,
  );
}

/** Ink whose page is gone or full gets a new page. */
async function rescue({ page, stroke }, error) {
  if (!REFUSALS.includes(error.code)) throw error;
  const known = rescuePages.get(page);
  rescuePages.delete(page);
  if (known) {
    await call("page.append", { page: known, strokes: [stroke] });
    rescuePages.set(page, known);
    return;
  }
  const added = await call("page.add", { strokes: [stroke], title: `Written on page ${page}` });
  rescuePages.set(page, added.page);
  const link = h("a", { href: spotRoute(added) }, "a new page");
  toast([`Your ink is on `, link, `, because ${error.message}.`], { lasting: true });
}
