// A column chart. It is a list of labelled values, so a screen reader can read it.

import { h } from "../../shared/dom.js";

/**
 * @param {{label: string, value: number | null | undefined, note: string}[]} columns
 * @param {(value: number) => string} format @param {number} [top] The value that fills the height. The default is the largest.
 */
export function columnChart(columns, format, top) {
  if (columns.every(({ value }) => typeof value !== "number")) return h("p.quiet", "There is nothing to count.");
  const full = top ?? Math.max(...columns.map(({ value }) => value ?? 0));
  const items = columns.map(({ label, value, note }) => {
    const bar = h("div.bar");
    bar.style.height = `${(8 * (value ?? 0)) / (full || 1)}rem`;
    return h(
      "li",
      h("div.column", typeof value === "number" ? format(value) : "–", bar),
      h("div", label, h("small", note)),
    );
  });
  return h("div.scroll", h("ol.chart", items));
}
