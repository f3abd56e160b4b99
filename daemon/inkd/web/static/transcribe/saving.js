// Every edit goes to localStorage at once, and stays there until the daemon has all of it.

import { call, sleep } from "../core/api.js";
import { read } from "./notation.js";

const PAUSE_MS = 500;
const RETRY_MS = 2000;

const essence = ({ box, text, words }) => [box.map(Math.round), text, words?.map(essence)];
const versionOf = ({ saved, lines }) => JSON.stringify(saved ? lines.map(essence) : []);

const savers = new Map();
addEventListener("beforeunload", (event) => {
  if ([...savers.values()].some((saver) => saver.isOnlyInMemory)) event.preventDefault();
});

/** One for each transcription. It outlives the view, so leaving does not stop a save. */
export function saverFor(page, author) {
  const key = `inkd-transcription-${page}-${author}`;
  if (!savers.has(key)) savers.set(key, new Saver(key, { page, author: author || undefined }));
  return savers.get(key);
}

class Saver {
  /** Called with {state, message?}: "saving", "saved", "faulty", "failed" or "conflict". */
  onState = () => {};
  isOnlyInMemory = false;
  #key;
  #address;
  #lines;
  // The daemon's versions that these edits build on. Any other was made elsewhere.
  #known = [];
  #sound = new Set();
  #edits = 0;
  #running;

  constructor(key, address) {
    this.#key = key;
    this.#address = address;
  }

  /** The transcription, with any edits that have not reached the daemon yet. */
  async open() {
    const edits = this.#lines && { lines: this.#lines, known: this.#known };
    const stored = await call("scan.transcription", this.#address);
    const draft = edits || JSON.parse(localStorage.getItem(this.#key));
    if (!edits) this.#known = draft?.known ?? [versionOf(stored)];
    if (stored.saved)
      for (const { text } of stored.lines.flatMap((line) => [line, ...line.words])) this.#sound.add(text);
    if (draft) this.save(draft.lines);
    return { ...stored, lines: draft?.lines ?? stored.lines };
  }

  save(lines) {
    this.#lines = lines;
    this.#edits++;
    this.#keep();
    this.onState({ state: "saving" });
    this.#running ??= this.#run();
  }

  /** Ends a conflict in favour of these edits. */
  async overwrite() {
    this.#known = [versionOf(await call("scan.transcription", this.#address))];
    this.save(this.#lines);
  }

  discard() {
    this.#lines = undefined;
    this.isOnlyInMemory = false;
    localStorage.removeItem(this.#key);
  }

  #keep() {
    try {
      localStorage.setItem(this.#key, JSON.stringify({ lines: this.#lines, known: this.#known }));
      this.isOnlyInMemory = false;
    } catch {
      this.isOnlyInMemory = true;
    }
  }

  async #run() {
    let edits;
    let outcome;
    while (edits !== this.#edits) {
      await sleep(PAUSE_MS);
      edits = this.#edits;
      outcome = await this.#send().catch(({ code, message }) => ({ state: "failed", code, message }));
      if (outcome.code === "away" || outcome.code === "unauthorized") {
        this.onState(outcome);
        edits = undefined;
        await sleep(RETRY_MS);
      }
    }
    this.#running = undefined;
    if (outcome.state === "saved") this.discard();
    this.onState(outcome);
  }

  /** The daemon takes no faulty notation, so such a text is left out until it is mended. */
  async #send() {
    let fault;
    const checked = async ({ box, text, words }) => {
      const isSound = this.#sound.has(text) || !(await read(text)).error;
      if (!isSound && !words?.some((word) => word.text)) fault ??= text;
      return {
        box,
        text: isSound ? text.trim() : "",
        words: words && (await Promise.all(words.map(checked))),
      };
    };
    const lines = await Promise.all(structuredClone(this.#lines).map(checked));
    for (const line of lines) line.text ||= line.words.flatMap(({ text }) => text || []).join(" ");
    const present = versionOf(await call("scan.transcription", this.#address));
    if (!this.#known.includes(present)) return { state: "conflict" };
    // If only the reply is lost, the daemon has the new version.
    this.#known = [present, versionOf({ saved: true, lines })];
    this.#keep();
    await call("scan.transcribe", { ...this.#address, lines });
    return fault === undefined ? { state: "saved" } : { state: "faulty", fault };
  }
}
