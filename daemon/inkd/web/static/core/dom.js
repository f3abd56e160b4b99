// Building elements. A string child becomes a text node, so users' text is never markup.

import { ICONS } from "./icons.js";

const present = (value) => value !== undefined && value !== null && value !== false;

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (present(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replaces the children. A control with a `data-key` hands the focus to its successor. */
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) if (present(child)) fragment.append(child);
  element.replaceChildren(fragment);
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
  return element;
}

/** As `fill`, but leaves controls that look the same alone, so that a click under way is not lost. */
export function refill(element, ...children) {
  const wanted = fill(element.cloneNode(), children);
  if (!wanted.isEqualNode(element)) fill(element, [...wanted.childNodes]);
}

export const h = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));

export const button = (label, onclick, { symbol, ...attributes } = {}) =>
  h("button", { type: "button", onclick, ...attributes }, symbol && icon(symbol), h("span", {}, label));

export const iconButton = (symbol, label, onclick, attributes = {}) =>
  h(
    "button",
    { type: "button", class: "bare", "aria-label": label, title: label, onclick, ...attributes },
    icon(symbol),
  );

export const field = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

export const heading = (title, detail, ...actions) =>
  h(
    "div",
    { class: "heading" },
    h("div", {}, h("h1", { dir: "auto" }, title), h("p", { class: "quiet" }, detail)),
    h("div", { class: "row" }, actions),
  );

export const emptyState = (symbol, title, ...rest) =>
  h("div", { class: "empty" }, icon(symbol), h("h2", {}, title), rest);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Calls `action` once, when the element is about to scroll into view. */
export function whenNear(element, action) {
  const observer = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      action();
    },
    { root: document.getElementById("main"), rootMargin: "600px" },
  );
  observer.observe(element);
  return element;
}

const BATCH = 60;

/** Fills a list with its first items, and adds more as its end comes near. */
export function fillLazily(list, items, render, count = Math.max(BATCH, list.childElementCount)) {
  const more = () => end.isConnected && fillLazily(list, items, render, count + BATCH);
  const end = count < items.length && whenNear(h("li", { "aria-hidden": "true" }), more);
  return fill(list, items.slice(0, count).map(render), end);
}

/** Single-key shortcuts, which rest while the user types or a dialog is open. */
export function onKeys(actions, signal) {
  const listener = (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.closest("input:not([type=range]), textarea, select, dialog")) return;
    if (!Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  };
  document.addEventListener("keydown", listener, { signal });
}
