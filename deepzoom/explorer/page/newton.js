// Newton zoom: the disc that is searched, what was found in it, and the ways there.

import { button, element, factList, hasFocus, row } from "./dom.js";

const DISC = 28; // pixels, of its radius
const GAP = 8;
const WAYS = { "Go there": 1, "Half way": 0.5, "¾ of the way": 0.75, "Atom domain": null };

/** @param {import("./app.js").Parts} parts */
export function newtonOf({ root, link, picture }) {
  const disc = element("div", { className: "dz-disc", hidden: true });
  const card = element("section", { className: "dz-card dz-found", hidden: true, "aria-label": "Newton zoom" });
  let latest = {};

  function hide() {
    if (hasFocus(card)) picture.canvas.focus({ preventScroll: true });
    disc.hidden = card.hidden = true;
    latest = {};
  }

  /** @param {number[]} place @param {Node[]} content */
  function show([x, y], ...content) {
    card.replaceChildren(...content);
    disc.hidden = card.hidden = false;
    Object.assign(disc.style, { left: `${x - DISC}px`, top: `${y - DISC}px`, width: `${2 * DISC}px` });
    const left = Math.max(GAP, Math.min(x - card.offsetWidth / 2, root.clientWidth - card.offsetWidth - GAP));
    const top = y > root.clientHeight / 2 ? y - DISC - GAP - card.offsetHeight : y + DISC + GAP;
    Object.assign(card.style, { left: `${left}px`, top: `${Math.max(top, GAP)}px` });
  }

  link.on("picked", async ({ at }) => {
    const [place, mine] = [picture.placeOf(at), (latest = {})];
    show(place, element("p", {}, "Looking for a minibrot…"));
    const found = await link.ask("seek", { base: picture.name, at, radius: (2 * DISC) / picture.canvas.clientHeight });
    if (latest !== mine) return;
    if (!found) return hide();
    const kind = found.shape === "disc" ? "A disc" : "A minibrot";
    const title = element("p", {}, `${kind} of period ${found.period.toLocaleString("en")} and size ${found.size}`);
    const ways = Object.entries(WAYS).map(([label, share]) =>
      button(label, () => link.change("leap", { share }), share === 1 ? "dz-main" : ""),
    );
    const julia = button("Julia set", () => link.emit({ kind: "hovered", at, stays: true }), "dz-quiet");
    const named = async () => {
      const names = await link.ask("names");
      if (!names || latest !== mine) return;
      const address = names.address && { address: names.address.join(" → ") };
      show(place, title, row(...ways), factList({ angles: names.angles.join("\n"), ...address }), row(julia));
    };
    show(place, title, row(...ways), row(button("Its address", named, "dz-quiet"), julia));
    ways[0].focus({ preventScroll: true });
  });
  for (const kind of ["moved", "dismissed", "panel"]) link.on(kind, hide);
  return [disc, card];
}
