// People who sign in as themselves: the roles of their groups, and who is signed in now.

import { request } from "../../../shared/api.js";
import { button, h } from "../../../shared/dom.js";
import { textField } from "../../../shared/forms.js";
import { fetchHasProvider } from "../../../shared/sign-in.js";
import { agencyPath } from "../../agency.js";
import { confirmFirst, openForm } from "../../parts/dialog.js";
import { atLeastOne, describeRoles, rolesField } from "../../parts/fields.js";
import { heading, rowButton, section, table } from "../../parts/page.js";
import { when } from "../../parts/times.js";

/** @type {import("../../types.js").Screen} */
export const peopleScreen = {
  path: "people",
  title: "Sign-in",
  roles: ["admin"],
  async build() {
    /** @type {[Api.GroupRoles[], Api.SignInList, boolean]} */
    const [groups, { sign_ins }, hasProvider] = await Promise.all([
      fetchGroups(),
      request(agencyPath("sign-ins")),
      fetchHasProvider(),
    ]);
    return [
      heading("Sign-in", "People get their roles from their groups at the region's identity provider."),
      !hasProvider &&
        h(
          "p.problem",
          "This server has no identity provider, so only keys work. Whoever runs it can set FIREGROUND_OIDC_ISSUER.",
        ),
      section(
        "Groups",
        button("Add a group", () => openGroupForm(), ".main"),
        table(
          groups,
          {
            Group: ({ group }) => group,
            Roles: ({ roles }) => describeRoles(roles),
            Actions: (one) => [
              rowButton("Edit", one.group, () => openGroupForm(one)),
              rowButton("Remove", one.group, () => remove(one)),
            ],
          },
          "No group has a role in this agency.",
        ),
      ),
      section(
        "Signed in now",
        null,
        table(
          sign_ins,
          {
            Person: ({ name }) => name,
            Roles: ({ roles }) => describeRoles(roles),
            Since: ({ signed_in_at }) => when(signed_in_at),
            Until: ({ expires_at }) => when(expires_at),
            Actions: (one) => rowButton("Sign out", one.name, () => signOut(one)),
          },
          "Nobody is signed in.",
        ),
      ),
    ];
  },
};

/** @type {() => Promise<Api.GroupRoles[]>} */
const fetchGroups = async () => (await request(agencyPath("groups"))).groups;

/** Changes one group in the latest mapping, which another admin may have changed. @param {string} group @param {string[]} roles */
async function setRoles(group, roles) {
  const others = (await fetchGroups()).filter((other) => other.group !== group);
  await request(agencyPath("groups"), {
    method: "PUT",
    body: { groups: roles.length ? [...others, { group, roles }] : others },
  });
}

/** @param {Api.GroupRoles} [saved] */
function openGroupForm(saved) {
  openForm(
    saved ? `Edit ${saved.group}` : "Add a group",
    "Save",
    async (values) => {
      // The same request would take away the roles that the group has, even from people at an incident.
      if (!saved && (await fetchGroups()).some(({ group }) => group === values.group))
        throw new Error(`The group ${values.group} has roles already. Press Edit in its row to change them.`);
      await setRoles(saved?.group ?? values.group, atLeastOne(values["roles[]"], "role"));
      return "Saved. People gain a role when they next sign in, and lose one at once.";
    },
    !saved && textField("Group, exactly as the provider sends it", "group", { required: true }),
    rolesField(saved?.roles),
  );
}

/** @param {Api.GroupRoles} saved */
function remove({ group }) {
  confirmFirst(`Remove ${group}`, "Its people lose these roles at once, even at an incident.", "Remove", async () => {
    await setRoles(group, []);
    return `Removed ${group}.`;
  });
}

/** @param {Api.SignIn} signIn */
function signOut({ id, name }) {
  confirmFirst(
    `Sign out ${name}`,
    "They can sign in again unless the provider takes them out of their groups.",
    "Sign out",
    async () => {
      await request(agencyPath(`sign-ins/${id}`), { method: "DELETE" });
      return `${name} is signed out.`;
    },
  );
}
