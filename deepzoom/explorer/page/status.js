// The few words on the picture: the zoom, what is going on, and what went wrong.

import { button, element } from "./dom.js";

const TROUBLE_TIME = 9000;
const FIRST_HINT = "Scroll or pinch to zoom. Click on any detail to find its minibrot.";
const ALL_INSIDE = "All of this view is inside the set. Zoom out, or press Home.";
const ALL_OUTSIDE = "All of this view is far from the set. Zoom out, or press Home.";
const UNASKED = ["hello", "seen", "resize", "inspect", "swatches", "marks", "tour", "fetch"]; // the page sends these by itself
const NOTICED = 0.005; // a share of undecided pixels

/** @param {import("./app.js").Parts} parts */
export function statusOf({ link }) {
  const zoom = element("strong");
  const [centre, cost] = [element("span"), element("span")];
  const refit = button("Fit colours", () => link.change("refit"));
  const doing = element("span", { role: "status" });
  const trouble = element("div", { className: "dz-trouble", role: "alert", hidden: true, onclick: () => warn("") });
  const progress = element("div", { className: "dz-progress" });
  const words = { lost: "", stage: "", note: "", black: "", reading: "", hint: FIRST_HINT };
  let timer = 0;

  /** The most pressing is shown. @param {Partial<typeof words>} changes */
  function say(changes) {
    doing.textContent = Object.values(Object.assign(words, changes)).find(Boolean) ?? "";
  }

  /** @param {string} text */
  function warn(text) {
    trouble.textContent = text.charAt(0).toUpperCase() + text.slice(1);
    trouble.hidden = !text;
    clearTimeout(timer);
    timer = setTimeout(() => (trouble.hidden = true), TROUBLE_TIME);
  }

  link.on("view", (view) => {
    zoom.textContent = `Zoom ${view.zoom}`;
    centre.textContent = `Re ${view.centre[0]}  Im ${view.centre[1]}`;
    refit.hidden = !view.pinned;
    if (view.gesture) say({ reading: "" });
  });
  link.on("telling", ({ what }) => UNASKED.includes(what) || warn("")); // if this fails too, it will say so
  link.on("reading", ({ text }) => say({ reading: text }));
  link.on("trouble", ({ text }) => warn(text));
  link.on("note", ({ text }) => say({ note: text }));
  link.on("progress", ({ stage, share }) =>
    say({ stage: share ? `${stage} ${Math.round(100 * share)}%` : `${stage}…` }),
  );
  link.on("done", () => words.stage && say({ stage: "", note: "" }));
  link.on("thumbnail", () => say({ note: "" }));
  link.on("picked", () => say({ hint: "" }));
  link.on("dismissed", () => warn(""));
  link.on("lost", () => words.lost || say({ lost: "The connection is lost. Trying again…" }));
  link.on("abandoned", () => say({ lost: "The connection is lost." }));
  link.on("opened", () => say({ lost: "" }));
  link.on("busy", ({ isBusy }) => {
    progress.hidden = !isBusy;
    cost.classList.toggle("dz-old", isBusy);
    if (isBusy) say({ black: "" });
  });
  link.on("finished", ({ undecided, black, flat, limit, seconds, misfit }) => {
    cost.textContent = `Limit ${limit.toLocaleString("en")}  ${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
    refit.className = misfit ? "dz-main" : "";
    const text = `${(100 * undecided).toFixed(1)}% is undecided, and drawn as inside. Go has the iteration limit.`;
    say({ note: "", black: undecided > NOTICED ? text : black ? ALL_INSIDE : flat ? ALL_OUTSIDE : "" });
  });
  say({});
  refit.hidden = true;
  const lines = [
    element("div", { className: "dz-status" }, zoom, doing, refit),
    element("div", { className: "dz-status dz-facts" }, centre, cost),
  ];
  return [element("div", { className: "dz-corner" }, ...lines, trouble), progress];
}
