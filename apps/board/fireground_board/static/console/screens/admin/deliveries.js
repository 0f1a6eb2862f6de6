// The delivery log of pages and webhooks.

import { request } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { textField } from "../../../shared/forms.js";
import { capitalize, plural, withoutAgency } from "../../../shared/wording.js";
import { confirmFirst } from "../../parts/dialog.js";
import { selectField } from "../../parts/fields.js";
import { filters, heading, nextPage, rowButton, section, table } from "../../parts/page.js";
import { when } from "../../parts/times.js";
import { addressOf } from "../../route.js";

const DELIVERIES = "/v1/notifications/deliveries";
const STATUSES = [["", "Any"], ...["waiting", "sent", "failed", "cancelled"].map((one) => [one, capitalize(one)])];

/** @type {import("../../types.js").Screen} */
export const deliveriesScreen = {
  path: "deliveries",
  title: "Delivery log",
  roles: ["admin"],
  async build({ query }) {
    /** @type {[Api.DeliveryLog, Api.Contacts, Api.Subscriptions]} */
    const [{ deliveries, next }, { contacts }, { subscriptions }] = await Promise.all([
      request(`${DELIVERIES}?${new URLSearchParams(query)}`),
      request("/v1/notifications/contacts"),
      request("/v1/notifications/subscriptions"),
    ]);
    const names = new Map([...contacts, ...subscriptions].map(({ id, name }) => [id, name ?? id]));
    return [
      heading("Delivery log", "Pages and webhooks of the last 30 days. Tests and peer support's pages are not listed."),
      filters(
        selectField("Recipient", "recipient", [["", "Any"], ...names], query.recipient),
        selectField("Status", "status", STATUSES, query.status),
        textField("Incident", "incident", { value: query.incident }),
      ),
      section(
        "Newest first",
        null,
        table(
          deliveries,
          {
            Time: ({ created_at }) => when(created_at),
            To: ({ recipient, via }) => [names.get(recipient) ?? "(removed)", h("small", via)],
            Event: ({ type }) => type,
            Incident: ({ incident }) => h("a", { href: addressOf("incidents", incident) }, withoutAgency(incident)),
            Status: describeStatus,
            Actions: (delivery) => names.has(delivery.recipient) && resendButton(delivery),
          },
          "There are no such deliveries.",
        ),
        nextPage(next),
      ),
    ];
  },
};

/** @param {Api.LoggedDelivery} delivery */
const describeStatus = ({ status, reason, attempts, acknowledged_at }) => [
  h(reason ? "span.bad" : "span", capitalize(status), acknowledged_at && ", acknowledged"),
  reason && h("small", `${reason} (${plural(attempts, "attempt")})`),
];

/** @param {Api.LoggedDelivery} delivery */
function resendButton({ id, via, status, type }) {
  const resend = async () => {
    await request(`${DELIVERIES}/${id}/redelivery`, { method: "POST" });
    return "It is being sent again.";
  };
  const warning = "It has the same id as before. A receiver that does not check ids may act on it twice.";
  return (
    via === "webhook" &&
    status !== "waiting" &&
    rowButton("Send again", type, () => confirmFirst(`Send ${type} again`, warning, "Send again", resend))
  );
}
