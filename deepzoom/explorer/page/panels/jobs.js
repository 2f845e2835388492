// Background jobs: their progress, and what they made.

import { button, element, row } from "../dom.js";

const LOST = { kind: "job", state: "failed", note: "its server has stopped" };
const PICTURE = /\.(png|jpe?g|webp)$/;

/** @param {import("../link.js").Message} job */
const isOver = ({ state }) => !["waiting", "running"].includes(state);

/** @param {import("../app.js").Parts} parts */
export function jobList({ link }) {
  const list = element("div", { className: "dz-jobs" });
  /** @type {Map<number, {card: HTMLElement, state: string, update: (job: import("../link.js").Message) => void}>} */
  const known = new Map();
  /** @type {Map<number, (url: string) => void>} */
  const fetching = new Map();

  /** @param {number} number @returns {Promise<string>} */
  function urlOf(number) {
    if (link.transport.urlOf) return Promise.resolve(link.transport.urlOf(number));
    link.tell("fetch", { number });
    return new Promise((resolve) => fetching.set(number, resolve));
  }

  /** @param {HTMLElement} card @param {import("../link.js").Message} job @param {boolean} autoplay */
  async function present(card, { number, what, file }, autoplay) {
    const src = await urlOf(number);
    if (what === "film")
      card.append(element("video", { src, controls: true, muted: true, autoplay, playsInline: true }));
    if (PICTURE.test(file)) card.append(element("img", { src, alt: file }));
    card.append(element("a", { href: src, download: file }, "Download"));
  }

  /** @param {import("../link.js").Message} first */
  function add({ number, what, file, state }) {
    const [words, bar, report] = [element("p"), element("progress", { "aria-label": "Progress" }), element("pre")];
    const running = row(
      bar,
      button("Cancel", () => link.tell("cancel", { number })),
    );
    const remove = button("×", () => link.tell("forget", { number }), "dz-remove");
    remove.setAttribute("aria-label", "Remove from this list");
    const card = element("article", {}, element("strong", {}, file ?? what), remove, words, running, report);
    const entry = {
      card,
      state: "",
      /** @param {import("../link.js").Message} job */
      update(job) {
        const doing = job.state === "running" ? (job.stage ?? "starting") : (job.verdict ?? job.state);
        words.textContent = [doing, isOver(job) && job.state !== "failed" ? "" : job.note, job.warning]
          .filter(Boolean)
          .join(" · ");
        report.textContent = job.report ?? "";
        [running.hidden, remove.hidden] = [isOver(job), !isOver(job)];
        if (job.share) bar.value = job.share;
        else bar.removeAttribute("value");
        if (job.state === "done" && entry.state !== "done" && file) present(card, job, entry.state !== "");
        card.dataset.state = entry.state = job.state;
      },
    };
    known.set(number, entry);
    list.prepend(card);
    if (state !== "done" || ["location", "script"].includes(what)) card.scrollIntoView({ block: "nearest" });
    return entry;
  }

  link.on("job", (job) => (known.get(job.number) ?? add(job)).update(job));
  link.on("abandoned", () => {
    for (const entry of known.values()) if (!isOver({ kind: "job", state: entry.state })) entry.update(LOST);
  });
  link.on("forgotten", ({ number }) => {
    known.get(number)?.card.remove();
    known.delete(number);
  });
  link.on("file", ({ number }, data) => fetching.get(number)?.(URL.createObjectURL(data)));
  return list;
}

/** While their panel is shut: the job that is running, or else the last to end. @param {import("../app.js").Parts} parts */
export function jobNotice({ link }) {
  const notice = button("", () => link.emit({ kind: "panel", name: "Save" }), "dz-notice");
  /** Those that have not been seen to end. @type {Map<number, import("../link.js").Message>} */
  const unseen = new Map();
  let isPanelOpen = false;

  function update() {
    if (isPanelOpen) for (const [number, job] of unseen) if (isOver(job)) unseen.delete(number);
    const jobs = [...unseen.values()];
    const job = jobs.find(({ state }) => state === "running") ?? jobs.at(-1);
    notice.hidden = isPanelOpen || !job;
    if (!job) return;
    const share = job.share ? ` ${Math.round(100 * job.share)}%` : "…";
    const doing = job.state === "running" ? `${job.stage ?? "starting"}${share}` : job.state;
    notice.textContent = `${job.file ?? job.what}: ${doing}`;
  }

  link.on("job", (job) => {
    if (!isOver(job) || unseen.has(job.number)) unseen.set(job.number, job);
    update();
  });
  link.on("abandoned", () => {
    for (const [number, job] of unseen) if (!isOver(job)) unseen.set(number, { ...job, ...LOST });
    update();
  });
  link.on("shown", ({ name }) => {
    isPanelOpen = name === "Save";
    update();
  });
  link.on("opened", () => {
    unseen.clear();
    update();
  });
  return notice;
}
