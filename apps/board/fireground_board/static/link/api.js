// The public API. The key travels in a header and nowhere else.

import { setClock } from "./clock.js";
import { session } from "./session.js";

const PATIENCE = 10_000;

export class Trouble extends Error {
  /** Status 0 is no answer at all. */
  constructor(status, detail, code = null) {
    super(detail);
    Object.assign(this, { status, code });
  }

  /** The server understood, and said no. A proxy's or a hotspot's error page has no code, and is not that. */
  get isRefusal() {
    return Boolean(this.code) && this.status < 500 && ![401, 408, 429].includes(this.status);
  }
}

export const incidentPath = (incident) => `/v1/incidents/${encodeURIComponent(incident)}`;

export function credentials({ key = session()?.key, agency = session()?.chosen } = {}) {
  return { Authorization: `Bearer ${key}`, ...(agency && { "Fireground-Agency": agency }) };
}

export async function ask(path, options = {}) {
  const { method = "GET", body, headers, read = "json", patience = PATIENCE, ...caller } = options;
  const askedAt = Date.now();
  try {
    const answer = await fetch(path, {
      method,
      headers: { ...credentials(caller), ...(body && { "Content-Type": "application/json" }), ...headers },
      body: body && JSON.stringify(body),
      cache: "no-store",
      priority: body ? "high" : "auto",
      signal: AbortSignal.timeout(patience),
    });
    if (!answer.ok) {
      const problem = await answer.json().catch(() => ({}));
      throw new Trouble(answer.status, problem.detail ?? `the server answered ${answer.status}`, problem.code);
    }
    const found = await answer[read]();
    if (found.as_of && !path.includes("?at=")) setClock(Date.parse(found.as_of), askedAt);
    else if (path === "/v1/me" && answer.headers.has("Date"))
      setClock(Date.parse(answer.headers.get("Date")), askedAt, 2000);
    return found;
  } catch (error) {
    throw error instanceof Trouble ? error : new Trouble(0, "the server does not answer");
  }
}

export async function* pages(path, query) {
  let after = null;
  do {
    const page = await ask(`${path}?${new URLSearchParams({ ...query, ...(after && { after }) })}`);
    yield page;
    after = page.next;
  } while (after);
}
