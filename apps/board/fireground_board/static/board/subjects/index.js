// Every subject that adds to the shared parts of the board. Their buttons, strips and panels appear in this order.

import { air } from "./air.js";
import { assignments } from "./assignments.js";
import { benchmarks } from "./benchmarks.js";
import { channels } from "./channels.js";
import { checkIns } from "./check-ins.js";
import { closing } from "./closing.js";
import { dispatchRequests } from "./dispatch-requests.js";
import { emergencyButtons } from "./emergency-buttons.js";
import { evacuation } from "./evacuation.js";
import { maydays } from "./maydays.js";
import { missing } from "./missing.js";
import { par } from "./par.js";
import { rit } from "./rit.js";
import { roles } from "./roles.js";
import { support } from "./support.js";

export const SUBJECTS = [
  checkIns,
  assignments,
  dispatchRequests,
  benchmarks,
  channels,
  evacuation,
  closing,
  maydays,
  rit,
  emergencyButtons,
  par,
  air,
  missing,
  roles,
  support,
];
