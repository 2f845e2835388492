// The Julia set, the orbit and the numbers of the point under the pointer.

import { element, factList, shape, showIn } from "./dom.js";

/** @param {import("./app.js").Parts} parts */
export function probeOf({ link, picture }) {
  const card = element("aside", {
    className: "dz-card dz-probe",
    hidden: true,
    "aria-label": "Julia set",
    onclick: () => hide(),
  });
  /** @type {import("./plane.js").Point | null} */
  let wanted = null;
  let isAsking = false;
  let isShown = false;
  let staysOpen = false;

  function hide() {
    card.hidden = true;
    wanted = null;
    isShown = staysOpen = false;
  }

  link.on("hovered", async ({ at, stays = false }) => {
    if (!at) return staysOpen || hide();
    [wanted, isShown, staysOpen] = [at, true, stays];
    // One at a time, or a moving pointer would cancel each before it showed.
    while (wanted && !isAsking) {
      const asking = link.ask("inspect", { base: picture.name, at: wanted });
      [wanted, isAsking] = [null, true];
      await asking;
      isAsking = false;
    }
  });
  link.on("probe", ({ facts, orbit, radius }, data) => {
    const points = orbit.map((/** @type {number[]} */ [x, y]) => `${x},${-y}`).join(" ");
    const path = shape(
      "svg",
      { viewBox: [-radius, -radius, 2 * radius, 2 * radius].join(" ") },
      shape("polyline", { points }),
    );
    card.replaceChildren(
      showIn(element("img", { alt: "The Julia set, with the orbit of 0" }), data),
      path,
      factList(facts),
    );
    card.hidden = !isShown;
  });
  for (const kind of ["moved", "dismissed"]) link.on(kind, hide);
  return [card];
}
