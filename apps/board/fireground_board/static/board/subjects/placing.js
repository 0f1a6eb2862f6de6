// Placing: say at which incident a mayday is, either as it is declared or by moving it afterwards.

import { request } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { answerButtons, group, submitButton } from "../../shared/forms.js";
import { isCrewKey } from "../../shared/session.js";
import { describePerson, describePlace, joinParts, withoutAgency } from "../../shared/wording.js";
import { maydayOfEntry, reportOnMayday } from "../api/local-maydays.js";
import { allEntries, enqueue, isHeld, sendOutbox, updateEntry } from "../api/outbox.js";
import { navigate } from "../route.js";
import { keepSheetOpen, openSheet, sheetButton } from "../sheet.js";

/** @import { Mayday, Scene } from "../types.js" */

const HOLD_SECONDS = 10;

/** @param {Api.Listed[]} incidents */
const incidentOptions = (incidents) =>
  incidents
    .filter(({ mode, status, unplaced }) => mode === "live" && status === "open" && !unplaced)
    .map(({ incident, address, units }) => [
      incident,
      joinParts(address, withoutAgency(incident), units.slice(0, 8).map(withoutAgency).join(" ")),
    ]);

/**
 * Stores a mayday that was called on a screen of no one incident, and asks where it is. If no answer comes in time, the
 * mayday is sent without an incident, and a later answer moves it.
 * @param {number} at @param {Api.Listed[]} open
 */
export function declareAndAskWhere(at, open) {
  const options = incidentOptions(open);
  const heldUntil = options.length ? Date.now() + HOLD_SECONDS * 1000 : undefined;
  const { id } = enqueue(null, "mayday.declared", {}, { at, heldUntil });
  if (!options.length) return navigate("dispatch");
  /** @param {{incident?: string}} answer */
  const place = ({ incident }) => {
    const entry = allEntries().find((one) => one.id === id);
    if (entry && isHeld(entry)) updateEntry(entry, { incident: incident ?? null, heldUntil: Date.now() });
    else if (entry && incident && incident !== entry.sent?.incident && !isCrewKey())
      reportOnMayday(maydayOfEntry(entry), "mayday.moved", { incident });
    sendOutbox();
    if (isCrewKey() && incident) navigate("crew", incident);
    else navigate("dispatch");
  };
  openSheet(
    "Mayday: at which incident?",
    place,
    h("p.large", `The mayday is stored. In ${HOLD_SECONDS} seconds it is sent, whether or not you choose.`),
    h("div.choices", answerButtons("incident", options), submitButton("Not known", "")),
  );
  keepSheetOpen();
}

/** @param {Mayday} mayday */
export async function openMoveMaydaySheet(mayday) {
  const title = `Move the mayday for ${describePerson(mayday, mayday.incident)}`;
  try {
    /** @type {Api.Incidents} */
    const { incidents } = await request("/v1/incidents?status=open&limit=500");
    const options = incidentOptions(incidents.filter(({ incident }) => incident !== mayday.incident));
    openSheet(
      title,
      ({ incident }) => reportOnMayday(mayday, "mayday.moved", { incident }),
      options.length
        ? h("div.choices", answerButtons("incident", options))
        : h("p.large", "No other incident is open."),
    );
  } catch {
    openSheet(title, null, h("p.large", "The list of incidents needs the link. Use the radio."));
  }
}

/** Offers to bring a mayday from another incident to this one. @param {Scene} scene @param {Api.BoardMayday} mayday */
export function openUnplacedSheet(scene, mayday) {
  const { incident } = scene;
  const details = joinParts(mayday.location ?? describePlace(mayday.last_known), mayday.channel, mayday.text);
  const canMove = (scene.canCommand || scene.canDispatch) && !scene.isDrill;
  openSheet(
    `Mayday for ${describePerson(mayday, incident)}`,
    () => reportOnMayday(mayday, "mayday.moved", { incident }),
    h("p.large", joinParts(`It is recorded at ${withoutAgency(mayday.incident)}`, details)),
    group(
      "It is",
      canMove && submitButton("Ours: move it here", ".danger.tall"),
      sheetButton("Not known: open its board", () => navigate("command", mayday.incident), ".tall"),
    ),
  );
}
