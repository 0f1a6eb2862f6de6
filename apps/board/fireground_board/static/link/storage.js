// What outlives a reload, shared by the tabs of one browser. Where it cannot be written, memory stands in.

const PREFIX = "fireground/";
const unsaved = new Map();
const shelf = attempt(() => localStorage);

export const changed = () => dispatchEvent(new Event("changed"));
export const isUnsaved = (prefix) => [...unsaved.keys()].some((name) => name.startsWith(prefix));
export const kept = (name) => unsaved.get(name) ?? attempt(() => JSON.parse(shelf.getItem(PREFIX + name)));

export function keep(name, value) {
  try {
    shelf.setItem(PREFIX + name, JSON.stringify(value));
    unsaved.delete(name);
  } catch {
    unsaved.set(name, value);
  }
  changed();
}

export function forget(name) {
  unsaved.delete(name);
  shelf?.removeItem(PREFIX + name);
  changed();
}

export function namesUnder(prefix) {
  const saved = Object.keys(shelf ?? {}).filter((name) => name.startsWith(PREFIX));
  const names = new Set([...saved.map((name) => name.slice(PREFIX.length)), ...unsaved.keys()]);
  return [...names].filter((name) => name.startsWith(prefix));
}

/** Not `crypto.randomUUID`, which plain http lacks. */
export const randomId = (bytes = 12) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");

function attempt(read) {
  try {
    return read();
  } catch {
    return null;
  }
}
