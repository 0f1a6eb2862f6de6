// Agencies, each with its procedure, time zone and channels.

import { request } from "../../../shared/api.js";
import { button, h } from "../../../shared/dom.js";
import { textField } from "../../../shared/forms.js";
import { agencies } from "../../../shared/session.js";
import { toSlug } from "../../../shared/wording.js";
import { refreshAgencies } from "../../agency.js";
import { openForm } from "../../parts/dialog.js";
import { selectField, splitList } from "../../parts/fields.js";
import { heading, rowButton, section, table } from "../../parts/page.js";

/** @type {import("../../types.js").Screen} */
export const agenciesScreen = {
  path: "agencies",
  title: "Agencies",
  roles: ["admin"],
  async build() {
    await refreshAgencies();
    /** @type {[Api.Profiles, Api.Me]} */
    const [{ profiles }, me] = await Promise.all([request("/v1/profiles", { agency: null }), request("/v1/me")]);
    const add = me.is_regional && button("Add an agency", () => openAgencyForm(profiles), ".main");
    return [
      heading("Agencies", "An incident keeps the procedure that it opened with.", add),
      section(
        "Settings",
        null,
        table(
          agencies(),
          {
            Agency: ({ name, agency }) => [name, h("small", agency)],
            Procedure: ({ profile }) => profile,
            "Time zone": ({ timezone }) => timezone,
            Channels: ({ channels }) => channels.join(", "),
            Actions: (agency) => rowButton("Edit", agency.name, () => openAgencyForm(profiles, agency)),
          },
          "This region has no agency yet. Add the first.",
        ),
      ),
    ];
  },
};

/** @param {Api.ProfileSummary[]} profiles @param {Api.AgencySaved} [saved] */
function openAgencyForm(profiles, saved) {
  // An agency's own profile takes the place of a shipped one with the same name.
  const usable = [null, saved?.agency].flatMap((owner) => profiles.filter(({ agency }) => agency === owner));
  const options = [...new Map(usable.map(({ name, title }) => [name, `${title} (${name})`]))];
  const timezone = saved?.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zones = [...new Set([timezone, "UTC", ...Intl.supportedValuesOf("timeZone")])].sort();
  openForm(
    saved ? `Edit ${saved.name}` : "Add an agency",
    "Save",
    async ({ id, name, profile, timezone, channels }) => {
      const agency = saved?.agency ?? id ?? toSlug(name);
      await refreshAgencies();
      // The same request would replace the settings of an agency that exists.
      if (!saved && agencies().some((other) => other.agency === agency))
        throw new Error(`There is already an agency with the id ${agency}. Give this one another id.`);
      /** @type {Api.AgencySettings} */
      const body = { name, profile, timezone, channels: splitList(channels) };
      await request(`/v1/agencies/${encodeURIComponent(agency)}`, { method: "PUT", body, agency: null });
      await refreshAgencies(agency);
      return `Saved ${name}.`;
    },
    h(
      "div.row",
      textField("Name", "name", { required: true, value: saved?.name }),
      !saved && textField("Id, which can never change", "id", { placeholder: "made from the name", maxlength: 63 }),
    ),
    selectField("Procedure", "profile", options, saved?.profile ?? "defaults"),
    selectField(
      "Time zone",
      "timezone",
      zones.map((zone) => [zone, zone]),
      timezone,
    ),
    textField("Channels that dispatch may assign, in order", "channels", {
      value: saved?.channels.join(", "),
      placeholder: "TAC2, TAC3",
      maxlength: 10_000,
    }),
  );
}
