// The history of a pixel.

import { ask, briefText, link, make, rounded, swatch } from './common.js';

/** @typedef {{call: number, text: string, outcome: string, rejected_by: ?string, before: ?number[], after: ?number[],
 *   depth_before: ?number, depth_after: ?number, stencil_before: ?number, stencil_after: ?number}} Event */

/** The last history, and what it is of. It holds for every call of its frame that draws into its image. */
let last = { key: '', history: /** @type {any} */ (null) };

/** @param {?number[]} values @param {number} scale @returns {?HTMLElement} */
const colour = (values, scale) => values && make('span', swatch(values.map((it) => it * scale)), values.map(rounded).join(' '));

/** @param {Event} event @param {number} selected @param {number} scale @returns {HTMLElement} */
function render(event, selected, scale) {
  const outcome = {
    changed: [colour(event.before, scale), event.before && ' → ', colour(event.after, scale)],
    same: [colour(event.after, scale), make('span.dim', ' as before')],
    rejected: [make('span.error', `rejected by ${event.rejected_by}`)],
  }[event.outcome];
  const changes = [['depth', event.depth_before, event.depth_after], ['stencil', event.stencil_before, event.stencil_after]]
    .filter(([, before, after]) => before !== after)
    .map(([name, before, after]) => make('div.dim', `${name} ${before} → ${after}`));
  const title = make('div', make('span.dim', `${event.call} `), briefText(event.text));
  return Object.assign(link(`event.${event.outcome}`, event.call, title, make('div', outcome), changes), { ariaCurrent: event.call === selected ? 'true' : null });
}

/** @param {import('./common.js').Row} row @param {import('./common.js').View} view @param {?number[]} pixel
 * @returns {Promise<HTMLElement[]>} */
export async function renderPixel({ number, frame }, { view, state }, pixel) {
  if (!pixel || !view.picture) return [make('p.empty', 'Click a pixel of the picture for its history.')];
  const [[x, y], key] = [pixel, JSON.stringify([frame, pixel, view.picture.name, state.cgl.context?.handle])];
  if (key !== last.key) last = { key, history: await ask('pixel', { call: number, x, y }) };
  const { image, calls, unlisted, is_8_bit: isBytes } = last.history;
  return [
    make('h2', `Pixel ${x},${y} `, make('span.dim', `of ${image} in frame ${frame}`)),
    ...(calls.length ? calls.map((/** @type {Event} */ event) => render(event, number, isBytes ? 1 : 255)) : [make('p.empty', 'No call of this frame covers it.')]),
    ...(unlisted ? [make('p.dim', `${unlisted} more calls are not listed.`)] : []),
  ];
}
