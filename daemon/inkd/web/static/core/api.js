// Calls to the daemon, and its events.

class ApiError extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** The banner reports these, so work in the background need not. */
const isLinkDown = ({ code }) => code === "away" || code === "unauthorized";

export async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new ApiError("away", "inkd is not answering.");
  });
  if (response.ok) return response;
  const { code = "away", message = `inkd answered ${response.status}.` } = await response
    .json()
    .catch(() => ({}));
  throw new ApiError(code === "unreachable" ? "away" : code, message);
}

export async function call(method, parameters = {}) {
  const headers = { "Content-Type": "application/json" };
  const response = await request(`/api/${method}`, {
    method: "POST",
    headers,
    body: JSON.stringify(parameters),
  });
  return response.json();
}

/** A call after which every view reads its data again. */
export async function change(method, parameters) {
  const result = await call(method, parameters);
  emit("change", {});
  return result;
}

export function withQuery(path, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== null);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

// Beside the daemon's topics there are "link" {state}, "outbox" {saved?}, and "change" {page?}.
const bus = new EventTarget();

export const emit = (topic, detail) => bus.dispatchEvent(new CustomEvent(topic, { detail }));

export const on = (topic, listener, signal) =>
  bus.addEventListener(topic, (event) => listener(event.detail), { signal });

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Runs `load` now and after changes, one run at a time. Only the first run's failure is the caller's. */
export async function keepFresh(load, signal, { concerns = () => true, restMs = 600 } = {}) {
  let running = true;
  let stale = false;
  async function catchUp() {
    running = true;
    while (stale && !signal?.aborted) {
      stale = false;
      await load().catch((error) => isLinkDown(error) || reportError(error));
      await sleep(restMs);
    }
    running = false;
  }
  function onChange({ page }) {
    if (page !== undefined && !concerns(page)) return;
    stale = true;
    if (!running) catchUp();
  }
  on("change", onChange, signal);
  try {
    await load();
  } finally {
    catchUp();
  }
}

/** Follows the daemon's events for good, catching up after each break. */
export function listen(since, failures = 0) {
  const address = withQuery("/events", { topics: "point,page,hit,device", since });
  const socket = new WebSocket(location.origin.replace(/^http/, "ws") + address);
  socket.onmessage = ({ data }) => {
    for (const event of [JSON.parse(data)].flat()) {
      if (event.topic === "hello") {
        if (since === undefined || event.gap) since = event.seq;
        emit("link", { state: "up" });
        if (failures) emit("change", {});
        failures = 0;
      } else {
        since = event.seq ?? since;
        emit(event.topic === "page" ? "change" : event.topic, event);
      }
    }
  };
  socket.onclose = async () => {
    await sleep(Math.min(300 * 2 ** failures, 3000));
    // A refused WebSocket does not say why; a call does.
    await call("status").catch(({ code }) =>
      emit("link", { state: code === "unauthorized" ? code : "away" }),
    );
    listen(since, failures + 1);
  };
}
