// Who can read referrals, and who has.

import { request } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { capitalize } from "../../../shared/wording.js";
import { heading, nextPage, section, table } from "../../parts/page.js";
import { when } from "../../parts/times.js";
import { addressOf } from "../../route.js";

/** @type {() => Promise<Api.ReferralReader[]>} */
export const fetchReaders = async () => (await request("/v1/cisd/readers")).readers;

/** @type {import("../../types.js").Screen} */
export const accessScreen = {
  path: "access",
  title: "Who has read",
  roles: ["cisd"],
  async build({ query }) {
    /** @type {[Api.ReferralReader[], Api.Reads]} */
    const [readers, { reads, next }] = await Promise.all([
      fetchReaders(),
      request(`/v1/cisd/reads?${new URLSearchParams(query)}`),
    ]);
    return [
      heading("Who has read", "An admin can give access under any name, so look at who gave it."),
      section(
        "Everyone who has been given access",
        null,
        table(
          readers,
          {
            Reader: ({ name, holder }) => [name, h("small", holder)],
            "Given by": ({ issued_by }) => issued_by,
            On: ({ issued_at }) => when(issued_at),
          },
          "Nobody.",
        ),
      ),
      section(
        query.referral ? `Reads of ${query.referral}` : "Reads",
        null,
        table(
          reads,
          {
            Time: ({ at }) => when(at),
            Reader: ({ key_name, key }) => [key_name, h("small", key)],
            "Access given by": ({ key_issued_by }) => key_issued_by,
            Did: ({ action }) => capitalize(action),
            Referral: ({ referral }) => h("a", { href: addressOf("referrals", referral) }, referral),
          },
          "Nobody has read a referral.",
        ),
        nextPage(next),
      ),
    ];
  },
};
