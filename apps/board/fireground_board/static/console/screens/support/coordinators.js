// The coordinators who are paged about referrals.

import { request } from "../../../shared/api.js";
import { button } from "../../../shared/dom.js";
import { openForm } from "../../parts/dialog.js";
import { heading, section, table } from "../../parts/page.js";
import { PAGE_COLUMNS, pageFields, pageIn, recipientButtons } from "../../parts/recipients.js";

const COORDINATORS = "/v1/cisd/coordinators";

/** @type {() => Promise<Api.Coordinator[]>} */
export const fetchCoordinators = async () => (await request(COORDINATORS)).coordinators;

/** @type {import("../../types.js").Screen} */
export const coordinatorsScreen = {
  path: "coordinators",
  title: "Coordinators",
  roles: ["cisd"],
  async build() {
    return [
      heading(
        "Coordinators",
        "They are paged about each referral, with no names, and whenever someone new can read referrals.",
        button("Add a coordinator", openCoordinatorForm, ".main"),
      ),
      section(
        "Who is paged",
        null,
        table(
          await fetchCoordinators(),
          { ...PAGE_COLUMNS, Actions: ({ id, name }) => recipientButtons(`${COORDINATORS}/${id}`, name) },
          "Nobody is paged, so referrals wait unseen.",
        ),
      ),
    ];
  },
};

function openCoordinatorForm() {
  openForm(
    "Add a coordinator",
    "Add",
    async (values) => {
      await request(COORDINATORS, { method: "POST", body: pageIn(values), timeout: 40_000 });
      return `Added ${values.name}. Send them a test.`;
    },
    pageFields(),
  );
}
