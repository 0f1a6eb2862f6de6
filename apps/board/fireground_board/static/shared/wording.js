// Turns ids, keywords and times into the words of the fireground. An id has the form "agency:name".

/** @typedef {string | null | undefined} Text */

/** @param {string} id */
export const agencyOf = (id) => id.split(":")[0];

/** @param {string} id */
export const withoutAgency = (id) => id.slice(id.lastIndexOf(":") + 1);

/**
 * Names a unit or a member. One from another agency than the incident's keeps its agency, since both may have an E1.
 * @param {string} id @param {Text} incident
 */
export const shortName = (id, incident) =>
  incident && agencyOf(id) !== agencyOf(incident) ? id.replace(":", " ") : withoutAgency(id);

/** Turns "no_rit" into "no RIT". @param {Text} keyword */
export const spoken = (keyword) =>
  (keyword ?? "").replaceAll("_", " ").replace(/\b(rit|par|als|ems)\b/g, (word) => word.toUpperCase());

/** @param {string} text */
export const capitalize = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Joins the parts with " · ", and leaves out the falsy ones. @param {unknown[]} parts */
export const joinParts = (...parts) => parts.filter(Boolean).join(" · ");

/** Gives "1 unit" or "2 units". @param {number} count @param {string} noun */
export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Sorts E2 before E10. */
export const compareNames = new Intl.Collator("en", { numeric: true }).compare;

/**
 * Names someone as exactly as is known, such as "Birch of E1".
 * @param {{name?: Text, member?: Text, unit?: Text, radio?: Text, candidates?: string[]}} known @param {Text} incident
 */
export function describePerson({ name, member, unit, radio, candidates = [] }, incident) {
  const person = name || (member && `member ${shortName(member, incident)}`);
  const crew = unit ? shortName(unit, incident) : candidates.map((id) => id.replace(":", " ")).join(" or ");
  return [person, crew].filter(Boolean).join(" of ") || (radio ? `radio ${radio}` : "Unknown caller");
}

/** @param {Api.BoardMember} member @param {Text} incident */
export const describeMember = (member, incident) => describePerson({ ...member, member: member.id }, incident);

/** @param {{division?: Text, location?: Text}} place */
export const describePlace = ({ division, location }) =>
  [division && describeDivision(division), location].filter(Boolean).join(", ");

/** Gives "division 2" or "division C", but "Roof" as it is. @param {string} division */
export const describeDivision = (division) => (division.length < 3 ? `division ${division.toUpperCase()}` : division);

/** Gives "2 engine, 1 ALS". @param {Record<string, number>} counts */
export const describeResources = (counts) =>
  Object.entries(counts)
    .map(([kind, count]) => `${count} ${spoken(kind)}`)
    .join(", ");

/** The fields whose value says enough without the field's name. */
const UNLABELLED = ["assignment", "outcome", "cause", "need", "benchmark", "role", "status", "signal", "resources"];
/** The fields that mean nothing to the person who entered the report. */
const UNSAID = ["par", "hazard_zone", "owner", "event", "confirmed", "author", "in_error"];

/**
 * Describes a report that the server has not put into words, such as "Unit assigned: E1, search, division 2".
 * @param {{type: string, data: object}} report
 */
export function describeReport({ type, data }) {
  const fields = Object.entries(data).filter(([field, value]) => !UNSAID.includes(field) && value !== false);
  const details = fields.map(([field, value]) => describeField(field, value)).join(", ");
  return [capitalize(spoken(type.replace(".", " "))), details].filter(Boolean).join(": ");
}

/** @param {string} field @param {any} value */
function describeField(field, value) {
  if (value === true) return spoken(field);
  if (field === "unit") return withoutAgency(value);
  if (field === "division") return describeDivision(value);
  if (UNLABELLED.includes(field)) return typeof value === "object" ? describeResources(value) : spoken(value);
  const isIds = field === "member" || Array.isArray(value);
  return `${spoken(field)} ${isIds ? [value].flat().map(withoutAgency).join(" ") : value}`;
}

/** Gives "4:05" or "1:04:05". @param {number} milliseconds */
export function duration(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const minutes = Math.floor(seconds / 60) % 60;
  const hours = Math.floor(seconds / 3600);
  return `${hours ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

/** @param {number} number */
const twoDigits = (number) => String(number).padStart(2, "0");

/** Takes the server's ISO times and this browser's milliseconds alike. @param {string | number} moment */
export const toMilliseconds = (moment) => new Date(moment).getTime();

/** @param {string | number} moment @param {number} now */
export const timeSince = (moment, now) => duration(now - toMilliseconds(moment));

/** @param {string | number} moment */
export const timeOfDay = (moment) => new Date(moment).toLocaleTimeString("en-GB");

/** Turns "Côte Fire & Rescue" into "cote-fire-rescue". */
export function toSlug(name = "") {
  const unaccented = name.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  const words = unaccented.match(/[a-z0-9]+/g) ?? ["agency"];
  return words.join("-").slice(0, 63);
}
