// Day or night colours. The device's own setting applies until the user chooses.

import { load, save } from "./storage.js";

/** @type {() => boolean} */
export const isNight = () => load("night") ?? matchMedia("(prefers-color-scheme: dark)").matches;

export const toggleNight = () => save("night", !isNight());
