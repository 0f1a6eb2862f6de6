// The console works for one agency at a time.

import { request } from "../shared/api.js";
import { agencies, session, updateSession } from "../shared/session.js";

/** @returns {Api.AgencySaved | undefined} */
export const chosenAgency = () => agencies().find(({ agency }) => agency === session()?.chosen);

/** Gives the API's path for something of the chosen agency, such as "keys". @param {string} rest */
export const agencyPath = (rest) => `/v1/agencies/${session()?.chosen}/${rest}`;

/** Fetches the caller's roles and agencies again, and chooses one. @param {string | null} [wanted] */
export async function refreshAgencies(wanted = session()?.chosen) {
  /** @type {Api.Me} */
  const { name, roles, agencies } = await request("/v1/me", { agency: null });
  const chosen = (agencies.find(({ agency }) => agency === wanted) ?? agencies.at(0))?.agency ?? null;
  updateSession({ name, roles, agencies, chosen });
}
