// Files in and out.

import { emit, request, withQuery } from "../core/api.js";
import { dialog, toast } from "../core/dialogs.js";
import { counted, field, fill, h } from "../core/dom.js";
import { currentRoute, spotRoute } from "../core/routes.js";

const FORMATS = {
  pdf: "PDF, with searchable text",
  svg: "SVG",
  png: "PNG",
  md: "Markdown",
  inkml: "InkML",
  xopp: "Xournal++",
  json: "JSON",
  page: "PAGE XML, for transcribed scans",
};

async function importFiles(files) {
  const { notebook } = currentRoute().parameters;
  const label = h("div");
  const bar = h("progress", { max: files.length, "aria-label": "Files imported" });
  const progress = toast([label, bar], { lasting: true });
  const added = [];
  const known = [];
  const failures = [];
  for (const [done, file] of files.entries()) {
    fill(label, `Importing ${file.name}`);
    if (done) bar.value = done;
    try {
      const url = withQuery("/import", { name: file.name, notebook });
      const result = await (await request(url, { method: "POST", body: file })).json();
      added.push(...result.pages.filter((page) => !result.known.includes(page)));
      known.push(...result.known);
      emit("change", {});
    } catch ({ message }) {
      failures.push(message.includes(file.name) ? message : `${file.name}: ${message}`);
    }
  }
  progress.remove();
  if (failures.length)
    toast(
      failures.map((text) => h("p", {}, text)),
      { kind: "failure", lasting: true },
    );
  if (failures.length === files.length) return;
  const page = added[0] ?? known[0];
  toast([
    `Imported ${counted(added.length, "page")}${known.length ? `; ${known.length} already here` : ""}. `,
    page !== undefined && h("a", { href: spotRoute({ page }) }, "Open"),
  ]);
}

export function pickFiles() {
  const picker = h("input", { type: "file", multiple: true, onchange: () => importFiles([...picker.files]) });
  picker.click();
}

export function acceptDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const invite = (shown) => document.body.classList.toggle("dropping", shown);
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    invite(true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || invite(false));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    invite(false);
    importFiles([...event.dataTransfer.files]);
  });
}

/** Fetched rather than followed, so that a refusal is shown instead of saved. */
async function download(url) {
  const response = await request(url);
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const name = encoded ? decodeURIComponent(encoded) : /filename="([^"]+)"/.exec(disposition)?.[1];
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: name ?? "" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `scope` is {page}, {notebook}, or {} for everything. */
export function askToExport(name, scope, usual = "pdf") {
  const format = h(
    "select",
    {},
    Object.entries(FORMATS).map(([value, text]) => h("option", { value, selected: value === usual }, text)),
  );
  const original = h("input", { type: "checkbox" });
  const bar = h("progress", { hidden: true, "aria-label": "Exporting" });
  async function submit() {
    const view = original.checked ? "original" : undefined;
    bar.hidden = false;
    await download(withQuery("/export", { format: format.value, ...scope, view })).finally(
      () => (bar.hidden = true),
    );
  }
  const asWritten = h("label", { class: "row" }, original, "As written, without applying corrections");
  dialog({
    title: `Export ${name}`,
    body: [field("Format", format), asWritten, bar],
    action: "Export",
    submit,
  });
}
