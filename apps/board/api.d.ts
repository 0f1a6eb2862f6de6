// The API's types. Any module can name a schema of docs/openapi.json as `Api.Board`, with no import.
// `make lint` writes generated/openapi.d.ts from that file.

import type { DispatchReport, Event, Report } from "./generated/openapi.js";

export * from "./generated/openapi.js";
export as namespace Api;

type AnyReport = Report | DispatchReport;

/** The name of a report, such as "unit.assigned". */
export type ReportType = AnyReport["type"];

/** The fields of one type of report. */
export type ReportData<Type extends ReportType> = {
  [Each in AnyReport as Each["type"]]: NonNullable<Each["data"]>;
}[Type];

/** A report as a `[type, data]` pair. */
export type ReportPair = { [Type in ReportType]: [Type, ReportData<Type>] }[ReportType];

/** The fields of one type of event. */
export type EventData<Type extends Event["type"]> = Extract<Event, { type: Type }>["data"];
