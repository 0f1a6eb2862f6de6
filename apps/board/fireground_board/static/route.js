// The address names what is on the screen, so that a reload or a bookmark comes back to it.

export function route() {
  const [, view, name = ""] = location.hash.split("/");
  if (["command", "review"].includes(view) && name) return { view, incident: decoded(name) };
  return { view: view === "dispatch" ? view : "incidents", incident: null };
}

export const addressOf = (view, incident) =>
  `#/${view}${incident ? `/${encodeURIComponent(incident).replace("%3A", ":")}` : ""}`;
export const go = (view, incident) => location.assign(addressOf(view, incident));

function decoded(name) {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
