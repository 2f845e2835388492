// The panel "Colour": looks and palettes as thumbnails of this view, and sliders.

import { element, labelled, showIn, thumbnail } from "../dom.js";

const STRENGTHS = ["stripes", "waves", "field_lines", "slopes", "relief", "lines", "tint", "glow"];
/** The least, the most and the step of each. Density goes by its logarithm. @type {Record<string, number[]>} */
const SLIDERS = {
  offset: [0, 1, 0.005],
  density: [-3, 3, 0.05],
  ...Object.fromEntries(STRENGTHS.map((name) => [name, [0, 1, 0.01]])),
  light: [0, 360, 1],
};

/** @param {import("../link.js").Link} link @param {string} name */
function slider(link, name) {
  const [min, max, step] = SLIDERS[name];
  const input = element("input", { type: "range", min, max, step });
  let gesture = link.newGesture();
  let [isMoved, isSending] = [false, false];
  input.oninput = async () => {
    // One at a time, and then the latest.
    for (isMoved = true; isMoved && !isSending;) {
      const value = name === "density" ? Number((2 ** input.valueAsNumber).toPrecision(3)) : input.valueAsNumber;
      [isMoved, isSending] = [false, true];
      await link.change("restyle", { [name]: value, gesture });
      isSending = false;
    }
  };
  input.onchange = () => (gesture = link.newGesture());
  link.on("view", ({ layers }) => {
    if (!isSending) input.valueAsNumber = name === "density" ? Math.log2(layers[name]) : layers[name];
  });
  return labelled(name.charAt(0).toUpperCase() + name.slice(1).replace("_", " "), input);
}

/** @param {import("../app.js").Parts} parts */
export function colourPanel({ link }) {
  const grids = { look: element("div", { className: "dz-grid" }), palette: element("div", { className: "dz-grid" }) };
  /** @type {Map<string, HTMLElement>} */
  const swatches = new Map();
  let isOpen = false;

  link.on("welcome", (choices) => {
    for (const [group, grid] of Object.entries(grids)) {
      grid.replaceChildren();
      for (const name of choices[`${group}s`]) {
        swatches.set(
          `${group} ${name}`,
          grid.appendChild(thumbnail(name, () => link.change("restyle", { [group]: name }))),
        );
      }
    }
  });
  link.on("thumbnail", ({ group, label }, data) => {
    const image = swatches.get(`${group} ${label}`)?.querySelector("img");
    if (image) showIn(image, data);
  });
  link.on("view", ({ look, palette }) => {
    const chosen = [`look ${look}`, `palette ${palette}`];
    for (const [key, swatch] of swatches) swatch.setAttribute("aria-current", String(chosen.includes(key)));
  });
  link.on("shown", ({ name }) => (isOpen = name === "Colour") && link.tell("swatches"));
  link.on("finished", () => isOpen && link.tell("swatches"));
  return [
    element("h3", {}, "Looks"),
    grids.look,
    element("h3", {}, "Palettes"),
    grids.palette,
    element("div", { className: "dz-sliders" }, ...Object.keys(SLIDERS).map((name) => slider(link, name))),
  ];
}
