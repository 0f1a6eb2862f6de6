// A strip is a line of warning under the header. The strips share a row that is always there, so a new one
// moves nothing below it.

import { button, h } from "../../shared/dom.js";

/** @import { Attributes } from "../../shared/dom.js" */
/** @import { Child } from "../types.js" */

/** @param {string} key @param {string} style @param {string} text @param {Child[]} extras */
export const strip = (key, style, text, ...extras) =>
  h(`div.strip${style}`, { key }, h("span.words", { role: "alert" }, text), extras);

/** @param {Attributes} link @param {string} style @param {string} text @param {Child[]} extras */
export const linkStrip = (link, style, text, ...extras) =>
  h(`a.strip${style}`, link, h("span.words", { role: "alert" }, text), extras);

/** @param {string} key @param {string} style @param {() => void} onPress @param {string} text @param {Child[]} extras */
export const tapStrip = (key, style, onPress, text, ...extras) =>
  button([h("span.words", { role: "alert" }, text), extras], onPress, `.strip${style}`, { key });

export const drillStrip = () => h("div.strip.drill", { key: "drill" }, "DRILL · not a real incident");
