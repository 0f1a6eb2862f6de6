// A long list shows its top, so that it cannot push the crews off the screen.

import { h } from "../dom.js";
import { changed } from "../link/storage.js";

const unfolded = new Set();

export function fold(name, label, content) {
  const onclick = (event) => {
    event.preventDefault();
    if (!unfolded.delete(name)) unfolded.add(name);
    changed();
  };
  return h("details", { open: unfolded.has(name) }, h("summary", { onclick }, label), content);
}
