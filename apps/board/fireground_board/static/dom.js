// Elements from plain values. A string only ever becomes a text node, so what users wrote cannot become markup.

const LISTENERS = ["onclick", "oninput", "onchange", "onsubmit"];
/** These attributes take the words "true" and "false", and leaving one out does not mean "false". */
const TRUE_OR_FALSE = /^(aria-.+|contenteditable|draggable|spellcheck)$/;

/** `h("p.note.loud", {key: 1}, "text", child)`. Children that are null, false or "" are left out. */
export function h(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  const given = children[0]?.constructor === Object ? children.shift() : {};
  for (const [attribute, value] of Object.entries(given)) {
    if (attribute === "is") classes.push(...Object.keys(value).filter((one) => value[one]));
    else if (LISTENERS.includes(attribute)) element[attribute] = value;
    else setAttribute(element, attribute === "key" ? "data-key" : attribute, value);
  }
  if (classes.length) element.className = classes.join(" ");
  element.append(...shown(children));
  return element;
}

/** An empty string or a zero is a value like any other: a radio button with no `value` would submit "on". */
function setAttribute(element, name, value) {
  if (value === null || value === undefined) return;
  if (typeof value === "boolean" && !TRUE_OR_FALSE.test(name)) element.toggleAttribute(name, value);
  else element.setAttribute(name, String(value));
}

/** A glove that bounces must not also press whatever has moved under it, so the second of a double tap is dropped. */
export function button(label, act, style = "", more = {}) {
  return h(`button${style}`, { type: "button", onclick: (event) => event.detail > 1 || act(event), ...more }, label);
}

export const panel = (title, ...children) =>
  h("section.panel", { key: title, "aria-label": title }, h("h2", title), children);

/** Scroll to this as soon as it has been drawn. */
export const reveal = (selector) => dispatchEvent(new CustomEvent("reveal", { detail: selector }));

/** Change only what differs, so that focus, scrolling and a finger on its way down all keep their element. */
export function redraw(parent, ...children) {
  const wanted = shown(children).map((child) => (child instanceof Node ? child : new Text(child)));
  const spare = new Map();
  for (const node of parent.childNodes) spare.set(kindOf(node), [...(spare.get(kindOf(node)) ?? []), node]);
  const nodes = wanted.map((next) => update(spare.get(kindOf(next))?.shift(), next));
  for (const node of [...spare.values()].flat()) node.remove();
  nodes.forEach(
    (node, at) => parent.childNodes[at] === node || parent.insertBefore(node, parent.childNodes[at] ?? null),
  );
}

function update(node, next) {
  if (!node) return next;
  if (node instanceof Text) {
    if (node.data !== next.data) node.data = next.data;
    return node;
  }
  for (const name of node.getAttributeNames()) if (!next.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of next.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  for (const listener of LISTENERS) node[listener] = next[listener];
  if (node.type === "range") node.value = next.getAttribute("value");
  redraw(node, ...next.childNodes);
  return node;
}

const isShown = (value) => value !== null && value !== undefined && value !== false && value !== "";
const shown = (children) => children.flat(Infinity).filter(isShown);
const kindOf = (node) => `${node.nodeName} ${node.dataset?.key ?? node.classList?.[0] ?? ""}`;
