// Shows, on a card, the reports about it that have not reached the server.

import { h } from "../../shared/dom.js";
import { describeReport } from "../../shared/wording.js";
import { isDelayed } from "../api/outbox.js";

/** @import { OutboxEntry } from "../types.js" */

/** @param {OutboxEntry[]} entries */
export const unsentNotes = (entries) =>
  entries.filter(isDelayed).map((entry) => h("p.unsent", { key: entry.id }, `NOT SENT · ${describeReport(entry)}`));
