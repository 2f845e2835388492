// The panel "Dive": from here to a deep minibrot, with the stops on the way.

import { element, form, labelled, offer, thumbnail } from "../dom.js";
import { FILM_SIZES } from "./saving.js";

const SPARE_DIGITS = 60; // past twice the view's, where its first minibrots are

/** @param {import("../app.js").Parts} parts */
export function divePanel({ link }) {
  const [route, depth] = [element("select"), element("input", { required: true, spellcheck: false })];
  const seed = element("input", { type: "number", min: 0, value: 0 });
  const stops = element("div", { className: "dz-grid" });
  const size = offer(element("select"), FILM_SIZES);
  const film = form("Film this dive", () => link.emit({ kind: "filmDive", size: size.value }), labelled("Size", size));
  const working = element("p", { hidden: true }, "Diving… Esc stops it.");
  let [suggested, diving] = ["", 0];
  film.hidden = true;

  async function dive() {
    stops.replaceChildren();
    [film.hidden, working.hidden] = [true, false];
    const mine = ++diving;
    const result = await link.ask("dive", { route: route.value, depth: depth.value, seed: seed.value });
    if (mine === diving) [film.hidden, working.hidden] = [!result, true];
  }

  link.on("welcome", ({ routes }) => offer(route, routes));
  link.on("opened", () => (film.hidden = true)); // a new session knows no dive
  link.on("view", ({ digits }) => {
    if (depth.value === suggested) depth.value = suggested = `1e${2 * digits + SPARE_DIGITS}`;
  });
  link.on("thumbnail", ({ group, label, fragment }, data) => {
    if (group === "stop") stops.append(thumbnail(label, () => link.change("follow", { fragment }), data));
  });
  return [
    element(
      "p",
      {},
      "Find a way from this view to a deep minibrot. Another seed finds another. Click a stop to go there.",
    ),
    form("Dive from here", dive, labelled("Route", route), labelled("Depth", depth), labelled("Seed", seed)),
    working,
    stops,
    film,
  ];
}
