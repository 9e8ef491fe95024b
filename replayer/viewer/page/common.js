// What the parts of the page share. Text from a trace only ever becomes a text node.

/**
 * @typedef {{call: number, label: string}} Group
 * @typedef {{number: number, frame: number, kind: string, groups: Group[], text: string}} Row
 * @typedef {{name: string, file: string, width: number, height: number, range?: number[]}} Picture
 * @typedef {Record<string, any>} State
 * @typedef {{view: {picture: ?Picture, highlight: ?Picture}, state: State, since: ?number, before: ?State}} View
 * @typedef {{call: ?number, tab: string, pixel: ?number[]}} Choice
 * @typedef {Node | string | number | null | undefined | false} Child
 */

export const TABS = ['state', 'textures', 'shaders', 'vertices', 'pixel'];

/** @param {string} id @returns {any} */
export const byId = (id) => document.getElementById(id);

/** @param {number} count @param {string} noun @returns {string} */
export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/**
 * @param {string} tag A tag name, and any classes after dots.
 * @param {...(Child | Child[])} children
 * @returns {any}
 */
export function make(tag, ...children) {
  const [name, ...classes] = tag.split('.');
  const element = document.createElement(name);
  element.classList.add(...classes.filter(Boolean));
  for (const child of children.flat()) {
    if (child || child === 0) element.append(child instanceof Node ? child : String(child));
  }
  return element;
}

/** @param {string} topic @param {Record<string, any>} [query] @returns {Promise<any>} */
export async function ask(topic, query = {}) {
  const response = await fetch(`api/${topic}?${new URLSearchParams(query)}`).catch(() => {
    throw new Error('cgltrace view is not running any more.');
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** The selection that the address names. @returns {Choice} */
export function chosen() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [call, tab, pixel] = ['call', 'tab', 'pixel'].map((name) => fields.get(name) ?? '');
  return {
    call: /^\d+$/.test(call) ? Number(call) : null,
    tab: TABS.includes(tab) ? tab : TABS[0],
    pixel: /^\d+,\d+$/.test(pixel) ? pixel.split(',').map(Number) : null,
  };
}

/** @param {Partial<Choice>} changes @returns {string} */
export function address(changes) {
  const { call, tab, pixel } = { ...chosen(), ...changes };
  return `#call=${call ?? 0}${tab === TABS[0] ? '' : `&tab=${tab}`}${pixel ? `&pixel=${pixel}` : ''}`;
}

/** @param {Partial<Choice>} changes @param {boolean} [isStep] A step leaves no entry in the browser's history. */
export function choose(changes, isStep = false) {
  history[isStep ? 'replaceState' : 'pushState'](null, '', address(changes));
  dispatchEvent(new Event('hashchange'));
}

/** A link to a call that keeps the rest of the selection.
 * @param {string} classes @param {number} call @param {...(Child | Child[])} children @returns {HTMLAnchorElement} */
export function link(classes, call, ...children) {
  const element = make(`a.${classes}`, ...children);
  element.href = `#call=${call}`;
  element.onclick = (/** @type {MouseEvent} */ event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    choose({ call });
  };
  return element;
}

/** Splits text at the matches of a pattern, each of which gets the name of its group as a class.
 * @param {string} text @param {RegExp} pattern @returns {Child[]} */
export function coloured(text, pattern) {
  const parts = [];
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    const kind = Object.entries(match.groups ?? {}).find(([, found]) => found !== undefined)?.[0];
    parts.push(text.slice(end, match.index), make(`span.${kind}`, match[0]));
    end = match.index + match[0].length;
  }
  return [...parts, text.slice(end)];
}

const CALL = /(?<string>"(?:[^"\\]|\\.)*"?)|(?<function>\b\w+(?=\())|(?<dim>\b\w+ = )|(?<constant>\b(?:GL_|AGL_|kCGL|NSOpenGL)\w+)|(?<number>-?\b\d[\w.]*)/g;

/** @param {string} text @returns {Child[]} */
export const callText = (text) => coloured(text, CALL);

/** For a list: without the names of the parameters. @param {string} text @returns {Child[]} */
export const briefText = (text) => callText(text.slice(0, 300).replace(/("(?:[^"\\]|\\.)*"?)|\b\w+ = /g, '$1'));

/** @param {number} value @returns {string} */
export const rounded = (value) => (typeof value === 'number' && !Number.isInteger(value) ? String(Number(value.toPrecision(5))) : String(value));

/** @param {number[]} rgb From 0 to 255. @returns {HTMLElement} */
export function swatch([red, green, blue]) {
  const element = make('span.swatch');
  element.style.background = `rgb(${red} ${green} ${blue})`;
  return element;
}
