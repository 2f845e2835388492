// Requests to the session and news from it, over whichever transport there is.

/**
 * @typedef {Record<string, any>} Message
 * @typedef {(message: Message, data: Blob) => void} Listener
 * @typedef {object} Transport
 * @property {(message: Message, data?: ArrayBuffer) => void} send
 * @property {(hear: Listener, changed: (isOpen: boolean) => void) => () => void} open Returns a call that closes it.
 * @property {(number: number) => string} [urlOf] Of a job's file, if a server has it.
 */

/** Where to count from. Each view of one widget hears the others' answers, so their numbers must differ. */
export function ownNumbers() {
  return Math.floor(Math.random() * 2 ** 20) * 2 ** 32;
}

export class Link {
  isOpen = false;
  /** Requests that may change the view, and have had no answer yet. */
  changing = 0;
  #count = ownNumbers();
  /** @type {Map<string, Listener[]>} */
  #listeners = new Map();
  /** @type {Map<number, (result?: Message) => void>} */
  #waiting = new Map();

  /** @param {Transport} transport */
  constructor(transport) {
    this.transport = transport;
    this.on("done", ({ request, result }) => {
      this.#waiting.get(request)?.(result);
      this.#waiting.delete(request);
    });
  }

  open() {
    return this.transport.open(
      (message, data) => this.emit(message, data),
      (isOpen) => {
        this.isOpen = isOpen;
        for (const request of [...this.#waiting.keys()]) this.emit({ kind: "done", request });
        this.emit({ kind: isOpen ? "opened" : "lost" });
      },
    );
  }

  /** @param {string} kind @param {Listener} listener */
  on(kind, listener) {
    this.#listeners.set(kind, [...(this.#listeners.get(kind) ?? []), listener]);
  }

  /** The page's own parts tell each other things this way too. @param {Message} message */
  emit(message, data = new Blob()) {
    for (const listener of this.#listeners.get(message.kind) ?? []) listener(message, data);
  }

  /** @param {string} kind @param {Message} values @param {ArrayBuffer} [data] */
  tell(kind, values = {}, data = undefined) {
    if (!this.isOpen) return;
    this.emit({ kind: "telling", what: kind });
    this.transport.send({ kind, ...values }, data);
  }

  /**
   * @param {string} kind @param {Message} values @param {ArrayBuffer} [data]
   * @returns {Promise<Message | undefined>} Nothing if it failed or was cancelled. The page has then been told why.
   */
  ask(kind, values = {}, data = undefined) {
    if (!this.isOpen) return Promise.resolve(undefined);
    const request = ++this.#count;
    this.tell(kind, { ...values, request }, data);
    return new Promise((resolve) => this.#waiting.set(request, resolve));
  }

  /** Changes with one such number make one entry of the history. */
  newGesture() {
    return ++this.#count;
  }

  /** As `ask`, for what may change the view or its colours. @param {string} kind @param {Message} values @param {ArrayBuffer} [data] */
  async change(kind, values = {}, data = undefined) {
    this.changing++;
    this.emit({ kind: "activity" });
    const result = await this.ask(kind, { gesture: this.newGesture(), ...values }, data);
    this.changing--;
    this.emit({ kind: "activity" });
    return result;
  }
}
