// Keys, and pairing a tablet so that it gets a key without anyone seeing it.

import { request } from "../../../shared/api.js";
import { button, h } from "../../../shared/dom.js";
import { chips, group, textField } from "../../../shared/forms.js";
import { agencies, session, updateSession } from "../../../shared/session.js";
import { agencyPath } from "../../agency.js";
import { confirmFirst, openForm, showDialog, showSecret } from "../../parts/dialog.js";
import { atLeastOne, checkboxes, describeRoles, rolesField } from "../../parts/fields.js";
import { announce, heading, rowButton, section, table } from "../../parts/page.js";
import { clockTime, when } from "../../parts/times.js";

const QUIET_ZONE = 4;
const PAIRING_POLL_MS = 1500;

/** @type {import("../../types.js").Screen} */
export const keysScreen = {
  path: "keys",
  title: "Keys and tablets",
  roles: ["admin"],
  async build() {
    return [
      heading(
        "Keys and tablets",
        "Give each tablet and each system a key of its own. The timeline names the key behind every report.",
        button("Pair a tablet", openPairingForm, ".main"),
        button("Issue a key", openKeyForm),
      ),
      section(
        "Keys in force",
        null,
        table(
          await fetchKeys(),
          {
            Name: ({ name, id }) => [name, h("small", id)],
            Roles: ({ roles }) => describeRoles(roles),
            Agencies: ({ agencies }) => agencies?.join(", "),
            Issued: ({ issued_at }) => when(issued_at),
            Actions: (key) => [
              rowButton("Replace", key.name, () => replace(key)),
              rowButton("Revoke", key.name, () => revoke(key)),
            ],
          },
          "This agency has no keys.",
        ),
      ),
    ];
  },
};

/** @type {() => Promise<Api.Key[]>} */
const fetchKeys = async () => (await request(agencyPath("keys"))).keys;

/** A key can act for several agencies, so these requests are not narrowed to the chosen one. */
const FOR_ALL = { agency: null };

function openKeyForm() {
  const others = agencies().filter(({ agency }) => agency !== session()?.chosen);
  openForm(
    "Issue a key",
    "Issue",
    async (values) => {
      const body = { name: values.name, roles: atLeastOne(values["roles[]"], "role"), agencies: values["agencies[]"] };
      showSecret(
        `The key for ${values.name}`,
        (await request(agencyPath("keys"), { method: "POST", body, ...FOR_ALL })).key,
      );
    },
    textField("Name", "name", { required: true, maxlength: 100 }),
    rolesField(),
    others.length > 0 &&
      group(
        "It also acts for",
        checkboxes(
          "agencies[]",
          others.map(({ agency, name }) => [agency, name]),
        ),
      ),
    h("p.quiet", "Peer support's coordinators are told of each new key with that role."),
  );
}

/** @param {Api.Key} key */
function replace({ id, name }) {
  confirmFirst(`Replace ${name}`, "The old key stops working at once.", "Replace", async () => {
    /** @type {Api.NewKey} */
    const { key } = await request(agencyPath(`keys/${id}/rotation`), { method: "POST", ...FOR_ALL });
    // An admin who has replaced their own key stays signed in with the new one.
    await request("/v1/me").catch((error) => error.status === 401 && updateSession({ key }));
    showSecret(`The new key for ${name}`, key);
  });
}

/** @param {Api.Key} key */
function revoke({ id, name }) {
  confirmFirst(
    `Revoke ${name}`,
    "Whatever holds this key can then report nothing, not even a mayday.",
    "Revoke",
    async () => {
      await request(agencyPath(`keys/${id}`), { method: "DELETE", ...FOR_ALL });
      return `Revoked ${name}.`;
    },
  );
}

function openPairingForm() {
  openForm(
    "Pair a tablet",
    "Show the code",
    async ({ name, role }) =>
      showPairing(name, await request(agencyPath("pairings"), { method: "POST", body: { name, roles: [role] } })),
    textField("Name", "name", { required: true, maxlength: 100, placeholder: "Battalion 1 tablet" }),
    group("It is for", chips("role", ["command", "dispatcher", "crew"], "command")),
  );
}

/** Shows the code until the tablet has used it. @param {string} name @param {Api.Pairing} pairing */
function showPairing(name, { id, code, link, qr, expires_at }) {
  const { origin, hostname } = new URL(link);
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(hostname);
  const dialog = showDialog(
    `Pair ${name}`,
    h("p", `Scan this with the tablet, or open ${origin}/board on it and type the code.`),
    qrCode(qr),
    h("code.secret", code),
    h("p.quiet", `It works once, until ${clockTime(expires_at).slice(0, 5)}.`),
    isLocal &&
      h(
        "p.problem",
        "Only this computer can open that address. Set FIREGROUND_PUBLIC_URL to one that tablets can reach.",
      ),
  );
  const timer = setInterval(async () => {
    if (!(await fetchKeys().catch(() => [])).some((key) => key.id === id)) return;
    dialog.close();
    announce(`${name} is paired.`);
  }, PAIRING_POLL_MS);
  dialog.addEventListener("close", () => clearInterval(timer));
}

/** Draws one pixel for each square. The style sheet scales the picture up. @param {string[]} rows */
function qrCode(rows) {
  const size = rows.length + 2 * QUIET_ZONE;
  const canvas = /** @type {HTMLCanvasElement} */ (
    h("canvas.qr", { width: size, height: size, role: "img", "aria-label": "QR code" })
  );
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, size, size);
  pen.fillStyle = "#000";
  for (const [y, row] of rows.entries()) {
    for (const [x, square] of [...row].entries())
      if (square === "1") pen.fillRect(x + QUIET_ZONE, y + QUIET_ZONE, 1, 1);
  }
  return canvas;
}
