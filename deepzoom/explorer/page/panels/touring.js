// The parts of the panel "Save" that direct a film: its song and text, and the stops of a tour.

import { button, element, labelled, removable, row, thumbnail } from "../dom.js";

/** @param {number} seconds */
const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

/** The controls, and a call that gives what they say. @param {import("../app.js").Parts} parts */
export function soundAndText({ link }) {
  const title = element("input", { maxLength: 200, placeholder: "optional" });
  const [counter, beats] = [element("input", { type: "checkbox" }), element("input", { type: "checkbox" })];
  const chooser = element("input", { type: "file", accept: "audio/*", hidden: true, "aria-label": "Song" });
  const [song, onBeats] = [element("p"), labelled("Arrive on its beats", beats)];
  const [add, remove] = [button("Add a song…", () => chooser.click()), button("No song", () => link.tell("song"))];
  let limits = { bytes: 0, beats: false };

  chooser.onchange = async () => {
    const [file] = chooser.files ?? [];
    chooser.value = "";
    if (file?.size > 0.99 * limits.bytes)
      link.emit({ kind: "trouble", text: `A song may have ${Math.round(limits.bytes / 2 ** 20)} MB here.` });
    else if (file) link.tell("song", { name: file.name }, await file.arrayBuffer());
  };
  link.on("welcome", ({ bytes, beats }) => (limits = { bytes, beats }));
  link.on("tour", (tour) => {
    song.textContent = tour.song ? `${tour.song.name}, ${clock(tour.song.seconds)}` : "";
    add.hidden = Boolean(tour.song);
    song.hidden = remove.hidden = !tour.song;
    onBeats.hidden = !(tour.song && limits.beats);
  });
  return {
    controls: [
      row(labelled("Title", title), labelled("Zoom counter", counter)),
      song,
      row(add, remove, onBeats, chooser),
    ],
    values: () => ({ title: title.value, counter: counter.checked || null, beats: beats.checked || null }),
  };
}

/** @param {import("../app.js").Parts} parts @param {() => unknown} film @param {() => unknown} save */
export function tourOf({ link }, film, save) {
  const stops = element("div", { className: "dz-grid" });
  const needStops = [button("Film the tour", film, "dz-main"), button("Save its script", save)];

  link.on("shown", ({ name }) => name === "Save" && link.tell("tour"));
  link.on("tour", ({ count }) => {
    stops.replaceChildren();
    for (const each of needStops) each.hidden = !count;
  });
  link.on("thumbnail", ({ group, number, label, fragment }, data) => {
    if (group !== "tour") return;
    const place = stops.childElementCount + 1;
    const shown = thumbnail(`${place}: ${label}`, () => link.change("follow", { fragment }), data);
    stops.append(removable(shown, `stop ${place}`, () => link.tell("remove_stop", { number })));
  });
  return [
    element("h3", {}, "A tour"),
    stops,
    row(
      button("Stop here", () => link.tell("add_stop")),
      ...needStops,
    ),
  ];
}
