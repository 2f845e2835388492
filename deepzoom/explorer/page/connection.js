// What to do when the server has gone, or has been started again with another token.

import { element, form, labelled } from "./dom.js";

const PATIENCE = 3000; // milliseconds for which a lost connection may mend itself unremarked
const LOCAL_HOSTS = ["127.0.0.1", "localhost", "[::1]"];
const ADVICE = {
  stopped: "The server has stopped. Run deepzoom explore again, and paste the address that it prints.",
  restarted: "The server has been started again. Paste the new address that deepzoom explore printed.",
};

/** @param {import("./app.js").Parts} parts */
export function connectionOf({ link, history, isPage }) {
  const advice = element("p");
  const address = element("input", { required: true, spellcheck: false, placeholder: "http://127.0.0.1:…/?token=…" });
  const card = element(
    "section",
    { className: "dz-card dz-lost", hidden: true, "aria-label": "No connection" },
    advice,
    form("Go on from this place", goOn, labelled("The server's address", address)),
  );
  let timer = 0;

  function goOn() {
    const url = URL.canParse(address.value.trim()) ? new URL(address.value.trim()) : null;
    if (url?.protocol !== "http:" || !LOCAL_HOSTS.includes(url.hostname) || !url.searchParams.has("token"))
      return link.emit({ kind: "trouble", text: "That is not an address that deepzoom explore printed." });
    url.hash = history.fragment;
    location.assign(url);
  }

  async function advise() {
    const answer = await fetch("icon.svg").catch(() => null);
    timer = 0;
    if (link.isOpen || answer?.ok) return;
    advice.textContent = answer ? ADVICE.restarted : ADVICE.stopped;
    card.hidden = false;
    link.emit({ kind: "abandoned" });
  }

  link.on("lost", () => isPage && (timer ||= setTimeout(advise, PATIENCE)));
  link.on("opened", () => (card.hidden = true));
  return [card];
}
