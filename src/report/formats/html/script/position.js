// Keeps the reader's place: how far each part is scrolled, and where the keyboard's focus is.

const scrollers = [...document.querySelectorAll("main, .list, article")];
/** By entry of the browser's history, each of which has a random number as its state. @type {Map<number, number[]>} */
const scrolls = new Map();
const latest = { entry: 0, view: "", finding: "" };

/**
 * A view starts at its top, unless Back or Forward leads to it.
 * @param {string} view
 * @param {() => void | Promise<void>} show
 */
export async function keepingPlace(view, show) {
  scrolls.set(latest.entry, scrollers.map(({ scrollTop }) => scrollTop));
  if (!history.state) history.replaceState(Math.random(), "");
  const entry = history.state;
  const earlier = entry === latest.entry ? undefined : scrolls.get(entry);
  if (view !== latest.view) {
    scrollers[0].scrollTop = 0;
    latest.finding = "";
  }
  Object.assign(latest, { entry, view });
  await show();
  if (entry === latest.entry) earlier?.forEach((top, at) => (scrollers[at].scrollTop = top));
}

/**
 * Fills an article. Another finding than the last starts at its heading.
 * @param {HTMLElement} article
 * @param {string | undefined} chosen Its id, unless it is only the first of the list.
 * @param {HTMLElement[]} content
 */
export function present(article, chosen, ...content) {
  const focused = article.contains(document.activeElement) && document.activeElement;
  const isSame = chosen === latest.finding;
  latest.finding = chosen ?? "";
  article.replaceChildren(...content);
  if (focused) ((isSame && document.getElementById(focused.id || article.id)) || article).focus({ preventScroll: true });
  if (isSame) return;
  article.scrollTop = 0;
  if (chosen) article.scrollIntoView();
}
