// The bar of buttons, and the panel that each opens.

import { colourPanel } from "./colours.js";
import { divePanel } from "./diving.js";
import { button, element, factList, hasFocus } from "../dom.js";
import { jobNotice } from "./jobs.js";
import { placesPanel } from "./places.js";
import { savePanel } from "./saving.js";

const HELP = {
  "Wheel, pinch, double click": "Zoom about the pointer",
  Drag: "Move",
  "Shift-drag": "Zoom to a box",
  "Alt-drag, twist, [ and ]": "Turn",
  "Arrows, + and −": "Move and zoom",
  "Click, Enter": "Find the minibrot there. Half way to it, the pattern is doubled: click again to sculpt",
  "Ctrl-hover, J": "That point's Julia set, orbit and numbers",
  "Back, Forward, Ctrl-Z": "History",
  "Paste, drop": "Any place, link, picture or palette",
  "Fit colours": "Colours stay on the fractal as you move. This spreads them over the present view",
  Home: "The whole set",
  Esc: "Stop, and close",
};

/** @param {import("../app.js").Parts} parts */
export function panelsOf(parts) {
  const { link, picture } = parts;
  const contents = {
    Go: placesPanel(parts),
    Dive: divePanel(parts),
    Colour: colourPanel(parts),
    Save: savePanel(parts),
    Help: [factList(HELP)],
  };
  const panels = Object.entries(contents).map(([name, content]) => ({
    name,
    opener: button(name === "Save" ? "Film & save" : name, () =>
      link.emit({ kind: "panel", name: name === open ? "" : name }),
    ),
    panel: element("section", { className: "dz-card dz-panel", "aria-label": name }, ...content),
  }));
  const notice = jobNotice(parts);
  let open = "";

  /** @param {string} wanted */
  function show(wanted) {
    open = wanted;
    for (const { name, opener, panel } of panels) {
      if (name !== open && hasFocus(panel)) picture.canvas.focus({ preventScroll: true });
      panel.hidden = name !== open;
      opener.setAttribute("aria-expanded", String(name === open));
    }
    link.emit({ kind: "shown", name: open });
  }

  link.on("panel", ({ name }) => show(name));
  for (const kind of ["dismissed", "picked"]) link.on(kind, () => show(""));
  show("");
  return [
    element("nav", { className: "dz-card dz-bar" }, ...panels.map(({ opener }) => opener)),
    notice,
    ...panels.map(({ panel }) => panel),
  ];
}
