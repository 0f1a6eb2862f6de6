// Any module can announce a change as an event on the window. The page listens, and redraws or fetches again.

/** Something that the screen shows has changed in this browser. */
export const notifyChanged = () => dispatchEvent(new Event("changed"));

/** This browser has sent something that may have changed the server's data. */
export const notifyServerChanged = () => dispatchEvent(new Event("server-changed"));
