// What contacts, webhooks and peer support's coordinators share: a test, removal, and the fields of a page.

import { request } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { numberField, textField } from "../../shared/forms.js";
import { confirmFirst } from "./dialog.js";
import { actionButton, rowButton } from "./page.js";

/** @param {string} path The recipient's own path in the API. @param {string} name */
export function recipientButtons(path, name) {
  const test = async () => {
    /** @type {Api.Trial} */
    const { delivered, reason } = await request(`${path}/ping`, { method: "POST", timeout: 40_000 });
    if (!delivered) throw new Error(`The test did not reach ${name}: ${reason}`);
    return `The test was delivered to ${name}.`;
  };
  const remove = () =>
    confirmFirst(`Remove ${name}`, "Anything that is still waiting for them is cancelled.", "Remove", async () => {
      await request(path, { method: "DELETE" });
      return `Removed ${name}.`;
    });
  return [actionButton("Test", test, { about: name }), rowButton("Remove", name, remove)];
}

export const pageFields = () => [
  textField("Name", "name", { required: true, maxlength: 100 }),
  textField("Address, as an Apprise URL", "url", {
    required: true,
    maxlength: 2000,
    placeholder: "mailtos://user:password@mail.example?to=chief@metro.example",
  }),
  h("p.quiet", "The URL can be for e-mail, SMS or push. It may hold a password, so it is never shown again."),
  h(
    "div.row",
    numberField("Order (1 is paged first)", "order", { value: 1, min: 1, required: true }),
    numberField("Seconds before the next is paged", "wait_seconds", {
      value: 120,
      min: 1,
      max: 86_400,
      required: true,
    }),
  ),
];

/** @param {Record<string, string>} values @returns {Api.CoordinatorRequest} */
export const pageIn = ({ name, url, order, wait_seconds }) => ({
  name,
  url,
  order: Number(order),
  wait_seconds: Number(wait_seconds),
});

/** @type {Record<string, (person: Api.Coordinator) => string | number>} */
export const PAGE_COLUMNS = {
  Order: ({ order }) => order,
  Name: ({ name }) => name,
  By: ({ via }) => via,
  "Time to answer": ({ wait_seconds }) => `${wait_seconds} s`,
};
