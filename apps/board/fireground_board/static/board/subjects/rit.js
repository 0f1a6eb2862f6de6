// RIT, the rapid intervention team: send a crew to a mayday, and record its progress.

import { button, h } from "../../shared/dom.js";
import { answerButtons, group, submitButton, textField } from "../../shared/forms.js";
import { describePerson, joinParts, timeSince } from "../../shared/wording.js";
import { reportOnMayday } from "../api/local-maydays.js";
import { crewOptions } from "../parts/crew-choices.js";
import { openSheet } from "../sheet.js";

/** @import { Mayday, Scene, Subject } from "../types.js" */
/** @typedef {NonNullable<Api.ReportRitProgress["status"]>} Status */

/** @type {Record<Status, string>} */
const STATUSES = { searching: "Searching", located: "Located", extricating: "Extricating", out: "Out" };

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

/** @param {Scene} scene @param {string} [unit] */
function openProgressSheet(scene, unit) {
  openSheet(
    `Progress of ${unit ? scene.shortName(unit) : "the RIT"}`,
    ({ text, status }) => scene.report("rit.reported", { unit, text, status: /** @type {Status} */ (status) }),
    h("div.row", textField("What they said", "text")),
    group("They are", answerButtons("status", Object.entries(STATUSES))),
  );
}

/** Lists, for a mayday's card, the crews that have been sent to it. @param {Scene} scene @param {Mayday} mayday */
export function rescuerRows(scene, mayday) {
  return scene.board.units
    .filter((crew) => mayday.mayday && crew.rescuing?.includes(mayday.mayday))
    .map(({ unit, rescue_status, inside_since }) => {
      const timeInside = inside_since && timeSince(inside_since, scene.now);
      return h(
        "div.rescuer",
        { key: unit },
        h("strong", joinParts(`RIT ${scene.shortName(unit)}`, rescue_status ?? "sent in", timeInside)),
        scene.canCommand && button("Progress", () => openProgressSheet(scene, unit)),
      );
    });
}

/** @type {Subject} */
export const rit = {
  taskButtons: {
    "rit.deployed": (scene, task) => {
      const mayday = scene.maydays.find((open) => open.mayday === task.mayday);
      return { label: "Send RIT", onPress: () => openSendRitSheet(scene, mayday) };
    },
    "rit.reported": (scene) => ({ label: "Progress", onPress: () => openProgressSheet(scene) }),
  },
  alertRanks: { no_rit: 70 },
};
