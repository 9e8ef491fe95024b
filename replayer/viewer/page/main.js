// Follows the address, which names the selection, and takes the keys.

import { neighbour, showCall, showStart } from './calls.js';
import { TABS, ask, byId, callText, choose, chosen, counted, link, make } from './common.js';
import { findingsAt, loadFindings } from './findings.js';
import { setFrameCount, showFrame } from './frames.js';
import { renderShaders, renderTextures, renderVertices } from './objects.js';
import { coversNothing, showMarker, showPicture } from './picture.js';
import { renderPixel } from './pixel.js';
import { renderState } from './state.js';

/** @typedef {import('./common.js').Row} Row */
/** @typedef {import('./common.js').View} View */

/** While a replay works, selections wait so long for it, and only the last of them is asked for. */
const PATIENCE_MS = 1500;
const POLL_MS = 300;

const [panel, remarks] = [byId('panel'), byId('remarks')];
/** @type {?{row: Row, view: View}} */
let shown = null;
let [turn, panelTurn] = [0, 0];
/** @type {Promise<unknown>} */
let replaying = Promise.resolve();
/** @type {Promise<unknown>} */
let stepping = Promise.resolve();

/** @param {number} milliseconds @returns {Promise<void>} */
const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/** @param {HTMLElement[] | Promise<HTMLElement[]>} parts @returns {Promise<void>} */
async function fillPanel(parts) {
  const own = ++panelTurn;
  const slow = setTimeout(() => own === panelTurn && panel.replaceChildren(make('p.empty', 'Replaying…')), 300);
  const filled = await Promise.resolve(parts).catch((error) => [make('p.empty.error', error.message)]);
  clearTimeout(slow);
  if (own === panelTurn) panel.replaceChildren(...filled);
}

/** @returns {Promise<void>} */
function showPanel() {
  if (!shown) return fillPanel([]);
  const [{ row, view }, { tab, pixel }] = [shown, chosen()];
  showMarker(pixel);
  if (panel.dataset.tab !== tab) Object.assign(panel, { scrollTop: 0, scrollLeft: 0 }).dataset.tab = tab;
  if (tab === 'textures') return fillPanel(renderTextures(row.number));
  if (tab === 'vertices') return fillPanel(renderVertices(row.number, fillPanel));
  if (tab === 'pixel') return fillPanel(renderPixel(row, view, pixel));
  return fillPanel(tab === 'shaders' ? renderShaders(view) : renderState(view));
}

/** @returns {void} */
function showRemarks() {
  if (!shown) return;
  const { row, view: { state: { call } } } = shown;
  const isDeferred = call.state_after > row.number;
  remarks.replaceChildren(...[
    ...findingsAt(row.number).map(({ severity, message }) => make(severity === 'error' ? 'div.error' : 'div.warning', message)),
    call.error && make('div.error', `GL raised ${call.error}.`),
    call.not_made && make('div.error', `The call was not made: ${call.not_made}.`),
    coversNothing() && make('div.warning', 'It shows in no pixel.'),
    isDeferred && make('div.dim', 'GL tells nothing here, so this is as after ', link('', call.state_after, `call ${call.state_after}`), '.'),
  ].filter(Boolean));
}

/** @param {number} call @param {() => boolean} isCurrent @returns {Promise<void>} */
async function showSelection(call, isCurrent) {
  /** @type {Row} */
  const row = await ask('call', { call });
  if (!isCurrent()) return;
  const groups = row.groups.map((group) => [' › ', link('', group.call, group.label)]).flat();
  byId('place').replaceChildren(make('span', make('b', `Call ${call}`), make('span.dim', ` in frame ${row.frame}`), groups));
  byId('call-text').replaceChildren(make('span', callText(row.text)));
  showFrame(row.frame);
  const listed = showCall(row);
  await Promise.race([replaying, sleep(PATIENCE_MS)]);
  if (!isCurrent()) return;
  const asked = ask('view', { call });
  replaying = asked.catch(() => {});
  /** @type {View} */
  const view = await asked;
  if (!isCurrent()) return;
  shown = { row, view };
  await Promise.all([listed, showPicture(call, view)]);
  showRemarks();
}

/** @returns {Promise<void>} */
async function follow() {
  const [{ call, tab }, own] = [chosen(), ++turn];
  if (call === null) return;
  for (const button of byId('tabs').children) button.ariaSelected = String(button.dataset.tab === tab);
  byId('state-bar').hidden = tab !== 'state';
  document.body.ariaBusy = 'true';
  try {
    if (shown?.row.number !== call) {
      shown = null;
      await showSelection(call, () => own === turn);
    }
  } catch (error) {
    if (own !== turn) return;
    shown = null;
    remarks.replaceChildren(make('div.error', /** @type {Error} */ (error).message));
    await showPicture(call, null);
  }
  if (own === turn) await showPanel();
  if (own === turn) document.body.ariaBusy = 'false';
}

/** Steps are taken in order, however fast the keys come. @param {(call: number) => Promise<?number>} find */
function step(find) {
  const take = async () => {
    const call = await find(chosen().call ?? 0);
    if (call !== null) choose({ call }, true);
  };
  stepping = stepping.then(take).catch((error) => remarks.replaceChildren(make('div.error', error.message)));
}

/** @param {boolean} back */
const stepDraw = (back) => step((call) => ask('draw', { from: back ? call : call + 1, back }));

/** To the end of this frame or the next, or of the one before. @param {boolean} back */
const stepFrame = (back) =>
  step(async (call) => {
    const { frame, kind } = await ask('call', { call });
    const from = back ? frame - 1 : frame + Number(kind === 'ends-frame');
    return from < 0 ? null : ((await ask('frames', { from, count: 1 }))[0]?.last ?? null);
  });

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowRight: () => stepDraw(false),
  ArrowLeft: () => stepDraw(true),
  ArrowDown: () => step((call) => neighbour(call, false)),
  ArrowUp: () => step((call) => neighbour(call, true)),
  ']': () => stepFrame(false),
  '[': () => stepFrame(true),
  PageDown: () => stepFrame(false),
  PageUp: () => stepFrame(true),
  '/': () => byId('search').select(),
  h: () => byId('highlight').click(),
  ...Object.fromEntries(TABS.map((tab, at) => [at + 1, () => choose({ tab }, true)])),
};

/** The counts grow while the server reads the trace. @returns {Promise<void>} */
async function followIndex() {
  for (let isWhole = false; !isWhole; await sleep(POLL_MS)) {
    const { name, program, calls, frames, note, is_whole } = await ask('trace');
    isWhole = is_whole;
    [document.title, byId('name').textContent, byId('note').textContent] = [`${name} · cgltrace`, name, note];
    const totals = [program?.split('/').at(-1), counted(calls, 'call'), counted(frames, 'frame') + (isWhole ? '' : ' so far')];
    byId('totals').textContent = totals.filter(Boolean).join(' · ');
    setFrameCount(frames, isWhole);
  }
}

addEventListener('hashchange', follow);
addEventListener('keydown', (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.key === 'Escape') target.blur();
  if (event.ctrlKey || event.metaKey || event.altKey || target.matches('[type=search], [type=range], select')) return;
  if (!Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
});
byId('previous-draw').onclick = () => stepDraw(true);
byId('next-draw').onclick = () => stepDraw(false);
byId('tabs').onclick = (/** @type {any} */ { target }) => target.dataset.tab && choose({ tab: target.dataset.tab }, true);
byId('filter').oninput = showPanel;

followIndex();
if (chosen().call === null) {
  await showStart();
  const call = await ask('draw', { from: 0 });
  if (chosen().call === null) choose({ call: call ?? 0 }, true);
} else {
  await follow();
}
await loadFindings();
showRemarks();
