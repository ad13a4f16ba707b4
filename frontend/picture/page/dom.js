// Makes elements. Strings always become text nodes, so users' text is never parsed as markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== "") element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {ParentNode} root
 * @param {string} selector
 */
function all(root, selector) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/**
 * @param {string} label
 * @param {() => void} act
 * @param {Attributes} attributes
 */
function button(label, act, attributes = {}) {
  const element = html("button", {type: "button", ...attributes}, label);
  element.addEventListener("click", act);
  return element;
}

/**
 * Puts an element in a grid. Rows and columns count from 0, and `end` is past the last column.
 * @param {HTMLElement} element
 * @param {number} row
 * @param {number} column
 */
function inGrid(element, row, column, end = column + 1) {
  element.style.gridArea = `${row + 1} / ${column + 1} / ${row + 2} / ${end + 1}`;
  return element;
}

/** @param {string} text */
function notice(text) {
  return html("p", {class: "notice"}, text);
}

/** @param {number | bigint} number */
function withCommas(number) {
  return number.toLocaleString("en-US");
}

/**
 * @param {number} number
 * @param {string} noun
 */
function counted(number, noun) {
  return `${withCommas(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * Whether the middle of an element is within a box that scrolls.
 * @param {Element} viewport
 * @param {Element} element
 */
function inSight(viewport, element) {
  const frame = viewport.getBoundingClientRect();
  const box = element.getBoundingClientRect();
  const [x, y] = [box.left + box.width / 2, box.top + box.height / 2];
  return frame.left < x && x < frame.right && frame.top < y && y < frame.bottom;
}

/**
 * Scrolls one box, and never the page, until the element is in it.
 * @param {Element} viewport
 * @param {Element} element
 */
function reveal(viewport, element) {
  const frame = viewport.getBoundingClientRect();
  const box = element.getBoundingClientRect();
  // Names of rows stay at the left edge, and cover what is under them.
  const covered = Math.max(0, ...all(viewport, ".corner").map(corner => corner.offsetWidth));
  /** @type {(start: number, end: number, size: number) => number} */
  const shortfall = (start, end, size) => Math.min(start, Math.max(0, end - size));
  viewport.scrollBy(
    shortfall(box.left - frame.left - covered, box.right - frame.left, viewport.clientWidth),
    shortfall(box.top - frame.top, box.bottom - frame.top, viewport.clientHeight));
}
