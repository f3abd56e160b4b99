// Dialogs, menus and passing messages.

import { button, h, iconButton } from "./dom.js";

/** A modal form. It stays open, with the reason, if `submit` throws. `others` are [label, action] pairs. */
export function dialog({ title, body, action, submit, others = [] }) {
  const problem = h("p", { class: "problem", role: "alert" });
  let busy = false;
  async function attempt(step) {
    if (busy) return;
    busy = true;
    try {
      await step();
      element.close();
    } catch (error) {
      problem.textContent = error.message;
    }
    busy = false;
  }
  function onsubmit(event) {
    event.preventDefault();
    attempt(submit);
  }
  const buttons = h(
    "div",
    { class: "row end" },
    others.map(([label, step]) => button(label, () => attempt(step))),
    action && h("button", { class: "primary" }, action),
  );
  const close = iconButton("close", "Close", () => element.close(), { class: "bare corner" });
  const form = h("form", { onsubmit }, h("h2", { dir: "auto" }, title), body, problem, buttons, close);
  const element = h("dialog", { "aria-label": title, onclose: () => element.remove() }, form);
  document.body.append(element);
  element.showModal();
  element.querySelector("input[type=text]")?.select();
}

/** A button that opens a list of [symbol, label, action]. */
export function menu(label, items) {
  const entries = items.filter(Boolean).map(([symbol, text, action]) => {
    const choose = () => {
      list.hidePopover();
      return action();
    };
    return button(text, choose, { symbol, class: "bare" });
  });
  const list = h("div", { class: "menu", popover: true }, entries);
  const place = () => {
    const { bottom, right } = opener.getBoundingClientRect();
    list.style.inset = `${bottom + 6}px ${innerWidth - right}px auto auto`;
  };
  const opener = iconButton("more", label, place, { "data-key": "menu" });
  opener.popoverTargetElement = list;
  return [opener, list];
}

const TOAST_MS = 8000;
const MAX_TOASTS = 4;

/** A message that leaves by itself unless it is `lasting` or in use. */
export function toast(content, { undo, lasting, kind = "" } = {}) {
  const dismiss = () => element.remove();
  const takeBack = () => {
    dismiss();
    return undo();
  };
  const element = h(
    "div",
    { class: `toast ${kind}` },
    h("div", { class: "grow" }, content),
    undo && button("Undo", takeBack),
    iconButton("close", "Dismiss", dismiss),
  );
  const expire = () => (element.matches(":hover, :focus-within") ? setTimeout(expire, TOAST_MS) : dismiss());
  if (!lasting) setTimeout(expire, TOAST_MS);
  const stack = document.getElementById("toasts");
  stack.append(element);
  if (stack.childElementCount > MAX_TOASTS) stack.firstChild.remove();
  return element;
}
