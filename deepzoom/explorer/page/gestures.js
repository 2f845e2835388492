// Mouse, touch and pen on the picture.

import { element } from "./dom.js";
import { holding, length, minus, over, plus, times } from "./plane.js";

/** @typedef {import("./plane.js").Point} Point */

const WHEEL_PIXELS = 170; // for each doubling
const PINCH_PIXELS = 70; // the same on a touchpad, which says so with Ctrl
const PIXELS_BY_MODE = [1, 33, 400]; // a wheel may count pixels, lines or pages
const WHEEL_PAUSE = 350; // milliseconds, which end its gesture
const DOUBLE_WAIT = 280;
const DOUBLE_ZOOM = 3;
const SLOP = 5; // pixels by which a click may slip
const DOUBLE_SLOP = 30;

/** @param {import("./picture.js").Picture} picture @param {import("./link.js").Link} link */
function watchWheel(picture, link) {
  let last = -Infinity;
  let gesture = 0;
  /** @param {WheelEvent} event */
  const zoom = (event) => {
    event.preventDefault();
    if (!event.deltaY) return;
    if (event.timeStamp > last + WHEEL_PAUSE) gesture = link.newGesture();
    last = event.timeStamp;
    const octaves = (event.deltaY * PIXELS_BY_MODE[event.deltaMode]) / (event.ctrlKey ? PINCH_PIXELS : WHEEL_PIXELS);
    picture.move(holding([2 ** Math.max(-4, Math.min(octaves, 4)), 0], picture.pointOf(event)), gesture);
  };
  picture.canvas.addEventListener("wheel", zoom, { passive: false });
}

/** Returns the element that shows a box being drawn. @param {import("./picture.js").Picture} picture @param {import("./link.js").Link} link */
export function watchGestures(picture, link) {
  const { canvas } = picture;
  const box = element("div", { className: "dz-box", hidden: true });
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  /** @type {{start: Point, mode: "box" | "turn" | "pan", gesture: number, hasMoved: boolean}} */
  let drag;
  /** @type {{at: Point, timer: number} | null} */
  let click = null;
  const inPixels = (/** @type {Point} */ way) => (length(way) * canvas.clientHeight) / 2;

  /** @param {number} id @param {Point} before @param {Point} now */
  function dragged(id, before, now) {
    const other = [...pointers].find(([each]) => each !== id)?.[1];
    if (other) {
      // Both fingers keep hold of their points, which pans, zooms and turns at once.
      const apart = Math.min(inPixels(minus(now, other)), inPixels(minus(before, other)));
      if (apart > SLOP) picture.move(holding(over(minus(before, other), minus(now, other)), other), drag.gesture);
    } else if (drag.mode === "box") {
      const [[x, y], [u, v]] = [drag.start, now].map((point) => picture.placeOf(point));
      const sides = { left: Math.min(x, u), top: Math.min(y, v), width: Math.abs(x - u), height: Math.abs(y - v) };
      for (const [side, pixels] of Object.entries(sides)) box.style.setProperty(side, `${pixels}px`);
      box.hidden = false;
    } else if (drag.mode === "turn") {
      const angle = Math.atan2(before[1], before[0]) - Math.atan2(now[1], now[0]);
      picture.move(holding([Math.cos(angle), Math.sin(angle)], [0, 0]), drag.gesture);
    } else {
      picture.move(holding([1, 0], before, now), drag.gesture);
    }
  }

  /** @param {Point} end */
  function zoomToBox(end) {
    const [across, up] = minus(end, drag.start).map(Math.abs);
    const scale = Math.max((across * canvas.clientHeight) / canvas.clientWidth, up) / 2;
    if (scale) picture.move({ scale: [scale, 0], shift: times(plus(drag.start, end), [0.5, 0]) }, drag.gesture);
  }

  /** A second one zooms; a lone one asks for a minibrot. @param {Point} at @param {boolean} isOutwards */
  function clicked(at, isOutwards) {
    const first = click;
    clearTimeout(first?.timer);
    click = null;
    if (first && inPixels(minus(at, first.at)) < DOUBLE_SLOP) {
      picture.move(holding([isOutwards ? DOUBLE_ZOOM : 1 / DOUBLE_ZOOM, 0], at), drag.gesture);
      return;
    }
    const pick = () => {
      click = null;
      link.emit({ kind: "picked", at });
    };
    click = { at, timer: setTimeout(pick, DOUBLE_WAIT) };
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    const start = picture.pointOf(event);
    const mode = event.shiftKey ? "box" : event.altKey ? "turn" : "pan";
    if (pointers.size) drag.hasMoved = true;
    else drag = { start, mode, gesture: link.newGesture(), hasMoved: false };
    pointers.set(event.pointerId, start);
    canvas.focus({ preventScroll: true });
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), picture.pointOf(event)];
    if (!before) return link.emit({ kind: "hovered", at: event.ctrlKey || event.metaKey ? now : null });
    drag.hasMoved ||= inPixels(minus(now, drag.start)) > SLOP;
    if (!drag.hasMoved) return;
    dragged(event.pointerId, before, now);
    pointers.set(event.pointerId, now);
  });
  for (const kind of /** @type {const} */ (["pointerup", "pointercancel"])) {
    canvas.addEventListener(kind, (event) => {
      box.hidden = true;
      if (!pointers.delete(event.pointerId) || kind === "pointercancel") return;
      if (!drag.hasMoved) clicked(drag.start, event.shiftKey);
      else if (drag.mode === "box") zoomToBox(picture.pointOf(event));
    });
  }
  link.on("moved", () => {
    clearTimeout(click?.timer); // its point is no longer there
    click = null;
  });
  watchWheel(picture, link);
  return box;
}
