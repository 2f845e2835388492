// The panel "Go": famous places, a typed place or angle, a file, the power and limit, and bookmarks.

import { button, element, form, hasFocus, labelled, removable, row, thumbnail } from "../dom.js";

/** @param {import("../app.js").Parts} parts */
export function placesPanel({ link }) {
  const place = element("textarea", { rows: 3, spellcheck: false, placeholder: "Re: -0.7453  Im: 0.1127  Zoom: 600" });
  const angle = element("input", { required: true, spellcheck: false, placeholder: "3/7 or .01(011)" });
  const [power, iterations] = [element("input"), element("input", { placeholder: "auto" })];
  const name = element("input", { maxLength: 60, placeholder: "optional" });
  const chooser = element("input", { type: "file", hidden: true });
  const landing = element("p", { hidden: true });
  const marks = element("div", { className: "dz-grid" });
  const famous = element("div", { className: "dz-row dz-famous" });
  chooser.onchange = () => {
    if (chooser.files?.length) link.emit({ kind: "upload", file: chooser.files[0] });
    chooser.value = "";
  };

  async function follow() {
    const found = await link.change("ray", { text: angle.value });
    if (!found) return;
    const kind = found.preperiod ? `a Misiurewicz point of preperiod ${found.preperiod} and` : "a component of";
    Object.assign(landing, { hidden: false, textContent: `That ray lands on ${kind} period ${found.period}.` });
  }

  link.on("view", (view) => {
    landing.hidden = true;
    if (!hasFocus(power)) power.value = view.power;
    if (!hasFocus(iterations)) iterations.value = view.iterations ?? "";
  });
  link.on("welcome", (welcome) => {
    /** @type {string[]} */
    const names = welcome.famous;
    famous.replaceChildren(...names.map((name) => button(name, () => link.change("visit", { name }))));
  });
  link.on("unmarked", () => marks.replaceChildren());
  link.on("thumbnail", ({ group, label, fragment }, data) => {
    if (group !== "mark") return;
    const shown = thumbnail(label, () => link.change("follow", { fragment }), data);
    marks.append(removable(shown, label, () => link.tell("unmark", { name: label })));
  });
  link.on("shown", ({ name }) => name === "Go" && link.tell("marks"));
  return [
    form(
      "Show",
      () => link.change("paste", { text: place.value }),
      labelled("A place: a link, a file's text, or a point", place),
    ),
    row(
      button("Open a file…", () => chooser.click()),
      button("The whole set", () => link.change("home")),
      chooser,
    ),
    form("Follow", follow, labelled("An external angle", angle)),
    landing,
    form(
      "Set",
      () => link.change("adjust", { power: power.value, iterations: iterations.value }),
      labelled("Power", power),
      labelled("Iterations", iterations),
    ),
    element("h3", {}, "Places to start from"),
    famous,
    element("h3", {}, "Bookmarks"),
    form("Bookmark this view", () => link.tell("mark", { name: name.value }), labelled("Name", name)),
    marks,
  ];
}
