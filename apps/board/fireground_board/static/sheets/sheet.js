// A form that covers the view, and never the warnings above it or the MAYDAY button below.

import { button, h } from "../dom.js";
import { capital, spoken } from "../words.js";

const holder = document.getElementById("sheet");
let opener = null;
let isFilledIn = false;

/** `onSubmit` gets the fields that are not blank, with the button that was pressed among them. */
export function openSheet(title, onSubmit, ...children) {
  const submit = (event) => {
    event.preventDefault();
    closeSheet();
    onSubmit(valuesOf(event.target, event.submitter));
  };
  const head = h("div.head", h("h2", title), button("Cancel", closeSheet));
  // Enter presses a form's first button. Where there are several answers, it must not pick one.
  const noDefault = h("button", { type: "submit", disabled: true, hidden: true });
  const form = h(
    "form",
    { role: "dialog", "aria-label": title, tabindex: -1, autocomplete: "off", onsubmit: submit },
    head,
    children,
  );
  if (form.querySelectorAll("[type=submit]").length > 1) form.prepend(noDefault);
  form.oninput = () => (isFilledIn = true);
  [opener, isFilledIn] = [document.activeElement, false];
  holder.replaceChildren(form);
  cover(true);
  (form.querySelector("[autofocus]") ?? form).focus();
  return form;
}

export function closeSheet() {
  if (holder.hidden) return;
  cover(false);
  opener?.focus({ preventScroll: true });
}

/** For a new mayday. What someone is halfway through entering is left to them. */
export const closeIdleSheet = () => isFilledIn || closeSheet();

function cover(isCovered) {
  holder.hidden = !isCovered;
  document.getElementById("view").inert = isCovered;
}

export function valuesOf(form, submitter) {
  const fields = [...new FormData(form), ...(submitter?.name ? [[submitter.name, submitter.value]] : [])];
  const values = {};
  for (const [name, value] of fields.filter(([, value]) => value.trim())) {
    values[name] = name.endsWith("[]") ? [...(values[name] ?? []), value] : value.trim();
  }
  return values;
}

const labelled = (option) => (Array.isArray(option) ? option : [option, capital(spoken(String(option)))]);
export const group = (legend, ...children) => h("fieldset", h("legend", legend), h("div.row", children));
export const field = (label, name, more = {}) => h("label.field", label, h("input", { name, maxlength: 500, ...more }));
export const number = (label, name, more = {}) =>
  field(label, name, { type: "number", inputmode: "numeric", min: 0, ...more });

/** To pick among, before the form is sent. A name that ends in `[]` takes several. */
export const chips = (name, options, chosen = null, more = {}) =>
  options
    .map(labelled)
    .map(([value, label]) =>
      h(
        "label.chip",
        h("input", {
          type: name.endsWith("[]") ? "checkbox" : "radio",
          name,
          value,
          checked: value === chosen,
          ...more,
        }),
        label,
      ),
    );

export const submit = (label, name, value, style = ".main") =>
  h(`button${style}`, { type: "submit", name, value, onclick: (event) => event.detail < 2 }, label);

/** Each of these sends the form. */
export const answers = (name, options) => options.map(labelled).map(([value, label]) => submit(label, name, value, ""));

/** A button that acts without the form. */
export const choice = (label, act, style) =>
  button(
    label,
    () => {
      closeSheet();
      act();
    },
    style,
  );

/** It stays until it is answered: were another mayday to close it, that one could be taken for this. */
export function confirmFirst(title, warning, label, act) {
  openSheet(title, act, h("p.large", warning), h("div.row", submit(label, null, null, ".danger.large")));
  isFilledIn = true;
}
