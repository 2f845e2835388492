// The canvas. It moves the last picture itself, and never waits for the session.

import { element } from "./dom.js";
import { ownNumbers } from "./link.js";
import { STILL, followedBy, length, over, times } from "./plane.js";

/**
 * @typedef {import("./plane.js").Move} Move
 * @typedef {{bitmap: ImageBitmap, move: Move, edition: number, rank: number, final: boolean, isStale?: boolean}} Shown
 */

const BETWEEN_MOVES = 12; // milliseconds; those within it are sent as one
const MOST_NAMED = 200;
const FINEST_RATIO = 2; // of the screen's pixels to the page's
const RESIZE_WAIT = 120;
const MOST_SHARPER = 3; // earlier pictures that are kept for being sharper than the latest
const SHARPER = 1.25; // times the resolution, for an earlier picture to be drawn over a later one

export class Picture {
  canvas = element("canvas", {
    tabIndex: 0,
    role: "application",
    "aria-label": "The picture. Arrows move it, plus and minus zoom, Enter finds a minibrot, and ? lists the rest.",
    "aria-busy": "true",
  });
  /** Of the view that gestures start from. */
  #name = 0;
  #lastName = ownNumbers();
  /** For each view that a picture may yet come for, the move from it to the present one. @type {Map<number, Move>} */
  #moves = new Map();
  /** Oldest first: the latest, and those that may fill its margins or be sharper. @type {Shown[]} */
  #shown = [];
  /** @type {{move: Move, gesture: number} | null} */
  #unsent = null;
  #sentAt = 0;
  #toldName = 0;
  #edition = Infinity;
  #isStopped = false;
  #frame = 0;
  #mostPixels = 2 ** 22;
  #decoding = Promise.resolve();

  /** @param {import("./link.js").Link} link */
  constructor(link) {
    this.link = link;
    link.on("view", ({ name, edition }) => this.#onView(name, edition));
    link.on("picture", (message, data) => {
      this.#decoding = this.#decoding.then(() => this.#onPicture(message, data)).catch(console.error);
    });
    link.on("activity", () => this.#sayIfBusy());
    link.on("welcome", ({ pixels }) => (this.#mostPixels = pixels));
    link.on("opened", () => {
      this.#moves.clear();
      this.#edition = Infinity;
      for (const shown of this.#shown) shown.edition = -1;
    });
    let timer = 0;
    this.resizing = new ResizeObserver(() => {
      clearTimeout(timer);
      timer = setTimeout(() => this.#fit() && link.change("resize", { size: this.size, gesture: 0 }), RESIZE_WAIT);
    });
    this.resizing.observe(this.canvas);
  }

  get size() {
    this.#fit();
    return `${this.canvas.width}x${this.canvas.height}`;
  }

  /** Of the present view, which the session is sure to know by then. */
  get name() {
    this.#send();
    return this.#name;
  }

  /** Returns whether its size has changed. */
  #fit() {
    const { canvas } = this;
    const { clientWidth, clientHeight } = canvas;
    if (!clientWidth || !clientHeight) return false;
    const ratio = Math.min(devicePixelRatio, FINEST_RATIO, Math.sqrt(this.#mostPixels / clientWidth / clientHeight));
    const [width, height] = [clientWidth, clientHeight].map((side) => Math.max(Math.floor(side * ratio), 1));
    if (width === canvas.width && height === canvas.height) return false;
    Object.assign(canvas, { width, height });
    this.#draw();
    return true;
  }

  /** @param {{clientX: number, clientY: number}} event @returns {import("./plane.js").Point} */
  pointOf({ clientX, clientY }) {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    return [(2 * (clientX - left) - width) / height, (height - 2 * (clientY - top)) / height];
  }

  /** In the page's pixels from the canvas's corner. @param {import("./plane.js").Point} point */
  placeOf([x, y]) {
    const { clientWidth, clientHeight } = this.canvas;
    return [(clientWidth + x * clientHeight) / 2, ((1 - y) * clientHeight) / 2];
  }

  /** @param {Move} move @param {number} gesture */
  move(move, gesture) {
    if (!this.link.isOpen || !this.#moves.size) return;
    if (this.#unsent?.gesture !== gesture) this.#send();
    for (const [name, before] of this.#moves) this.#moves.set(name, followedBy(before, move));
    for (const shown of this.#shown) shown.move = followedBy(shown.move, move);
    const wait = this.#sentAt + BETWEEN_MOVES - performance.now();
    if (!this.#unsent && wait > 0) setTimeout(() => this.#send(), wait);
    this.#unsent = { move: followedBy(this.#unsent?.move ?? STILL, move), gesture };
    if (wait <= 0) this.#send();
    this.link.emit({ kind: "moved" });
    this.#sayIfBusy();
    this.#frame ||= requestAnimationFrame(() => this.#draw());
  }

  stop() {
    this.#isStopped = true;
    this.link.tell("stop");
    this.#sayIfBusy();
  }

  #send() {
    if (!this.#unsent) return;
    const { move, gesture } = this.#unsent;
    const base = this.#name;
    this.#unsent = null;
    this.#sentAt = performance.now();
    this.#moves.set((this.#name = ++this.#lastName), STILL);
    if (this.#moves.size > MOST_NAMED) this.#moves.delete([...this.#moves.keys()][0]);
    this.link.change("move", { base, name: this.#name, gesture, ...move });
  }

  /** @param {number} name @param {number} edition */
  #onView(name, edition) {
    // Only after a move do earlier pictures still have the right place and colours.
    if (!this.#moves.has(name) || name === this.#toldName) for (const shown of this.#shown) shown.isStale = true;
    this.#toldName = name;
    if (!this.#moves.has(name)) {
      this.#moves = new Map([[(this.#name = name), STILL]]);
      this.#unsent = null;
      this.canvas.classList.add("dz-stale"); // what it shows is of another place
      this.link.emit({ kind: "moved" });
    }
    this.#edition = edition;
    this.#isStopped = false;
    this.#sayIfBusy();
  }

  /** @param {import("./link.js").Message} message @param {Blob} data */
  async #onPicture({ name, edition, rank, final, ...facts }, data) {
    const bitmap = await createImageBitmap(data, { colorSpaceConversion: "none" }).finally(() =>
      this.link.tell("seen"),
    );
    const move = this.#moves.get(name);
    const last = this.#shown.at(-1);
    if (!move || (last && (edition - last.edition || rank - last.rank) < 0)) return bitmap.close();
    const latest = { bitmap, move, edition, rank, final };
    const kept = final ? [] : [last, ...this.#sharperThan(latest).slice(-MOST_SHARPER)];
    for (const old of this.#shown) if (!kept.includes(old)) old.bitmap.close();
    this.#shown = [...this.#shown.filter((shown) => kept.includes(shown)), latest];
    this.#draw();
    this.canvas.classList.remove("dz-stale");
    this.canvas.dataset.edition = String(edition);
    if (final && edition === this.#edition) this.link.emit({ ...facts, kind: "finished" });
    this.#sayIfBusy();
  }

  /** Its pixels to one of the canvas, up to 1. @param {Shown} shown */
  #resolution({ bitmap, move }) {
    return Math.min((bitmap.height * length(move.scale)) / this.canvas.height, 1);
  }

  /** The sharpest last. @param {Shown} latest */
  #sharperThan(latest) {
    return this.#shown
      .filter((shown) => !shown.isStale && this.#resolution(shown) > SHARPER * this.#resolution(latest))
      .sort((a, b) => this.#resolution(a) - this.#resolution(b));
  }

  /** From the bottom up: as they came, but with any that are sharper than the latest over it. */
  #layers() {
    const latest = this.#shown.at(-1);
    const sharper = latest ? this.#sharperThan(latest) : [];
    return [...this.#shown.filter((shown) => !sharper.includes(shown)), ...sharper];
  }

  #draw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const { width, height } = this.canvas;
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", { alpha: false }));
    pen.resetTransform();
    pen.fillStyle = "#0d0f16";
    pen.fillRect(0, 0, width, height);
    for (const { bitmap, move } of this.#layers()) {
      const [a, b] = over([1, 0], move.scale);
      const [x, y] = times(move.shift, [a, b]);
      // A picture that has only been dragged moves by whole pixels, or it would be blurred.
      const snapped = a === 1 && !b ? Math.round : Number;
      pen.setTransform(a, -b, b, a, width / 2 - snapped((x * height) / 2), height / 2 + snapped((y * height) / 2));
      // A draft's shape is rounded to whole pixels; one of another shape is from before the window changed.
      const natural = (bitmap.width * height) / bitmap.height;
      const across = Math.abs(natural / width - 1) < 0.05 ? width : natural;
      pen.drawImage(bitmap, -across / 2, -height / 2, across, height);
    }
  }

  #sayIfBusy() {
    const last = this.#shown.at(-1);
    const isFinal = this.#isStopped || (last?.final && last.edition === this.#edition);
    const busy = String(!isFinal || this.link.changing > 0 || this.#unsent !== null);
    if (busy === this.canvas.getAttribute("aria-busy")) return;
    this.link.emit({ kind: "busy", isBusy: busy === "true" });
    this.canvas.setAttribute("aria-busy", busy);
  }
}
