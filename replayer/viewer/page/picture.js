// The framebuffer, with the selected draw highlighted.

import { ask, byId, choose, make, swatch } from './common.js';

/** @typedef {import('./common.js').Picture} Picture */
/** @typedef {import('./common.js').View} View */

const OUTLINE = [255, 45, 200];
const DIMMING = 0.4;

const [stage, sheet, canvas, marker] = ['stage', 'sheet', 'picture', 'marker'].map(byId);
const [plane, zoom, highlight, readout] = ['plane', 'zoom', 'highlight', 'readout'].map(byId);
/** @type {{call: number, view: ?View, pixels: ?ImageData, mask: ?ImageData, label: string}} */
let shown = { call: 0, view: null, pixels: null, mask: null, label: '' };

/** @param {?Picture} picture @returns {Promise<?ImageData>} */
async function decode(picture) {
  if (!picture) return null;
  const image = Object.assign(new Image(), { src: picture.file });
  await image.decode();
  const context = new OffscreenCanvas(picture.width, picture.height).getContext('2d', { willReadFrequently: true });
  context?.drawImage(image, 0, 0);
  return context?.getImageData(0, 0, picture.width, picture.height) ?? null;
}

/** Dims what lies outside the mask, and draws a line just around it.
 * @param {ImageData} pixels @param {ImageData} mask @returns {ImageData} */
function highlighted({ data, width, height }, mask) {
  const [result, covers] = [new Uint8ClampedArray(data), new Uint32Array(mask.data.buffer)];
  for (let at = 0; at < covers.length; at++) {
    if (covers[at]) continue;
    const x = at % width;
    const isEdge = (x > 0 && covers[at - 1]) || (x < width - 1 && covers[at + 1]) || covers[at - width] || covers[at + width];
    for (let channel = 0; channel < 3; channel++) result[4 * at + channel] = isEdge ? OUTLINE[channel] : data[4 * at + channel] * DIMMING;
  }
  return new ImageData(result, width, height);
}

/** @returns {void} */
function fit() {
  const most = Math.min((stage.offsetWidth - 26) / canvas.width, (stage.offsetHeight - 26) / canvas.height);
  const scale = Number(zoom.value) || (most >= 2 ? Math.floor(most) : most);
  Object.assign(sheet.style, { width: `${canvas.width * scale}px`, height: `${canvas.height * scale}px` });
  Object.assign(marker.style, { width: `${scale}px`, height: `${scale}px` });
  canvas.classList.toggle('enlarged', scale >= 2);
}

/** @returns {void} */
function paint() {
  const { pixels, mask, label } = shown;
  [sheet.hidden, byId('no-picture').hidden, readout.textContent] = [!pixels, !!pixels || !shown.view, label];
  if (!pixels) return;
  Object.assign(canvas, { width: pixels.width, height: pixels.height });
  const isMarked = highlight.checked && mask?.data.length === pixels.data.length && mask.data.includes(255);
  canvas.getContext('2d').putImageData(isMarked ? highlighted(pixels, mask) : pixels, 0, 0);
  fit();
}

/** @param {number} call @param {?View} view @returns {Promise<void>} */
export async function showPicture(call, view) {
  const attachments = view?.state.framebuffers?.GL_DRAW_FRAMEBUFFER ?? {};
  const others = Object.keys(attachments).filter((name) => /^GL_(DEPTH|STENCIL|COLOR_ATTACHMENT[1-9])/.test(name));
  const wanted = others.find((name) => name.split('_')[1] === plane.value.split('_')[1] && (name === plane.value || !name.includes('COLOR'))) ?? '';
  plane.replaceChildren(new Option(view?.view.picture?.name ?? 'no image', ''), ...others.map((name) => new Option(name, name)));
  plane.value = wanted;
  const own = (shown = { ...shown, call, view });
  const other = wanted && (await ask('images', { call })).framebuffers.GL_DRAW_FRAMEBUFFER[wanted].images?.[0];
  const picture = other || view?.view.picture || null;
  const [pixels, mask] = await Promise.all([decode(picture), decode(view?.view.highlight ?? null)]);
  if (own !== shown) return;
  Object.assign(own, { pixels, mask, label: picture ? `${picture.width} × ${picture.height}` : '' });
  paint();
}

/** Whether the draw that is shown has no pixel at all. @returns {boolean} */
export const coversNothing = () => !!shown.mask && !shown.mask.data.includes(255);

/** @param {?number[]} pixel */
export function showMarker(pixel) {
  marker.hidden = !pixel || pixel[0] >= canvas.width || pixel[1] >= canvas.height;
  if (!pixel) return;
  Object.assign(marker.style, { left: `${((pixel[0] + 0.5) * 100) / canvas.width}%`, top: `${((pixel[1] + 0.5) * 100) / canvas.height}%` });
}

/** @param {MouseEvent} event @returns {number[]} */
function pixelAt({ clientX, clientY }) {
  const box = canvas.getBoundingClientRect();
  const within = (/** @type {number} */ share, /** @type {number} */ side) => Math.max(0, Math.min(side - 1, Math.floor(share * side)));
  return [within((clientX - box.left) / box.width, canvas.width), within((clientY - box.top) / box.height, canvas.height)];
}

canvas.onclick = (/** @type {MouseEvent} */ event) => choose({ tab: 'pixel', pixel: pixelAt(event) });
canvas.onmousemove = (/** @type {MouseEvent} */ event) => {
  const [x, y] = pixelAt(event);
  const colour = [...(shown.pixels?.data.subarray(4 * (y * canvas.width + x)).subarray(0, 3) ?? [])];
  readout.replaceChildren(make('span', `${x},${y} `, swatch(colour), colour.join(' ')));
};
canvas.onmouseleave = () => (readout.textContent = shown.label);
highlight.onchange = paint;
zoom.onchange = () => {
  zoom.blur();
  fit();
  (marker.hidden ? sheet : marker).scrollIntoView({ block: 'center', inline: 'center' });
};
plane.onchange = () => {
  plane.blur();
  showPicture(shown.call, shown.view);
};
addEventListener('resize', fit);
