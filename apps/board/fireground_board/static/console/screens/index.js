// Every screen, under the heading that it has in the menu. The first that a user may see is the one they start on.

import { agencies, hasRole } from "../../shared/session.js";
import { agenciesScreen } from "./admin/agencies.js";
import { contactsScreen } from "./admin/contacts.js";
import { deliveriesScreen } from "./admin/deliveries.js";
import { keysScreen } from "./admin/keys.js";
import { peopleScreen } from "./admin/people.js";
import { setupScreen } from "./admin/setup.js";
import { webhooksScreen } from "./admin/webhooks.js";
import { readinessScreen } from "./companies/readiness.js";
import { rosterScreen } from "./companies/roster.js";
import { figuresScreen } from "./review/figures.js";
import { incidentsScreen } from "./review/incidents.js";
import { reviewsScreen } from "./review/reviews.js";
import { accessScreen } from "./support/access.js";
import { coordinatorsScreen } from "./support/coordinators.js";
import { referralsScreen } from "./support/referrals.js";
import { drillsScreen } from "./training/drills.js";
import { procedureScreen } from "./training/procedure.js";

const SECTIONS = {
  Admin: [setupScreen, agenciesScreen, keysScreen, peopleScreen, contactsScreen, webhooksScreen, deliveriesScreen],
  Companies: [readinessScreen, rosterScreen],
  Training: [procedureScreen, drillsScreen],
  Review: [reviewsScreen, incidentsScreen, figuresScreen],
  "Peer support": [referralsScreen, coordinatorsScreen, accessScreen],
};

export function sectionsForUser() {
  // Every other screen needs an agency, and a new region has none.
  const sections = agencies().length ? SECTIONS : { Admin: [agenciesScreen] };
  return Object.entries(sections)
    .map(([title, screens]) => ({ title, screens: screens.filter((screen) => hasRole(...screen.roles)) }))
    .filter(({ screens }) => screens.length);
}
