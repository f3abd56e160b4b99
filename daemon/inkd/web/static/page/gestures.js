// Pointers, the wheel and the arrow keys on a sheet. One pointer uses the tool; two fingers pan and zoom.

export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const ARROW_PIXELS = 60;
// A second finger that lands this soon meant a pinch from the start.
const PINCH_MS = 250;

// Once a stylus has been seen, a touch is a palm or a pan.
let hasStylus = false;

const position = (event) => [event.clientX, event.clientY];

function panGesture(sheet, first) {
  let last = position(first);
  return {
    move(event) {
      sheet.pan(event.clientX - last[0], event.clientY - last[1]);
      last = position(event);
    },
  };
}

function pinch(sheet, before, after, other) {
  const spread = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
  sheet.pan((after[0] - before[0]) / 2, (after[1] - before[1]) / 2);
  sheet.zoom(spread(after) / spread(before), [(after[0] + other[0]) / 2, (after[1] + other[1]) / 2]);
}

/** `begin(event)` gives the tool's gesture, {move?, end?, cancel?}, or nothing for a pan. */
export function attachGestures(sheet, begin) {
  const fingers = new Map();
  let active;
  function finish(how) {
    const gesture = active?.gesture;
    active = undefined;
    gesture?.[how]?.();
  }
  function down(event) {
    const isTouch = event.pointerType === "touch";
    if (event.button > 1 || (isTouch && active?.first.pointerType === "pen")) return;
    hasStylus ||= event.pointerType === "pen";
    if (isTouch) fingers.set(event.pointerId, position(event));
    else fingers.clear();
    if (active) finish(event.timeStamp - active.first.timeStamp < PINCH_MS ? "cancel" : "end");
    if (fingers.size < 2) {
      const pans = event.button === 1 || (isTouch && hasStylus);
      active = { first: event, gesture: (!pans && begin(event)) || panGesture(sheet, event) };
    }
    sheet.surface.setPointerCapture(event.pointerId);
  }
  function move(event) {
    const before = fingers.get(event.pointerId);
    if (before) fingers.set(event.pointerId, position(event));
    if (event.pointerId === active?.first.pointerId) active.gesture.move?.(event);
    else if (before && fingers.size === 2) {
      const [, other] = [...fingers].find(([id]) => id !== event.pointerId);
      pinch(sheet, before, position(event), other);
    }
  }
  function up(event) {
    fingers.delete(event.pointerId);
    if (event.pointerId === active?.first.pointerId) finish("end");
  }
  function wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 20;
    const [dx, dy] = [event.deltaX * pixels, event.deltaY * pixels];
    if (event.ctrlKey || event.metaKey)
      sheet.zoom(Math.exp(-Math.max(-30, Math.min(dy, 30)) / 120), position(event));
    else sheet.pan(-dx, -dy);
  }
  function keydown(event) {
    if (event.target !== sheet.surface || event.altKey || !(event.key in ARROWS)) return;
    event.preventDefault();
    sheet.pan(...ARROWS[event.key].map((step) => -step * ARROW_PIXELS));
  }
  // Otherwise a tap that opens a dialog would also click on it.
  const touchend = (event) => event.cancelable && event.preventDefault();
  const listeners = {
    pointerdown: down,
    pointermove: move,
    pointerup: up,
    pointercancel: up,
    wheel,
    keydown,
    touchend,
  };
  for (const [name, listener] of Object.entries(listeners)) {
    sheet.surface.addEventListener(name, listener, { passive: false });
  }
}
