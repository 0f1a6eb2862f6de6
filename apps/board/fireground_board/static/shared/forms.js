// The parts of a form, and how to read what was entered.

import { h } from "./dom.js";
import { capitalize, spoken } from "./wording.js";

/** @import { Attributes, Children } from "./dom.js" */
/** @typedef {string | number | string[]} Option A keyword or a number, or a `[value, label]` pair. */
/** @typedef {Record<string, string> & Record<`${string}[]`, string[]>} FormValues A blank field is absent. */

/**
 * Returns the fields that are not blank, including the submit button that was pressed. A field whose name ends in `[]`
 * gives a list.
 * @param {SubmitEvent} event
 */
export function formValues({ target, submitter }) {
  const fields = [...new FormData(/** @type {HTMLFormElement} */ (target))];
  if (submitter instanceof HTMLButtonElement && submitter.name) fields.push([submitter.name, submitter.value]);
  /** @type {Record<string, any>} */
  const values = {};
  for (const [name, value] of fields) {
    const text = String(value).trim();
    if (text) values[name] = name.endsWith("[]") ? [...(values[name] ?? []), value] : text;
  }
  return /** @type {FormValues} */ (values);
}

/** @param {string} legend @param {Children} children */
export const group = (legend, ...children) => h("fieldset", h("legend", legend), h("div.row", children));

/** @param {string} label @param {string} name @param {Attributes} attributes */
export const textField = (label, name, attributes = {}) =>
  h("label.field", label, h("input", { name, maxlength: 500, ...attributes }));

/** @param {string} label @param {string} name @param {Attributes} attributes */
export const numberField = (label, name, attributes = {}) =>
  textField(label, name, { type: "number", inputmode: "numeric", min: 0, ...attributes });

/**
 * Builds options to choose from before the form is submitted: radio buttons, or checkboxes if the name ends in `[]`.
 * @param {string} name @param {Option[]} options @param {string | null} [selected] @param {Attributes} attributes
 */
export function chips(name, options, selected, attributes = {}) {
  const type = name.endsWith("[]") ? "checkbox" : "radio";
  return options
    .map(withLabel)
    .map(([value, label]) =>
      h("label.chip", h("input", { type, name, value, checked: value === selected, ...attributes }), label),
    );
}

/**
 * Builds a submit button that ignores the second tap of a double tap.
 * @param {string} label @param {{name?: string, value?: string}} field What the button adds to the form's values.
 */
export const submitButton = (label, style = ".main", field = {}) =>
  h(`button${style}`, { type: "submit", ...field, onclick: (event) => event.detail < 2 }, label);

/** Builds a submit button for each option, so that one tap answers. @param {string} name @param {Option[]} options */
export const answerButtons = (name, options) =>
  options.map(withLabel).map(([value, label]) => submitButton(label, "", { name, value }));

/** @param {Option} option */
const withLabel = (option) => (Array.isArray(option) ? option : [String(option), capitalize(spoken(String(option)))]);
