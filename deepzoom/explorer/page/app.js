// Put the explorer together, in a page or a notebook.

import { connectionOf } from "./connection.js";
import { watchGestures } from "./gestures.js";
import { watchKeys } from "./keys.js";
import { Link } from "./link.js";
import { newtonOf } from "./newton.js";
import { panelsOf } from "./panels/bar.js";
import { Picture } from "./picture.js";
import { probeOf } from "./probe.js";
import { statusOf } from "./status.js";

/**
 * @typedef {import("./history.js").MemoryHistory | import("./history.js").AddressHistory} History
 * @typedef {{root: HTMLElement, link: Link, picture: Picture, history: History, isPage: boolean}} Parts
 */

/** @param {Parts} parts */
function keepHistory({ link, history }) {
  let last = 0;
  history.onTravel = (fragment) => link.change(fragment ? "follow" : "home", { fragment, gesture: 0 });
  link.on("view", ({ fragment, gesture }) => {
    // Gesture 0 only corrects the present entry, and −1 is a change that Python made.
    const isNew = gesture < 0 || (gesture > 0 && gesture !== last);
    if (isNew && fragment === history.fragment) return;
    history.record(fragment, isNew);
    last = gesture || last;
  });
  link.on("busy", () => history.flush());
}

/**
 * Returns a call that takes it away again.
 * @param {HTMLElement} root @param {import("./link.js").Transport} transport @param {History} history @param {boolean} isPage
 */
export function mount(root, transport, history, isPage) {
  const [link, ending] = [new Link(transport), new AbortController()];
  const picture = new Picture(link);
  const parts = { root, link, picture, history, isPage };
  root.classList.add("dz");
  root.append(
    picture.canvas,
    watchGestures(picture, link),
    ...[statusOf, newtonOf, probeOf, panelsOf, connectionOf].flatMap((part) => part(parts)),
  );
  watchKeys(parts, ending.signal);
  keepHistory(parts);
  link.on("opened", () => link.change("hello", { size: picture.size, fragment: history.fragment, gesture: 0 }));
  if (isPage) picture.canvas.focus();
  const close = link.open();
  return () => {
    ending.abort();
    picture.resizing.disconnect();
    close();
  };
}
