// Saves an answer of the API as a file. A plain link could not carry the key, and an HTML page opened from here would
// share this page's storage.

import { request } from "./api.js";
import { h } from "./dom.js";

/** @param {string} path @param {string} name */
export async function download(path, name) {
  saveFile(await request(path, { read: "blob", timeout: 60_000 }), name);
}

/** @param {Blob} file @param {string} name */
export function saveFile(file, name) {
  const href = URL.createObjectURL(file);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
