// The kinds of field that the console needs and the board does not.

import { h } from "../../shared/dom.js";
import { chips, group, textField } from "../../shared/forms.js";
import { session } from "../../shared/session.js";

/** @import { Attributes } from "../../shared/dom.js" */

const MAX_FILE_BYTES = 1 << 20;

/** @type {Record<Api.Me["roles"][number], string>} */
const ROLE_NAMES = {
  command: "Command",
  dispatcher: "Dispatcher",
  crew: "Crew officer at an incident",
  officer: "Company officer",
  analyst: "Reviewer or analyst",
  trainer: "Training officer",
  cisd: "Peer support",
  cad: "CAD",
  admin: "Admin",
};

/** @param {Api.Me["roles"]} roles */
export const describeRoles = (roles) => roles.map((role) => ROLE_NAMES[role] ?? role).join(", ");

/** Builds checkboxes. `name` ends in `[]`. @param {string} name @param {string[][]} options @param {string[]} checked */
export const checkboxes = (name, options, checked = []) =>
  options.map((option) => chips(name, [option], null, { checked: checked.includes(option[0]) }));

/** @param {string[]} [checked] */
export const rolesField = (checked) => group("Roles", checkboxes("roles[]", Object.entries(ROLE_NAMES), checked));

/** Returns the values of some checkboxes, and insists on at least one. @param {string[] | undefined} values @param {string} what */
export function atLeastOne(values, what) {
  if (!values?.length) throw new Error(`Choose at least one ${what}.`);
  return values;
}

/** @param {string} label @param {string} name @param {string[][]} options Pairs of a value and its label. */
export const selectField = (label, name, options, selected = "") =>
  h(
    "label.field",
    label,
    h(
      "select",
      { name, "aria-label": label },
      options.map(([value, text]) => h("option", { value, selected: value === selected }, text)),
    ),
  );

/** @param {string} label @param {string} name @param {string | null} [text] @param {Attributes} attributes */
export const textArea = (label, name, text, attributes = {}) =>
  h(
    "label.field",
    label,
    h("textarea", { name, rows: 3, maxlength: 10_000, "aria-label": label, ...attributes }, text),
  );

/** @param {string} label @param {string} name @param {string} [value] */
export const dateField = (label, name, value) => textField(label, name, { type: "date", value });

/** A key may be shared, so its user says who they are. A person who has signed in is filled in. */
export const authorField = () =>
  textField("Your name", "author", { required: true, value: session()?.expiresAt ? session()?.name : lastAuthor });

let lastAuthor = "";

/** Returns the name from `authorField`, and remembers it for the next form. @param {Record<string, string>} values */
export function authorIn({ author }) {
  lastAuthor = author;
  return author;
}

/** Returns the file that was chosen in a form, if one was. @param {HTMLFormElement} form */
export function fileIn(form) {
  const file = /** @type {HTMLInputElement | null} */ (form.querySelector("[type=file]"))?.files?.[0];
  if (file && file.size > MAX_FILE_BYTES) throw new Error(`${file.name} is larger than 1 MiB.`);
  return file;
}

/** Splits "a, b" into its items. */
export const splitList = (text = "") => text.split(",").flatMap((item) => item.trim() || []);
