// How things are said on the fireground.

export const agencyOf = (name) => name.split(":")[0];
export const bare = (name) => name.split(":").at(-1);
export const spoken = (keyword) =>
  (keyword ?? "").replaceAll("_", " ").replace(/\b(rit|par|als)\b/g, (word) => word.toUpperCase());
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Another agency's unit keeps its agency, since two may each have an E1. */
export const called = (name, incident) =>
  incident && agencyOf(name) !== agencyOf(incident) ? name.replace(":", " ") : bare(name);

export function who({ name, member, unit, radio, candidates = [] }, incident) {
  const person = name || (member && `member ${called(member, incident)}`);
  const crew = unit ? called(unit, incident) : candidates.map((one) => one.replace(":", " ")).join(" or ");
  return [person, crew].filter(Boolean).join(" of ") || (radio ? `radio ${radio}` : "Unknown caller");
}

export const place = ({ division, location }) =>
  [division && `division ${division}`, location].filter(Boolean).join(", ");

export function span(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const two = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
}

export const since = (moment, now) => span(now - new Date(moment));
export const timeOfDay = (moment) => new Date(moment).toLocaleTimeString("en-GB");

/** A report that the server has not put into words yet. */
export function summary({ type, data }) {
  const said = Object.entries(data).map(([field, value]) => `${spoken(field)} ${inWords(field, value)}`);
  return [capital(spoken(type.replace(".", " "))), said.join(", ")].filter(Boolean).join(": ");
}

function inWords(field, value) {
  if (Array.isArray(value)) return value.map(bare).join(" ");
  if (typeof value === "object") return resources(value);
  if (["unit", "member"].includes(field)) return bare(value);
  return ["assignment", "outcome", "cause", "need", "benchmark", "role"].includes(field) ? spoken(value) : value;
}

export const resources = (kinds) =>
  Object.entries(kinds)
    .map(([kind, count]) => `${count} ${spoken(kind)}`)
    .join(", ");
