// The people who are paged, in the order that they are tried.

import { request } from "../../../shared/api.js";
import { button } from "../../../shared/dom.js";
import { openForm } from "../../parts/dialog.js";
import { heading, section, table } from "../../parts/page.js";
import { PAGE_COLUMNS, pageFields, pageIn, recipientButtons } from "../../parts/recipients.js";
import { describeEvents, eventFields, eventsIn } from "./event-types.js";

const CONTACTS = "/v1/notifications/contacts";

/** @type {import("../../types.js").Screen} */
export const contactsScreen = {
  path: "contacts",
  title: "Contacts",
  roles: ["admin"],
  async build() {
    /** @type {Api.Contacts} */
    const { contacts } = await request(CONTACTS);
    return [
      heading(
        "Contacts",
        "A page goes down this list until someone acknowledges it.",
        button("Add a contact", openContactForm, ".main"),
      ),
      section(
        "Who is paged",
        null,
        table(
          contacts,
          {
            ...PAGE_COLUMNS,
            Events: describeEvents,
            Actions: ({ id, name }) => recipientButtons(`${CONTACTS}/${id}`, name),
          },
          "Nobody is paged.",
        ),
      ),
    ];
  },
};

function openContactForm() {
  openForm(
    "Add a contact",
    "Add",
    async (values) => {
      await request(CONTACTS, { method: "POST", body: { ...pageIn(values), ...eventsIn(values) }, timeout: 40_000 });
      return `Added ${values.name}. Send them a test.`;
    },
    pageFields(),
    eventFields(["mayday.declared"]),
  );
}
