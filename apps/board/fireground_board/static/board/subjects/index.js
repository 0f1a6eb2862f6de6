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
import { priorityTraffic } from "./priority-traffic.js";
import { rit } from "./rit.js";
import { roles } from "./roles.js";
import { signals } from "./signals.js";
import { support } from "./support.js";

export const SUBJECTS = [
  maydays,
  emergencyButtons,
  checkIns,
  assignments,
  evacuation,
  par,
  rit,
  dispatchRequests,
  benchmarks,
  signals,
  channels,
  priorityTraffic,
  air,
  missing,
  roles,
  closing,
  support,
];
