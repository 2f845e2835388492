// The canvas. It moves the last picture itself, and never waits for the session.

import { element } from "./dom.js";
import { STILL, followedBy, over, times } from "./plane.js";

/**
 * @typedef {import("./plane.js").Move} Move
 * @typedef {{bitmap: ImageBitmap, move: Move, edition: number, rank: number, final: boolean}} Shown
 */

const BETWEEN_MOVES = 12; // milliseconds; those within it are sent as one
const MOST_NAMED = 200;
const FINEST_RATIO = 2; // of the screen's pixels to the page's
const RESIZE_WAIT = 120;

export class Picture {
  canvas = element("canvas", {
    tabIndex: 0,
    role: "application",
    "aria-label": "The picture. Arrows move it, plus and minus zoom, Enter finds a minibrot, and ? lists the rest.",
    "aria-busy": "true",
  });
  /** Of the view that gestures start from. */
  #name = 0;
  #lastName = 0;
  /** For each view that a picture may yet come for, the move from it to the present one. @type {Map<number, Move>} */
  #moves = new Map();
  /** The latest, over one that may fill its margins. @type {Shown[]} */
  #shown = [];
  /** @type {{move: Move, gesture: number} | null} */
  #unsent = null;
  #sentAt = 0;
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
  async #onPicture({ name, edition, rank, final, undecided }, data) {
    const bitmap = await createImageBitmap(data, { colorSpaceConversion: "none" }).finally(() =>
      this.link.tell("seen"),
    );
    const move = this.#moves.get(name);
    const last = this.#shown.at(-1);
    if (!move || (last && (edition - last.edition || rank - last.rank) < 0)) return bitmap.close();
    this.#shown.push({ bitmap, move, edition, rank, final });
    for (const old of this.#shown.splice(0, this.#shown.length - (final ? 1 : 2))) old.bitmap.close();
    this.#draw();
    this.canvas.classList.remove("dz-stale");
    this.canvas.dataset.edition = String(edition);
    if (final && edition === this.#edition) this.link.emit({ kind: "finished", undecided });
    this.#sayIfBusy();
  }

  #draw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const { width, height } = this.canvas;
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", { alpha: false }));
    pen.resetTransform();
    pen.fillStyle = "#0d0f16";
    pen.fillRect(0, 0, width, height);
    for (const { bitmap, move } of this.#shown) {
      const [a, b] = over([1, 0], move.scale);
      const [x, y] = times(move.shift, [a, b]);
      pen.setTransform(a, -b, b, a, (width - x * height) / 2, ((1 + y) * height) / 2);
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
