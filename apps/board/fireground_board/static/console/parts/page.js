// The pieces that screens are made of: headings, panels, tables, and buttons that call the API.

import { button, byId, h } from "../../shared/dom.js";
import { formValues, submitButton } from "../../shared/forms.js";
import { capitalize } from "../../shared/wording.js";
import { addressOf, currentRoute, navigate, refresh } from "../route.js";

/** @import { Attributes } from "../../shared/dom.js" */
/** @import { Child } from "../types.js" */

const NOTICE_MS = 6000;
let noticeTimer = 0;

/** @param {string} title @param {Child} about @param {Child[]} buttons */
export const heading = (title, about, ...buttons) =>
  h("div.heading", h("div", h("h1", { tabindex: -1 }, title), about && h("p.quiet", about)), buttons);

/** @param {string} title @param {Child} buttons @param {Child[]} children */
export const section = (title, buttons, ...children) =>
  h("section.panel", { "aria-label": title }, h("div.heading", h("h2", title), buttons), children);

/** @param {unknown} error */
export const problem = (error) =>
  h("p.problem", { role: "alert" }, error instanceof Error ? capitalize(error.message) : String(error));

/** Lists named values, and leaves out the empty ones. @param {Record<string, Child>} values */
export const facts = (values) =>
  h(
    "dl.facts",
    Object.entries(values).map(([name, value]) => (value || value === 0) && h("div", h("dt", name), h("dd", value))),
  );

/**
 * Builds a table from a function for each column, by its title. The column titled "Actions" holds the row's buttons.
 * @template Row
 * @param {Row[]} rows @param {Record<string, (row: Row) => Child>} columns @param {string} ifEmpty
 * @param {{height?: "short" | "tall", rowAttributes?: (row: Row) => Attributes}} options
 */
export function table(rows, columns, ifEmpty, { height, rowAttributes } = {}) {
  if (!rows.length) return h("p.quiet", ifEmpty);
  const titles = Object.keys(columns);
  const head = titles.map((title) => h("th", { scope: "col", "aria-label": title }, title !== "Actions" && title));
  const body = rows.map((row) =>
    h(
      "tr",
      rowAttributes?.(row) ?? {},
      titles.map((title) =>
        h(title === "Actions" ? "td.actions" : "td", { "data-title": title }, [columns[title](row)]),
      ),
    ),
  );
  return h(`div.scroll${height ? `.${height}` : ""}`, h("table", h("thead", h("tr", head)), h("tbody", body)));
}

/** Builds a form whose values become the query of the address. @param {Child[]} fields */
export function filters(...fields) {
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    navigate(addressOf(currentRoute().path, "", formValues(event)));
  };
  return h("form.row", { role: "search", onsubmit }, fields, submitButton("Show"));
}

/** Links to the next page of a list, if there is one. @param {string | null} next */
export function nextPage(next) {
  const { path, id, query } = currentRoute();
  return next && h("p", h("a", { href: addressOf(path, id, { ...query, after: next }) }, "Next page →"));
}

/** Says what has been done. A failure stays until it is dismissed. @param {string | Error} outcome */
export function announce(outcome) {
  const notice = byId("notice");
  const clear = () => notice.replaceChildren();
  clearTimeout(noticeTimer);
  if (outcome instanceof Error) {
    notice.replaceChildren(h("p.problem", capitalize(outcome.message), " ", button("Dismiss", clear)));
  } else {
    notice.replaceChildren(h("p.done", outcome));
    noticeTimer = setTimeout(clear, NOTICE_MS);
  }
}

/**
 * Builds a button that runs `act` and shows its failure. If `act` returns a sentence, something has changed, so the
 * sentence is announced and the screen is built again.
 * @param {string} label @param {() => Promise<string | void>} act @param {{about?: string | null, style?: string}} options
 */
export function actionButton(label, act, { about, style = "" } = {}) {
  let isRunning = false;
  const run = async () => {
    if (isRunning) return;
    isRunning = true;
    try {
      const done = await act();
      if (done) announce(done);
      if (done) refresh();
    } catch (error) {
      announce(/** @type {Error} */ (error));
    }
    isRunning = false;
  };
  return button(label, run, style, { "aria-label": about && `${label}: ${about}` });
}

/** Builds a button for a table's row. `about` tells it from its like in the other rows. */
export const rowButton = (
  /** @type {string} */ label,
  /** @type {string} */ about,
  /** @type {() => unknown} */ onPress,
) => button(label, onPress, "", { "aria-label": `${label}: ${about}` });
