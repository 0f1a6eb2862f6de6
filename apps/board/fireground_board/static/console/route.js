// The address names what is on the screen, so that a reload or a bookmark comes back to the same place.

export function currentRoute() {
  const [address, query] = location.hash.split("?");
  const [, path = "", id = ""] = address.split("/");
  return { path, id: decode(id), query: Object.fromEntries(new URLSearchParams(query)) };
}

/** @param {string} path @param {string} [id] @param {Record<string, string>} [query] */
export function addressOf(path, id, query = {}) {
  const parameters = String(new URLSearchParams(query));
  return `#/${path}${id ? `/${encodeURIComponent(id).replace("%3A", ":")}` : ""}${parameters && `?${parameters}`}`;
}

/** @param {string} address */
export const navigate = (address) => (location.hash === address ? refresh() : location.assign(address));

/** Builds the current screen again, from what the server says now. */
export const refresh = () => dispatchEvent(new Event("refresh"));

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
