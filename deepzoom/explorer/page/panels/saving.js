// The panel "Save": films, stills, locations, texts to copy, and a check of the pixels.

import { button, element, form, labelled, offer, row } from "../dom.js";
import { jobList } from "./jobs.js";
import { soundAndText, tourOf } from "./touring.js";

export const FILM_SIZES = ["640x360", "320x180", "1280x720", "1920x1080", "3840x2160", "720x1280"];
const STILL_SIZES = ["1920x1080", "3840x2160", "7680x4320", "1280x720", "1080x1920"];
const TEXTS = { Location: "location", Command: "command", Python: "python" };

/** @param {import("../app.js").Parts} parts */
export function savePanel(parts) {
  const { link, isPage } = parts;
  const name = element("input", { maxLength: 60, placeholder: "mandelbrot" });
  const seconds = element("input", { type: "number", min: 1, max: 3600, step: "any", placeholder: "auto" });
  const [filmSize, stillSize] = [FILM_SIZES, STILL_SIZES].map((sizes) => offer(element("select"), sizes));
  const suffixes = { film: element("select"), still: element("select"), location: element("select") };
  const copied = element("textarea", { readOnly: true, rows: 4, hidden: true, "aria-label": "Copied text" });
  const folder = element("p");
  const directing = soundAndText(parts);

  /** @param {"film" | "still"} what @param {object} more */
  const order = (what, more) => link.tell("order", { what, name: name.value, suffix: suffixes[what].value, ...more });
  const film = (more = {}) =>
    order("film", { size: filmSize.value, duration: seconds.value, ...directing.values(), ...more });

  /** It is shown too, since a browser may refuse the clipboard. @param {string | undefined} text */
  function copy(text) {
    if (text === undefined) return;
    Object.assign(copied, { value: text, hidden: false });
    navigator.clipboard?.writeText(text).catch(() => copied.select());
  }

  link.on("welcome", (welcome) => {
    folder.textContent = `Files go into ${welcome.folder}`;
    for (const [what, select] of Object.entries(suffixes)) offer(select, welcome.suffixes[what]);
  });
  link.on("filmDive", ({ size }) => {
    link.emit({ kind: "panel", name: "Save" });
    film({ size, of_dive: true });
  });
  const texts = Object.entries(TEXTS).map(([label, what]) =>
    button(label, async () => copy((await link.ask("spell", { what }))?.text)),
  );
  return [
    jobList(parts),
    element("h3", {}, "A film of the way here"),
    form(
      "Film",
      film,
      labelled("Film size", filmSize),
      labelled("Seconds", seconds),
      labelled("Film type", suffixes.film),
    ),
    ...directing.controls,
    ...tourOf(
      parts,
      () => film({ of_tour: true }),
      () => link.tell("script", { name: name.value }),
    ),
    element("h3", {}, "This view"),
    form(
      "Render",
      () => order("still", { size: stillSize.value }),
      labelled("Still size", stillSize),
      labelled("Still type", suffixes.still),
    ),
    form(
      "Save location",
      () => link.tell("save", { name: name.value, suffix: suffixes.location.value }),
      labelled("Location type", suffixes.location),
    ),
    row(
      labelled("File name", name),
      button("Verify the pixels", () => link.tell("order", { what: "verify" })),
    ),
    folder,
    element("h3", {}, "Copy"),
    row(...texts, ...(isPage ? [button("Link", () => copy(location.href))] : [])),
    copied,
  ];
}
