// Peer support: flag a hard incident, or refer people by name. Both are confidential, so they are sent at once and
// never stored in the outbox or as a draft.

import { request } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { answerButtons, chips, group, submitButton, textField } from "../../shared/forms.js";
import { agencies, hasRole } from "../../shared/session.js";
import { agencyOf, describeMember } from "../../shared/wording.js";
import { openSheet, sheetButton } from "../sheet.js";

/** @import { FormValues } from "../../shared/forms.js" */
/** @import { Scene, Subject } from "../types.js" */

/** @type {[Api.FlagRequest["reason"], string][]} */
const REASONS = [
  ["child_death", "A child died"],
  ["mass_casualties", "Mass casualties"],
  ["member_death", "A member died"],
  ["member_serious_injury", "A member was badly hurt"],
  ["other", "Another reason"],
];
const PRIVACY = "Only peer support sees this. It goes on no timeline.";

/** @param {Scene} scene @param {string} [problem] */
function openFlagSheet(scene, problem) {
  openSheet(
    "Flag this incident",
    ({ reason }) => send("flags", { incident: scene.incident, reason }, (text) => openFlagSheet(scene, text)),
    notSent(problem),
    h("p", `Everyone who was here will be offered support. ${PRIVACY}`),
    group("Why", answerButtons("reason", REASONS)),
  );
}

/** @param {Scene} scene @param {FormValues} [entered] @param {string} [problem] */
function openReferralSheet(scene, entered, problem) {
  const ourAgencies = agencies().map(({ agency }) => agency);
  const ours = scene.board.units
    .flatMap((crew) => crew.members)
    .flatMap(({ id, ...member }) => (id && ourAgencies.includes(agencyOf(id)) ? { id, ...member } : []));
  /** @param {FormValues} values */
  const refer = (values) => {
    const members = ours.filter(({ id }) => values["members[]"]?.includes(id)).map(({ id, name }) => ({ id, name }));
    if (values.other) members.push({ id: values.other, name: values.other });
    /** @param {string} text */
    const again = (text) => openReferralSheet(scene, values, text);
    if (!members.length) return again("choose someone");
    send("referrals", { incident: scene.incident, members, priority: values.priority }, again);
  };
  const choices = ours.map((member) => {
    const checked = entered?.["members[]"]?.includes(member.id);
    return chips("members[]", [[member.id, describeMember(member, scene.incident)]], null, { checked });
  });
  openSheet(
    { title: "Refer to peer support", draft: null },
    refer,
    notSent(problem),
    h("p", PRIVACY),
    ours.length > 0 && group("Who", choices),
    h("div.row", textField("Someone who is not listed", "other", { value: entered?.other, maxlength: 60 })),
    h("div.row", chips("priority", ["routine", "urgent"], entered?.priority ?? "routine"), submitButton("Refer")),
  );
}

/** @param {string} [problem] */
const notSent = (problem) => problem && h("p.unsent", { role: "alert" }, `Not sent: ${problem}`);

/** @param {string} route @param {object} body @param {(problem: string) => void} onFailure */
function send(route, body, onFailure) {
  request(`/v1/cisd/${route}`, { method: "POST", body }).then(
    () => openSheet("Sent to peer support", null, h("p.large", "Peer support has the referral.")),
    (error) => onFailure(error.message),
  );
}

/** @type {Subject} */
export const support = {
  orderButtons: (scene) => ({
    "Peer support": hasRole("command", "dispatcher") && [
      !scene.isDrill && sheetButton("Flag this incident", () => openFlagSheet(scene)),
      sheetButton("Refer someone", () => openReferralSheet(scene)),
    ],
  }),
};
