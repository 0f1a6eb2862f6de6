// The client for the public API. The key is sent in a header and nowhere else.

import { syncClock } from "./clock.js";
import { session } from "./session.js";

const TIMEOUT_MS = 10_000;

export class ApiError extends Error {
  /** The server's whole answer, if it gave one. @type {Partial<Api.Problem>} */
  problem = {};

  /** @param {number} status 0 means that no answer came. @param {string} detail @param {string} [code] */
  constructor(status, detail, code) {
    super(detail);
    this.status = status;
    this.code = code;
  }

  /** The server understood the request and refused it. A proxy's or hotspot's error page has no code, so is not one. */
  get isRefusal() {
    return Boolean(this.code) && this.status < 500 && ![401, 408, 429].includes(this.status);
  }
}

/** Returns what was caught as an ApiError. Any other failure counts as no answer. @param {unknown} error */
export const asApiError = (error) =>
  error instanceof ApiError ? error : new ApiError(0, "the server does not answer");

/** @param {string} incident */
export const incidentPath = (incident) => `/v1/incidents/${encodeURIComponent(incident)}`;

/** @typedef {{key?: string, agency?: string | null}} Caller Each defaults to the session's. */
/** A `body` that is a file is sent as it is, and any other as JSON. */
/** @typedef {{method?: string, body?: object, headers?: object, read?: "json" | "blob", timeout?: number}} Options */

/** @param {Caller} caller */
export function authHeaders({ key = session()?.key, agency = session()?.chosen } = {}) {
  return { ...(key && { Authorization: `Bearer ${key}` }), ...(agency && { "Fireground-Agency": agency }) };
}

/**
 * Sends a request and returns the body of the answer, or throws an ApiError. Answers also keep the clock in step.
 * @param {string} path @param {Caller & Options} options
 * @returns {Promise<any>}
 */
export async function request(path, options = {}) {
  const { method = "GET", body, headers, read = "json", timeout = TIMEOUT_MS, ...caller } = options;
  const type = body instanceof Blob ? "application/octet-stream" : "application/json";
  const requestedAt = Date.now();
  try {
    const response = await fetch(path, {
      method,
      headers: { ...authHeaders(caller), ...(body && { "Content-Type": type }), ...headers },
      body: body instanceof Blob ? body : body && JSON.stringify(body),
      cache: "no-store",
      priority: body ? "high" : "auto",
      signal: AbortSignal.timeout(timeout),
    });
    if (!response.ok) {
      const problem = await response.json().catch(() => ({}));
      const detail = problem.detail ?? `the server answered ${response.status}`;
      throw Object.assign(new ApiError(response.status, detail, problem.code), { problem });
    }
    if (response.status === 204) return null;
    const result = await response[read]();
    const date = response.headers.get("Date");
    if (result.as_of && !path.includes("?at=")) syncClock(Date.parse(result.as_of), requestedAt);
    else if (path === "/v1/me" && date) syncClock(Date.parse(date), requestedAt, 2000);
    return result;
  } catch (error) {
    throw asApiError(error);
  }
}

/** Yields each page of a list. @param {string} path @param {Record<string, string>} query */
export async function* pages(path, query) {
  const parameters = new URLSearchParams(query);
  for (;;) {
    const page = await request(`${path}?${parameters}`);
    yield page;
    if (!page.next) return;
    parameters.set("after", page.next);
  }
}
