// The keyboard, the clipboard, and files that are dropped.

import { hasFocus } from "./dom.js";
import { holding } from "./plane.js";

const STEP = 0.25; // half heights
const TURN = Math.PI / 12;

/** @type {Record<string, import("./plane.js").Move>} */
const MOVES = {
  ArrowLeft: holding([1, 0], [-STEP, 0], [0, 0]),
  ArrowRight: holding([1, 0], [STEP, 0], [0, 0]),
  ArrowUp: holding([1, 0], [0, STEP], [0, 0]),
  ArrowDown: holding([1, 0], [0, -STEP], [0, 0]),
  "+": holding([0.5, 0], [0, 0]),
  "=": holding([0.5, 0], [0, 0]),
  "-": holding([2, 0], [0, 0]),
  "−": holding([2, 0], [0, 0]),
  "[": holding([Math.cos(TURN), -Math.sin(TURN)], [0, 0]),
  "]": holding([Math.cos(TURN), Math.sin(TURN)], [0, 0]),
};

/** @param {import("./app.js").Parts} parts @param {AbortSignal} signal */
export function watchKeys({ root, link, picture, history, isPage }, signal) {
  const target = isPage ? window : root;
  let gesture = 0;
  let mostBytes = 0;
  /** @param {Event} event */
  const isTyping = (event) => {
    const [target] = event.composedPath(); // a listener outside a widget is told only of the widget
    return target instanceof Element && target.matches("input, textarea, select, video");
  };
  /** @type {Record<string, () => unknown>} */
  const actions = {
    Home: () => link.change("home"),
    "?": () => link.emit({ kind: "panel", name: "Help" }),
    j: () => link.emit({ kind: "hovered", at: [0, 0], stays: true }),
  };

  /** @param {KeyboardEvent} event */
  function pressed(event) {
    const { key } = event;
    // Many layouts type these with Option, or with AltGr, which may come as Ctrl and Alt.
    const isBracket = ["[", "]"].includes(key) && event.altKey;
    if (key === "Escape") {
      picture.stop();
      link.emit({ kind: "dismissed" });
    } else if (isTyping(event) || (event.altKey && !isBracket)) {
      return;
    } else if ((event.ctrlKey && !isBracket) || event.metaKey) {
      if (!["z", "y"].includes(key.toLowerCase())) return;
      history.step(event.shiftKey || key === "y" ? 1 : -1);
    } else if (Object.hasOwn(MOVES, key)) {
      gesture = event.repeat ? gesture : link.newGesture();
      picture.move(MOVES[key], gesture);
    } else if (key === "Enter" && [picture.canvas, document.body].some((each) => each === event.target)) {
      link.emit({ kind: "picked", at: [0, 0] });
    } else if (Object.hasOwn(actions, key)) {
      actions[key]();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  /** @param {DataTransfer | null} given */
  function take(given) {
    const [file, text] = [given?.files[0], given?.getData("text/plain")];
    if (file) link.emit({ kind: "upload", file });
    else if (text && 4 * text.length > mostBytes) link.emit({ kind: "trouble", text: "That text is too long." });
    else if (text) link.change("paste", { text });
  }

  link.on("welcome", ({ bytes }) => (mostBytes = bytes - 4096));
  link.on("upload", async ({ file }) => {
    if (file.size > mostBytes)
      link.emit({ kind: "trouble", text: `A file may be at most ${Math.round(mostBytes / 2 ** 20)} MB.` });
    else link.change("drop", { name: file.name }, await file.arrayBuffer());
  });
  /** @param {EventTarget} on @param {string} kind @param {(event: any) => void} listener */
  const listen = (on, kind, listener) => on.addEventListener(kind, listener, { signal });
  listen(target, "keydown", pressed);
  listen(target, "keyup", ({ key }) => ["Control", "Meta"].includes(key) && link.emit({ kind: "hovered", at: null }));
  listen(target, "dragover", (event) => event.preventDefault());
  listen(target, "drop", (event) => {
    event.preventDefault();
    event.stopPropagation();
    take(event.dataTransfer);
  });
  listen(window, "paste", (event) => {
    if (!isTyping(event) && (isPage || hasFocus(root))) take(event.clipboardData);
  });
}
