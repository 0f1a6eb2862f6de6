// RIT, the rapid intervention team: send a crew to a mayday, and record its progress.

import { button, h } from "../../shared/dom.js";
import { answerButtons, group, submitButton, textField } from "../../shared/forms.js";
import { describePerson, joinParts, timeSince } from "../../shared/wording.js";
import { reportOnMayday } from "../api/local-maydays.js";
import { chooseCrewFor, crewOptions } from "../parts/crew-choices.js";
import { openSheet, sheetButton } from "../sheet.js";
import { canAnswerFor, reportAllOut } from "./par.js";

/** @import { Crew, Mayday, Scene, Subject } from "../types.js" */
/** @typedef {NonNullable<Api.ReportRitProgress["status"]>} Status */

/** @type {Record<Status, string>} */
const STATUSES = { searching: "Searching", located: "Located", extricating: "Extricating", out: "Firefighter out" };

/** @param {Scene} scene @param {Mayday} [mayday] Without one, the RIT goes to every open mayday. */
export function openSendRitSheet(scene, mayday) {
  const free = scene.crews.filter((crew) => !scene.maydaysOf(crew.unit).length);
  const standingBy = free.filter((crew) => crew.assignment === "rit" && !crew.rescuing);
  const others = free.filter((crew) => !standingBy.includes(crew));
  const sendButtons = standingBy.map(({ unit }) =>
    submitButton(`Send ${scene.shortName(unit)}`, ".main.large", { name: "unit", value: unit }),
  );
  openSheet(
    mayday ? `Send a RIT for ${describePerson(mayday, mayday.incident)}` : "Send a RIT",
    ({ unit, typedUnit, entry }) => {
      const data = { unit: unit ?? typedUnit, entry };
      if (!data.unit) openSendRitSheet(scene, mayday);
      else if (mayday) reportOnMayday(mayday, "rit.deployed", data);
      else scene.report("rit.deployed", data);
    },
    group("Standing by", sendButtons.length ? sendButtons : h("p.large", "No RIT is standing by.")),
    h("div.row", textField("Way in, if you want it recorded", "entry")),
    group(
      "Any other company",
      answerButtons("unit", crewOptions(scene, others)),
      textField("Unit", "typedUnit"),
      submitButton("Send", ""),
    ),
  );
}

/**
 * The person who was rescued can be out while the RIT is not, so the RIT's own coming out is a separate answer.
 * @param {Scene} scene @param {Crew} [crew]
 */
export function openProgressSheet(scene, crew) {
  const canAllBeOut = crew && !scene.isAnyoneUnaccounted(crew.unit);
  openSheet(
    `Progress of ${crew ? scene.shortName(crew.unit) : "the RIT"}`,
    ({ text, status = "out", crewIsOut }) => {
      scene.report("rit.reported", { unit: crew?.unit, text, status: /** @type {Status} */ (status) });
      if (crew && crewIsOut) reportAllOut(scene, crew);
    },
    h("div.row", textField("What they said", "text")),
    group(
      "Progress",
      answerButtons("status", Object.entries(STATUSES)),
      canAllBeOut && submitButton("Out, with the whole RIT", "", { name: "crewIsOut", value: "yes" }),
    ),
  );
}

/** Says, for a mayday's card, which crews have been sent to it. @param {Scene} scene @param {Mayday} mayday */
export const describeRescuers = (scene, mayday) =>
  scene.crews
    .filter(({ rescuing }) => (mayday.mayday ? rescuing?.includes(mayday.mayday) : rescuing?.length === 0))
    .map(({ unit, rescue_status, inside_since }) =>
      joinParts(scene.shortName(unit), rescue_status ?? "sent in", inside_since && timeSince(inside_since, scene.now)),
    )
    .join("; ");

/** @param {Scene} scene */
const nameRitButton = (scene) =>
  button("Assign", () =>
    chooseCrewFor(scene, "rit", (unit) => scene.report("unit.assigned", { unit, assignment: "rit" })),
  );

/** @type {Subject} */
export const rit = {
  cardButton: (scene, crew) =>
    crew.rescuing &&
    canAnswerFor(scene, crew) &&
    button("Progress", () => openProgressSheet(scene, crew), "", { key: "progress" }),
  crewButtons: (scene, crew) => crew.rescuing && sheetButton("Progress", () => openProgressSheet(scene, crew)),
  taskButtons: {
    "rit.deployed": (scene, task) => {
      const mayday = scene.maydays.find((open) => open.mayday === task.mayday);
      return { label: "Send RIT", onPress: () => openSendRitSheet(scene, mayday) };
    },
    "rit.reported": (scene) => {
      const inside = scene.crews.filter((crew) => crew.rescuing);
      return {
        label: "Progress",
        onPress: () => openProgressSheet(scene, inside.length === 1 ? inside[0] : undefined),
      };
    },
  },
  alertButtons: { no_rit: nameRitButton, inside_without_rit: nameRitButton },
  alertRanks: { no_rit: 70, inside_without_rit: 70 },
};
