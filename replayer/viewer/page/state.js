// The state, with what changed marked.

import { byId, counted, link, make, rounded, swatch } from './common.js';

/** @typedef {import('./common.js').View} View */
/** @typedef {{owner: string, name: string, value: any, old: any, isChanged: boolean}} Pair */

const SECTIONS = {
  parameters: 'Parameters', framebuffers: 'Framebuffers', programs: 'Programs', textures: 'Textures',
  vertex_arrays: 'Vertex arrays', buffers: 'Buffers', lighting: 'Lighting', cgl: 'CGL', limits: 'Limits',
};

/** The sections that are unfolded. */
const open = new Set(['changed', 'on', 'parameters']);

/** @param {any} value @returns {boolean} */
const isObject = (value) => value !== null && typeof value === 'object' && !Array.isArray(value);

/** Every value of a tree, also those that only the old one has. Sources have a tab of their own.
 * @param {any} now @param {any} old @param {boolean} compares @param {string[]} [path] @returns {Pair[]} */
export function pairs(now, old, compares, path = []) {
  const names = [...new Set([...Object.keys(now ?? {}), ...Object.keys(old ?? {})])].filter((name) => name !== 'shaders');
  const [own, nested] = [/** @type {Pair[]} */ ([]), /** @type {Pair[]} */ ([])];
  for (const name of names) {
    const [value, before] = [now?.[name], old?.[name]];
    if (isObject(value)) nested.push(...pairs(value, isObject(before) ? before : null, compares, [...path, name]));
    else {
      const isChanged = compares && JSON.stringify(value) !== JSON.stringify(before);
      own.push({ owner: path.join(' › '), name, value, old: isObject(before) ? undefined : before, isChanged });
    }
  }
  return [...own, ...nested];
}

/** @param {string} name @param {any} value @returns {HTMLElement} */
function valueOf(name, value) {
  if (value === undefined) return make('span.dim', 'gone');
  if (!Array.isArray(value)) {
    return make(typeof value === 'number' ? 'span.number' : /^(GL_|kCGL)/.test(value) ? 'span.constant' : 'span', rounded(value));
  }
  if (Array.isArray(value[0]?.[0]) || (Array.isArray(value[0]) && value.length > 4)) {
    return make('span', value.map((element, at) => make('div', make('span.dim', `[${at}] `), valueOf(name, element))));
  }
  if (Array.isArray(value[0]) || (name.endsWith('_MATRIX') && value.length === 16)) {
    const matrix = make('span.matrix.number', value.flat().map((cell) => make('span', rounded(cell))));
    matrix.style.gridTemplateRows = `repeat(${value[0].length ?? 4}, auto)`;
    return matrix;
  }
  const isColour = /COLOR(_CLEAR_VALUE)?$|AMBIENT|DIFFUSE|SPECULAR|EMISSION/.test(name) && value.length === 4;
  const text = value.map(rounded).join(', ');
  return make(typeof value[0] === 'number' ? 'span.number' : 'span', isColour && swatch(value.map((it) => it * 255)), text);
}

/** @param {Pair[]} list @param {boolean} [showsOld] @returns {HTMLElement[]} */
export function renderPairs(list, showsOld = false) {
  return list.flatMap(({ owner, name, value, old, isChanged }, at) => {
    const was = showsOld && old !== undefined && make('del', valueOf(name, old));
    const row = make(isChanged ? 'div.pair.changed' : 'div.pair', make('span', name), make('span', was, valueOf(name, value)));
    if (isChanged && old !== undefined) row.title = `It was ${JSON.stringify(old)}`;
    return owner && owner !== list[at - 1]?.owner ? [make('div.owner', owner), row] : [row];
  });
}

/** @param {string} key @param {any[]} title @param {() => HTMLElement[]} fill @param {boolean} isForced @returns {HTMLElement} */
function section(key, title, fill, isForced) {
  const summary = make('summary', title);
  const details = Object.assign(make('details', summary), { id: `state-${key}`, open: isForced || open.has(key) });
  const refill = () => details.replaceChildren(summary, ...(details.open ? fill() : []));
  summary.onclick = (/** @type {any} */ event) => {
    if (event.target.closest('a')) return;
    event.preventDefault();
    details.open = !details.open;
    open[details.open ? 'add' : 'delete'](key);
    refill();
  };
  refill();
  return details;
}

/** @param {View} view @returns {HTMLElement[]} */
export function renderState({ state, before, since }) {
  if (!state.parameters) return [make('p.empty', 'No context is current.')];
  const words = byId('filter').value.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (/** @type {Pair} */ { owner, name }) => words.every((word) => `${owner} ${name}`.toLowerCase().includes(word));
  const compares = !!before?.parameters;
  const [changes, sections] = [/** @type {Pair[]} */ ([]), /** @type {HTMLElement[]} */ ([])];
  for (const [key, title] of Object.entries(SECTIONS)) {
    const all = pairs(state[key], before?.[key], compares).filter(matches);
    const [present, changed] = [all.filter((pair) => pair.value !== undefined), all.filter((pair) => pair.isChanged)];
    changes.push(...changed.map((pair) => ({ ...pair, owner: key === 'parameters' ? '' : [title, pair.owner].filter(Boolean).join(' › ') })));
    const note = changed.length > 0 && make('span.dim', ` ${counted(changed.length, 'change')}`);
    if (present.length) sections.push(section(key, [title, note], () => renderPairs(present), words.length > 0));
  }
  const switches = Object.keys(state.parameters).filter((name) => state.parameters[name] === true);
  const fillSwitches = () => [make('div.switches', switches.map((name) => make('span', name)))];
  if (!words.length) sections.unshift(section('on', ['Switched on'], fillSwitches, false));
  const title = [changes.length ? 'Changed since ' : 'Nothing changed since ', link('', since ?? 0, `call ${since}`)];
  return compares ? [section('changed', title, () => renderPairs(changes, true), false), ...sections] : sections;
}
