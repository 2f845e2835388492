// The explorer as a notebook widget. This module stands alone, and links the others from their texts.

/**
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(event: string, listener: (...given: any[]) => void) => void} on
 * @property {(event: string, listener: (...given: any[]) => void) => void} off
 * @property {(content: object, callbacks?: undefined, buffers?: ArrayBuffer[]) => void} send
 */

/** @param {Record<string, string>} texts */
function linker(texts) {
  /** @type {Record<string, string>} */
  const urls = {};
  /** @param {string} name @returns {string} */
  const urlOf = (name) => {
    if (!urls[name]) {
      /** @param {string} relative */
      const resolved = (relative) => new URL(relative, `file:///${name}`).pathname.slice(1);
      const text = texts[name].replace(/from "(\.[\w./]+)";/g, (_, other) => `from "${urlOf(resolved(other))}";`);
      urls[name] = URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
    }
    return urls[name];
  };
  return urlOf;
}

export default {
  /** @param {{model: Model, el: HTMLElement}} widget */
  async render({ model, el }) {
    const urlOf = linker(model.get("_modules"));
    const [{ mount }, { MemoryHistory }] = await Promise.all([import(urlOf("app.js")), import(urlOf("history.js"))]);
    // In a shadow tree the notebook's styles cannot reach ours, nor ours the notebook's.
    const host = el.appendChild(document.createElement("div"));
    const [sheet, root] = [document.createElement("style"), document.createElement("div")];
    sheet.textContent = model.get("_modules")["style.css"];
    host.attachShadow({ mode: "open" }).append(sheet, root);
    root.style.height = `${model.get("height")}px`;
    host.dataset.lmSuppressShortcuts = "true"; // JupyterLab is to leave its keys alone
    /** @type {import("./link.js").Transport} */
    const transport = {
      send: (message, data) => model.send(message, undefined, data ? [data] : []),
      open(hear, changed) {
        /** @param {import("./link.js").Message} message @param {DataView<ArrayBuffer>[]} buffers */
        const listener = (message, buffers) => hear(message, new Blob(buffers));
        model.on("msg:custom", listener);
        changed(true);
        return () => model.off("msg:custom", listener);
      },
    };
    return mount(root, transport, new MemoryHistory(), false);
  },
};
