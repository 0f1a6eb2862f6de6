// A strip is a line of warning under the header. It stays above every view and every sheet.

import { h } from "../../shared/dom.js";

/** @import { Attributes } from "../../shared/dom.js" */
/** @import { Child } from "../types.js" */

/** @param {string} key @param {string} style @param {string} text @param {Child[]} extras */
export const strip = (key, style, text, ...extras) =>
  h(`div.strip${style}`, { key }, h("span.words", { role: "alert" }, text), extras);

/** @param {Attributes} link @param {string} style @param {string} text @param {Child[]} extras */
export const linkStrip = (link, style, text, ...extras) =>
  h(`a.strip${style}`, link, h("span.words", { role: "alert" }, text), extras);

export const drillStrip = () => h("div.strip.drill", { key: "drill" }, "DRILL · not a real incident · DRILL");
