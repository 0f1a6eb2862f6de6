// Values that outlive a reload and are shared by the tabs of one browser. A value that localStorage refuses is held in
// memory instead. Released boards have written these keys and values, so neither may be renamed.

import { notifyChanged } from "./changes.js";

const PREFIX = "fireground/";
/** @type {Map<string, unknown>} */
const inMemory = new Map();
const storage = nullOnError(() => localStorage);

/** Returns null if nothing is stored under the key. @type {(key: string) => any} */
export const load = (key) =>
  inMemory.get(key) ?? nullOnError(() => JSON.parse(storage?.getItem(PREFIX + key) ?? "null"));

/** @param {string} key @param {unknown} value */
export function save(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    inMemory.delete(key);
  } catch {
    inMemory.set(key, value);
  }
  notifyChanged();
}

/** @param {string} key */
export function remove(key) {
  inMemory.delete(key);
  storage?.removeItem(PREFIX + key);
  notifyChanged();
}

/** @param {string} prefix */
export function keysUnder(prefix) {
  const saved = Object.keys(storage ?? {}).filter((key) => key.startsWith(PREFIX));
  const keys = new Set([...saved.map((key) => key.slice(PREFIX.length)), ...inMemory.keys()]);
  return [...keys].filter((key) => key.startsWith(prefix));
}

/** Says whether a reload would lose any value under the prefix. @param {string} prefix */
export const isOnlyInMemory = (prefix) => [...inMemory.keys()].some((key) => key.startsWith(prefix));

/** Values that outlive a reload, but that only this tab sees and that go when it is closed. */
export const tabStorage = {
  /** @type {(key: string) => any} */
  load: (key) => nullOnError(() => JSON.parse(sessionStorage.getItem(PREFIX + key) ?? "null")),
  /** @type {(key: string, value: unknown) => void} */
  save: (key, value) => sessionStorage.setItem(PREFIX + key, JSON.stringify(value)),
  /** @type {(key: string) => void} */
  remove: (key) => sessionStorage.removeItem(PREFIX + key),
};

/** Makes a random id in hex. `crypto.randomUUID` is not available on plain http. */
export const randomId = (bytes = 12) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** @template T @param {() => T} read */
function nullOnError(read) {
  try {
    return read();
  } catch {
    return null;
  }
}
