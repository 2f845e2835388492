// One entry for each finished gesture: in the browser's own history for a page, and in memory for a widget.

const BETWEEN_REPLACES = 150; // milliseconds; browsers refuse more

export class MemoryHistory {
  /** @type {(fragment: string) => void} */
  onTravel = () => {};
  /** @type {string[]} */
  #entries = [""];
  #index = 0;

  get fragment() {
    return this.#entries[this.#index];
  }

  /** @param {string} fragment @param {boolean} isNew */
  record(fragment, isNew) {
    this.#index += Number(isNew);
    this.#entries.splice(this.#index, isNew ? Infinity : 1, fragment);
  }

  flush() {}

  /** @param {number} way */
  step(way) {
    if (!this.#entries[this.#index + way]) return;
    this.#index += way;
    this.onTravel(this.fragment);
  }
}

export class AddressHistory {
  /** @type {(fragment: string) => void} */
  onTravel = () => {};
  /** @type {string | null} */
  #unwritten = null;
  #timer = 0;
  #index = history.state?.index ?? 0;

  constructor() {
    this.#write("replaceState", this.fragment); // without the token, which is now in a cookie
    addEventListener("popstate", ({ state }) => {
      this.#unwritten = null;
      this.#index = state?.index ?? this.#index + 1; // one without was typed into the address bar
      this.onTravel(this.fragment);
    });
  }

  get fragment() {
    return this.#unwritten ?? location.hash.slice(1);
  }

  /** @param {"pushState" | "replaceState"} how @param {string} fragment */
  #write(how, fragment) {
    try {
      history[how]({ index: this.#index }, "", fragment ? `/#${fragment}` : "/");
    } catch {
      this.#unwritten = fragment; // too many, too quickly
    }
  }

  /** @param {string} fragment @param {boolean} isNew */
  record(fragment, isNew) {
    if (isNew) {
      this.flush();
      this.#index++;
      this.#write("pushState", fragment);
      return;
    }
    this.#unwritten = fragment;
    if (!this.#timer) this.flush();
    this.#timer ||= setTimeout(() => {
      this.#timer = 0;
      this.flush();
    }, BETWEEN_REPLACES);
  }

  flush() {
    const fragment = this.#unwritten;
    this.#unwritten = null;
    if (fragment !== null) this.#write("replaceState", fragment);
  }

  /** @param {number} way */
  step(way) {
    this.flush();
    if (this.#index + way >= 0) history.go(way);
  }
}
