// Writes the page again, stroke by stroke.

import { fill, h, iconButton } from "../core/dom.js";
import { outline } from "../ink/draw.js";

const LONGEST_PAUSE_MS = 300;
const UNTIMED_SAMPLE_MS = 8;
const LONGEST_REPLAY_MS = 20_000;

/** When each stroke starts and how long it takes, with long pauses cut short. */
function timetable(strokes) {
  let clock = 0;
  return strokes.map(({ x, t }, at) => {
    const pause = t?.[0] - strokes[at - 1]?.t?.at(-1);
    const start = clock + Math.min(pause >= 0 ? pause : LONGEST_PAUSE_MS / 3, LONGEST_PAUSE_MS);
    const duration = (t && t.at(-1) - t[0]) || x.length * UNTIMED_SAMPLE_MS;
    clock = start + duration;
    return { start, duration };
  });
}

/** Shows its controls in `host` and plays. Returns a function that puts the page back. */
export function replay(sheet, host, onClose) {
  const { paths, page } = sheet;
  const slots = timetable(page.strokes);
  const total = slots.at(-1).start + slots.at(-1).duration;
  const speed = Math.max(1.5, total / LONGEST_REPLAY_MS);
  const drawn = page.strokes.map(({ x }) => x.length);
  const toggle = h("span");
  let now = 0;
  let request;
  function seek(time) {
    slider.value = now = Math.min(time, total);
    page.strokes.forEach((stroke, at) => {
      const share = Math.min(Math.max((now - slots[at].start) / slots[at].duration, 0), 1);
      const count = Math.ceil(share * stroke.x.length);
      if (count !== drawn[at]) paths[at].setAttribute("d", outline(stroke, (drawn[at] = count)));
    });
  }
  function pause() {
    cancelAnimationFrame(request);
    fill(toggle, iconButton("play", "Play", play, { "data-key": "toggle" }));
  }
  function play() {
    const from = now < total ? now : 0;
    const began = performance.now();
    const step = () => {
      seek(from + (performance.now() - began) * speed);
      if (now < total) request = requestAnimationFrame(step);
      else pause();
    };
    fill(toggle, iconButton("pause", "Pause", pause, { "data-key": "toggle" }));
    step();
  }
  function oninput() {
    pause();
    seek(slider.valueAsNumber);
  }
  const slider = h("input", {
    type: "range",
    max: total,
    step: "any",
    "aria-label": "Replay position",
    oninput,
  });
  fill(host, toggle, slider, iconButton("close", "End replay", onClose));
  play();
  return () => {
    pause();
    seek(total);
    fill(host);
  };
}
