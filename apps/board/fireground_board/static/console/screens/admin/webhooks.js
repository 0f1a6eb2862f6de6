// Webhooks: the systems that are sent events.

import { request } from "../../../shared/api.js";
import { button } from "../../../shared/dom.js";
import { chips, group, textField } from "../../../shared/forms.js";
import { openForm, showSecret } from "../../parts/dialog.js";
import { heading, rowButton, section, table } from "../../parts/page.js";
import { recipientButtons } from "../../parts/recipients.js";
import { when } from "../../parts/times.js";
import { describeEvents, eventFields, eventsIn } from "./event-types.js";

const SUBSCRIPTIONS = "/v1/notifications/subscriptions";

/** @type {import("../../types.js").Screen} */
export const webhooksScreen = {
  path: "webhooks",
  title: "Webhooks",
  roles: ["admin"],
  async build() {
    /** @type {Api.Subscriptions} */
    const { subscriptions } = await request(SUBSCRIPTIONS);
    return [
      heading(
        "Webhooks",
        "Events are signed, and are sent again until they are taken.",
        button("Add a webhook", openWebhookForm, ".main"),
      ),
      section(
        "Subscriptions",
        null,
        table(
          subscriptions.map((one) => ({ ...one, name: one.name ?? one.id })),
          {
            Name: ({ name }) => name,
            Events: describeEvents,
            Added: ({ created_at }) => when(created_at),
            Actions: ({ id, name }) => [
              rowButton("New secret", name, () => openSecretForm(id, name)),
              recipientButtons(`${SUBSCRIPTIONS}/${id}`, name),
            ],
          },
          "No webhook is subscribed.",
        ),
      ),
    ];
  },
};

function openWebhookForm() {
  openForm(
    "Add a webhook",
    "Add",
    async (values) => {
      const body = { name: values.name, url: values.url, ...eventsIn(values) };
      showSecret(
        `The secret that signs webhooks to ${values.name}`,
        (await request(SUBSCRIPTIONS, { method: "POST", body })).secret,
      );
    },
    textField("Name", "name", { required: true, maxlength: 100 }),
    textField("URL, which is never shown again", "url", { type: "url", required: true, maxlength: 2000 }),
    eventFields(["mayday.declared", "mayday.terminated", "alarm.upgraded", "resources.requested", "request.withdrawn"]),
  );
}

/** @param {string} id @param {string} name */
function openSecretForm(id, name) {
  const overlaps = [
    ["86400", "For one more day"],
    ["0", "No longer: it has leaked"],
  ];
  openForm(
    `A new secret for ${name}`,
    "Make it",
    async ({ overlap }) => {
      const body = { overlap_seconds: Number(overlap) };
      showSecret(
        `The new secret for ${name}`,
        (await request(`${SUBSCRIPTIONS}/${id}/rotation`, { method: "POST", body })).secret,
      );
    },
    group("Also sign with the old secret", chips("overlap", overlaps, "86400")),
  );
}
