// A list that draws only the rows in sight, so that its length does not matter.

/** @import { Route } from "./route.js" */
import { element } from "./dom.js";
import { amendRoute, currentRoute, linkTo } from "./route.js";

const ROW_HEIGHT = 74;
const SPARE_ROWS = 4;

export class FindingList {
  /** Indices into the report's groups or suspects. @type {number[]} */
  #items = [];
  #position = -1;
  #canvas = element("div");
  #container;
  #describe;

  /**
   * @param {HTMLElement} container
   * @param {(item: number) => {route: Route, content: HTMLElement[]}} describe
   */
  constructor(container, describe) {
    this.#container = container;
    this.#describe = describe;
    container.append(this.#canvas);
    container.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(container);
    // Rows come and go, so the focus has to stay on the list itself.
    this.#canvas.addEventListener("mousedown", (event) => {
      event.preventDefault();
      container.focus({ preventScroll: true });
    });
    container.addEventListener("keydown", (event) => {
      const page = Math.floor(container.clientHeight / ROW_HEIGHT);
      const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
      const step = new Map(Object.entries(steps)).get(event.key);
      if (step === undefined) return;
      event.preventDefault();
      this.move(step);
    });
  }

  /** @param {number[]} items @param {number | undefined} chosen */
  show(items, chosen) {
    this.#items = items;
    this.#position = items.findIndex((item) => item === chosen);
    this.#canvas.style.height = `${items.length * ROW_HEIGHT}px`;
    const { scrollTop, clientHeight } = this.#container;
    const top = Math.max(0, this.#position) * ROW_HEIGHT;
    this.#container.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    this.#container.setAttribute("aria-activedescendant", `${this.#container.id}-${this.#position}`);
    this.#draw();
  }

  /** @param {number} step */
  move(step) {
    const position = Math.max(0, Math.min(this.#items.length - 1, this.#position + step));
    if (this.#items.length) amendRoute(this.#describe(this.#items[position]).route);
  }

  #draw() {
    const { scrollTop, clientHeight, id } = this.#container;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS;
    const rows = this.#items.slice(first, end).map((item, offset) => {
      const position = first + offset;
      const { route, content } = this.#describe(item);
      const attributes = {
        id: `${id}-${position}`,
        href: linkTo({ ...currentRoute(), ...route }),
        role: "option",
        tabindex: -1,
        "aria-selected": String(position === this.#position),
        "aria-posinset": position + 1,
        "aria-setsize": this.#items.length,
        style: `top: ${position * ROW_HEIGHT}px; height: ${ROW_HEIGHT}px`,
      };
      return element("a.row", attributes, ...content);
    });
    this.#canvas.replaceChildren(...rows);
  }
}
