// The list: a few hundred rows at a time, which moves through the trace as it is scrolled.

import { ask, briefText, byId, choose, chosen, make } from './common.js';

/** @typedef {import('./common.js').Row} Row */

const PAGE = 100;
const MOST_ROWS = 500;
const MARGIN = 400;

const [list, search, onlyDraws] = [byId('calls'), byId('search'), byId('only-draws')];
/** The calls that open the groups that are folded. @type {Set<number>} */
const folded = new Set();
/** @type {Map<number, string>} */
const severities = new Map();
/** The rows at hand. `next` is where more may follow. A new list takes the place of one that is still loading. */
let shown = { rows: /** @type {Row[]} */ ([]), hasEarlier: false, next: /** @type {?number} */ (null), words: '', isLoading: false };

/** @param {number} from @param {boolean} back @param {number} [count] @returns {Promise<Row[]>} */
const page = (from, back, count = PAGE) => ask('calls', { from, back, count, draws: onlyDraws.checked, folded: [...folded] });

/** @param {number} number @returns {?HTMLElement} */
const rowOf = (number) => list.querySelector(`[data-call="${number}"]`);

/** @param {Row} row @returns {HTMLElement} */
function render({ number, kind, groups, text }) {
  const opens = kind === 'opens-group' && !shown.words;
  const depth = shown.words ? 0 : groups.length - Number(opens);
  const fold = opens && make('button', folded.has(number) ? '▸' : '▾');
  const content = make('span.text', opens ? groups.at(-1)?.label : briefText(text));
  const element = make(`div.row.${kind}`, make('span.dim', number), Array.from({ length: depth }, () => make('span.indent')), fold, content);
  Object.assign(element, { role: 'option', title: text, ariaSelected: String(number === chosen().call) });
  Object.assign(element.dataset, { call: number }, severities.has(number) && { severity: severities.get(number) });
  if (fold) Object.assign(fold, { ariaLabel: 'Fold or unfold the group', ariaExpanded: String(!folded.has(number)) });
  return element;
}

/** @param {?number} [anchor] A call that stays where it is on the screen. */
function redraw(anchor = null) {
  const top = () => (anchor === null ? undefined : rowOf(anchor)?.getBoundingClientRect().top);
  const [before, sections] = [top(), new Map()];
  for (const row of shown.rows) {
    if (!sections.has(row.frame)) sections.set(row.frame, make('div', make('div.heading', `Frame ${row.frame}`)));
    sections.get(row.frame).append(render(row));
  }
  const isEmpty = !shown.rows.length && shown.next === null;
  const end = shown.words && shown.next !== null ? `Searching from call ${shown.next}…` : isEmpty && 'No call is found.';
  list.replaceChildren(...sections.values(), ...(end ? [make('p.empty', end)] : []));
  list.scrollTop += (top() ?? 0) - (before ?? top() ?? 0);
}

/** Loads more at whichever end is near. @returns {Promise<void>} */
async function extend() {
  const own = shown;
  const isNearEnd = own.next !== null && list.scrollHeight - list.scrollTop - list.clientHeight < MARGIN;
  if (own.isLoading || !(isNearEnd || (own.hasEarlier && list.scrollTop < MARGIN))) return;
  own.isLoading = true;
  const anchor = own.rows.at(isNearEnd ? -1 : 0)?.number ?? null;
  if (own.words) {
    const { rows, next } = await ask('search', { words: own.words, from: own.next, count: PAGE });
    Object.assign(own, { rows: [...own.rows, ...rows], next });
  } else if (isNearEnd) {
    const rows = await page(own.next ?? 0, false);
    own.hasEarlier ||= own.rows.length + rows.length > MOST_ROWS;
    own.rows = [...own.rows, ...rows].slice(-MOST_ROWS);
    own.next = rows.length < PAGE ? null : rows[PAGE - 1].number + 1;
  } else {
    const rows = await page(anchor ?? 0, true);
    const all = [...rows, ...own.rows];
    Object.assign(own, { rows: all.slice(0, MOST_ROWS), hasEarlier: rows.length === PAGE, next: all[MOST_ROWS]?.number ?? own.next });
  }
  own.isLoading = false;
  if (own !== shown) return;
  redraw(anchor);
  extend();
}

/** @param {number} call @param {boolean} [staysPut] Whether that call stays where it is. @returns {Promise<void>} */
async function loadAround(call, staysPut = false) {
  const own = (shown = { rows: shown.rows, hasEarlier: false, next: null, words: '', isLoading: true });
  const [earlier, later] = await Promise.all([page(call, true), page(call, false)]);
  if (own !== shown) return;
  const next = later.length < PAGE ? null : later[PAGE - 1].number + 1;
  Object.assign(own, { rows: [...earlier, ...later], hasEarlier: earlier.length === PAGE, next, isLoading: false });
  redraw(staysPut ? call : null);
  if (!staysPut) rowOf((later[0] ?? earlier.at(-1))?.number)?.scrollIntoView({ block: 'center' });
}

/** Marks a call, and brings it into sight. @param {Row} row @returns {Promise<void>} */
export async function showCall({ number, groups }) {
  const wasFolded = groups.filter((group) => group.call !== number && folded.delete(group.call)).length > 0;
  if (!shown.words && (wasFolded || !rowOf(number))) await loadAround(number);
  list.querySelector('[aria-selected=true]')?.setAttribute('aria-selected', 'false');
  const element = rowOf(chosen().call ?? number);
  element?.setAttribute('aria-selected', 'true');
  element?.scrollIntoView({ block: 'nearest' });
}

/** The call of the row before or after a call. @param {number} call @param {boolean} back @returns {Promise<?number>} */
export async function neighbour(call, back) {
  const near = back ? shown.rows.findLast((row) => row.number < call) : shown.rows.find((row) => row.number > call);
  return (shown.words ? near : (await page(back ? call : call + 1, back, 1))[0])?.number ?? null;
}

/** @param {number} call @param {string} severity */
export function flagCall(call, severity) {
  if (severities.get(call) !== 'error') severities.set(call, severity);
  rowOf(call)?.setAttribute('data-severity', severities.get(call) ?? severity);
}

/** @returns {Promise<void>} */
export const showStart = () => loadAround(0);

list.onscroll = extend;
list.onclick = (/** @type {any} */ event) => {
  const call = Number(event.target.closest('.row')?.dataset.call);
  if (Number.isNaN(call)) return;
  if (!event.target.closest('button')) return choose({ call });
  if (!folded.delete(call)) folded.add(call);
  loadAround(call, true);
};
onlyDraws.onchange = () => {
  search.value = '';
  loadAround(chosen().call ?? 0);
};
search.oninput = () => {
  const words = search.value.trim();
  if (!words) return loadAround(chosen().call ?? 0);
  shown = { rows: [], hasEarlier: false, next: 0, words, isLoading: false };
  redraw();
  extend();
};
search.onkeydown = (/** @type {KeyboardEvent} */ event) => {
  if (event.key !== 'Enter') return;
  const isNumber = /^\d+$/.test(shown.words);
  const call = isNumber ? Number(shown.words) : shown.rows[0]?.number;
  if (isNumber) [search.value, shown] = ['', { ...shown, words: '', rows: [], next: null }];
  if (isNumber) redraw();
  if (call !== undefined) choose({ call });
  search.blur();
};
