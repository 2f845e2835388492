// Make elements. Text only ever becomes text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>} properties Those with a hyphen, and `role`, are attributes.
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") made.setAttribute(name, value);
    else Object.assign(made, { [name]: value });
  }
  made.append(...children);
  return made;
}

/** Whether it, or anything in it, has the focus. The document cannot see into a widget. @param {Element} part */
export function hasFocus(part) {
  return part.contains(/** @type {Document | ShadowRoot} */ (part.getRootNode()).activeElement);
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Element[]} children */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {string} label @param {(event: Event) => unknown} onclick */
export function button(label, onclick, className = "") {
  return element("button", { type: "button", onclick, className }, label);
}

/** @param {(Node | string)[]} children */
export function row(...children) {
  return element("div", { className: "dz-row" }, ...children);
}

/** @param {string} text @param {HTMLElement} control */
export function labelled(text, control) {
  control.setAttribute("aria-label", text);
  return element("label", {}, element("span", {}, text), control);
}

/** A row of controls that Enter submits. @param {string} action @param {() => unknown} submit @param {Node[]} controls */
export function form(action, submit, ...controls) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return element(
    "form",
    { className: "dz-row", onsubmit },
    ...controls,
    element("button", { className: "dz-main" }, action),
  );
}

/** @param {HTMLSelectElement} select @param {string[]} choices */
export function offer(select, choices) {
  const before = select.value;
  select.replaceChildren(...choices.map((choice) => element("option", {}, choice)));
  if (choices.includes(before)) select.value = before;
  return select;
}

/** Its memory is given back once it has been read. @param {HTMLImageElement} image @param {Blob} data */
export function showIn(image, data) {
  const url = URL.createObjectURL(data);
  for (const event of ["load", "error"]) image.addEventListener(event, () => URL.revokeObjectURL(url), { once: true });
  image.src = url;
  return image;
}

/** @param {string} label @param {() => unknown} onclick @param {Blob} [data] */
export function thumbnail(label, onclick, data) {
  const image = element("img", { alt: "" });
  if (data) showIn(image, data);
  return element("button", { type: "button", className: "dz-thumbnail", onclick }, image, element("span", {}, label));
}

/** With a cross in its corner. @param {HTMLElement} part @param {string} name @param {() => unknown} remove */
export function removable(part, name, remove) {
  const cross = button("×", remove, "dz-remove");
  cross.setAttribute("aria-label", `Remove ${name}`);
  return element("div", {}, part, cross);
}

/** @param {Record<string, string>} facts */
export function factList(facts) {
  return element(
    "dl",
    {},
    ...Object.entries(facts).flatMap(([key, text]) => [element("dt", {}, key), element("dd", {}, text)]),
  );
}
