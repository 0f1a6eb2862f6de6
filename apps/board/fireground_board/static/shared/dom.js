// Builds and updates elements. A string only ever becomes a text node, so what users wrote cannot become markup.

/** @typedef {Node | string | number | false | null | undefined | Children} Child */
/** @typedef {Array<Child>} Children */
/**
 * `key` tells siblings apart across redraws. `classes` adds each class whose value is truthy.
 * @typedef {{
 *   key?: string | null, classes?: Record<string, unknown>,
 *   onclick?: (event: MouseEvent) => unknown, onsubmit?: (event: SubmitEvent) => unknown,
 *   oninput?: (event: FieldEvent) => unknown, onchange?: (event: FieldEvent) => unknown,
 *   [attribute: string]: unknown
 * }} Attributes
 */
/** @typedef {Event & {target: HTMLInputElement}} FieldEvent */

const LISTENERS = ["onclick", "oninput", "onchange", "onsubmit"];
/** These attributes take the words "true" and "false", and leaving one out does not mean "false". */
const TRUE_OR_FALSE = /^(aria-.+|contenteditable|draggable|spellcheck)$/;

/**
 * Builds an element: `h("p.quiet.large", {key: "note"}, "text", child)`. Nested lists of children are flattened, and
 * children that are null, undefined, false or "" are left out.
 * @param {string} selector @param {Attributes | Child} [first] @param {Children} children
 */
export function h(selector, first, ...children) {
  const [tag, ...classNames] = selector.split(".");
  const element = document.createElement(tag);
  const { key, classes = {}, ...attributes } = isAttributes(first) ? first : {};
  setAttribute(element, "data-key", key);
  for (const [name, value] of Object.entries(attributes)) {
    if (LISTENERS.includes(name)) Reflect.set(element, name, value);
    else setAttribute(element, name, value);
  }
  classNames.push(...Object.keys(classes).filter((name) => classes[name]));
  if (classNames.length) element.className = classNames.join(" ");
  element.append(...toNodes(isAttributes(first) ? children : [first, children]));
  return element;
}

/**
 * Builds a button that ignores the second tap of a double tap, so that a bouncing glove cannot also press whatever
 * has moved under it. `style` is a list of classes, such as ".danger.large".
 * @param {Child} label @param {() => unknown} onPress @param {Attributes} attributes
 */
export function button(label, onPress, style = "", attributes = {}) {
  return h(
    `button${style}`,
    { type: "button", onclick: (event) => event.detail > 1 || onPress(), ...attributes },
    label,
  );
}

/** @param {string} title @param {Children} children */
export const panel = (title, ...children) =>
  h("section.panel", { key: title, "aria-label": title }, h("h2", title), children);

/** Returns an element that the page's HTML is known to contain. @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Flattens children into nodes, and drops those that show nothing. @type {(child: Child) => Node[]} */
export function toNodes(child) {
  if (Array.isArray(child)) return child.flatMap(toNodes);
  if (child instanceof Node) return [child];
  return child || child === 0 ? [new Text(String(child))] : [];
}

/**
 * Makes the parent's children match the given ones. It reuses elements and changes only what differs, so that focus,
 * scrolling and a tap that is under way all keep their element.
 * @param {Node} parent @param {Children} children
 */
export function redraw(parent, ...children) {
  /** @type {Map<string, ChildNode[]>} */
  const unused = new Map();
  for (const node of parent.childNodes) unused.set(identity(node), [...(unused.get(identity(node)) ?? []), node]);
  const nodes = toNodes(children).map((wanted) => update(unused.get(identity(wanted))?.shift(), wanted));
  for (const node of [...unused.values()].flat()) node.remove();
  for (const [index, node] of nodes.entries()) {
    if (parent.childNodes[index] !== node) parent.insertBefore(node, parent.childNodes[index] ?? null);
  }
}

/** @param {Node | undefined} node @param {Node} wanted */
function update(node, wanted) {
  if (!node) return wanted;
  if (!(node instanceof Element && wanted instanceof Element)) {
    if (node.nodeValue !== wanted.nodeValue) node.nodeValue = wanted.nodeValue;
    return node;
  }
  for (const name of node.getAttributeNames()) if (!wanted.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of wanted.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  for (const listener of LISTENERS) Reflect.set(node, listener, Reflect.get(wanted, listener));
  // A slider follows the page's state. Other inputs keep what the user has entered.
  if (node instanceof HTMLInputElement && node.type === "range") node.value = wanted.getAttribute("value") ?? "";
  redraw(node, ...wanted.childNodes);
  return node;
}

/**
 * An empty string or a zero is a value like any other: a radio button with no `value` would submit "on".
 * @param {Element} element @param {string} name @param {unknown} value
 */
function setAttribute(element, name, value) {
  if (value === null || value === undefined) return;
  if (typeof value === "boolean" && !TRUE_OR_FALSE.test(name)) element.toggleAttribute(name, value);
  else element.setAttribute(name, String(value));
}

/** @type {(value: Attributes | Child) => value is Attributes} */
const isAttributes = (value) => value?.constructor === Object;

/** A node is reused for another with the same tag and the same key, or else the same first class. @param {Node} node */
const identity = (node) =>
  node instanceof HTMLElement ? `${node.nodeName} ${node.dataset.key ?? node.classList[0] ?? ""}` : node.nodeName;
