// Builds elements. Text only ever enters the page as text nodes, never as markup.

/** Characters that cannot be seen, or that reorder what follows them. */
const HIDDEN_CHARACTERS = /(?![\t\n])[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** @param {string} text */
export function visible(text) {
  return text.replace(HIDDEN_CHARACTERS, (found) => `\\u{${found.charCodeAt(0).toString(16)}}`);
}

/**
 * @param {string} name A tag and its classes, such as `span.badge.warn`.
 * @param {Record<string, string | number | boolean>} attributes Those that are `false` are left out.
 * @param {(Node | string | false)[]} children
 */
export function element(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const built = document.createElement(tag);
  built.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== false) built.setAttribute(key, String(value));
  }
  for (const child of children) {
    if (child) built.append(typeof child === "string" ? visible(child) : child);
  }
  return built;
}

/** @param {string} words With names in backticks. */
export function withCode(words) {
  return words.split("`").map((text, at) => (at % 2 ? element("code", {}, text) : text));
}

/** @param {string[]} clauses */
export function evidenceList(clauses) {
  return element("ul.evidence", {}, ...clauses.map((clause) => element("li", {}, ...withCode(clause))));
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * Calls back with the element that the pointer or the focus enters, and with null when it leaves.
 * @param {HTMLElement} container
 * @param {string} selector
 * @param {(target: HTMLElement | null) => void} react
 */
export function onAttention(container, selector, react) {
  for (const type of ["pointerover", "focusin"]) {
    container.addEventListener(type, ({ target }) => {
      react(target instanceof Element ? target.closest(selector) : null);
    });
  }
  for (const type of ["pointerleave", "focusout"]) container.addEventListener(type, () => react(null));
}

/** @param {number} number */
export function digits(number) {
  return number.toLocaleString("en");
}

/** @param {number} count @param {string} one */
export function counted(count, one, many = `${one}s`) {
  return `${digits(count)} ${count === 1 ? one : many}`;
}
