// Benchmarks: record a turning point of the incident.

import { sheetButton } from "../sheet.js";

/** @import { Subject } from "../types.js" */

const BENCHMARKS = {
  all_clear: "Search all clear",
  under_control: "Under control",
  offensive: "Offensive",
  defensive: "Defensive",
  collapse: "Collapse",
  flashover: "Flashover",
};

/** @type {Subject} */
export const benchmarks = {
  orderButtons: (scene) => ({
    Benchmark: Object.entries(BENCHMARKS).map(([benchmark, label]) =>
      sheetButton(label, () => scene.report("benchmark.reported", { benchmark })),
    ),
  }),
};
