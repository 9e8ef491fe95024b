// The strip: as many frames as fit, from anywhere in the trace.

import { ask, byId, counted, link, make } from './common.js';

const ITEM_WIDTH = 94;
const MOST_THUMBNAILS = 2000;
const BLANK = 'data:image/svg+xml,%3Csvg xmlns="http://www.w3.org/2000/svg"/%3E';

const [list, scrub] = [byId('frames'), byId('scrub')];
/** By the call that ends the frame. @type {Map<number, string>} */
const thumbnails = new Map();
let [first, current, total, isFetching] = [0, 0, 0, false];

/** @returns {number} */
const room = () => Math.max(1, Math.floor(list.clientWidth / ITEM_WIDTH));

/** One at a time and in order, which is what a replay is quickest at. @returns {Promise<void>} */
async function fetchThumbnails() {
  if (isFetching) return;
  isFetching = true;
  for (let image; (image = list.querySelector('img[data-call]')); ) {
    const call = Number(image.dataset.call);
    if (!thumbnails.has(call)) {
      if (thumbnails.size > MOST_THUMBNAILS) thumbnails.clear();
      thumbnails.set(call, await ask('thumbnail', { call }).then((picture) => picture.file, () => BLANK));
    }
    image.src = thumbnails.get(call);
    delete image.dataset.call;
  }
  isFetching = false;
}

/** @param {{number: number, last: number, draws: number}} frame @returns {HTMLElement} */
function item({ number, last, draws }) {
  const image = Object.assign(make('img'), { alt: '', src: thumbnails.get(last) ?? BLANK });
  image.dataset.call = last;
  const element = link('', last, image, make('span', make('b', number), ` · ${counted(draws, 'draw')}`));
  element.dataset.frame = String(number);
  return element;
}

/** @returns {void} */
function mark() {
  for (const element of list.children) element.ariaCurrent = Number(element.dataset.frame) === current ? 'true' : null;
}

/** @param {number} from @returns {Promise<void>} */
async function show(from) {
  const most = Math.max(0, total - room());
  const wanted = (first = Math.max(0, Math.min(from, most)));
  Object.assign(scrub, { max: most, value: first }).style.visibility = most ? '' : 'hidden';
  const frames = total ? await ask('frames', { from: first, count: room() + 1 }) : [];
  if (wanted !== first) return;
  list.replaceChildren(...frames.map(item));
  mark();
  fetchThumbnails();
}

/** @param {number} frames @param {boolean} isWhole */
export function setFrameCount(frames, isWhole) {
  total = frames;
  byId('strip').hidden = isWhole && !frames;
  show(current < first || current >= first + room() ? current - 1 : first);
}

/** @param {number} frame */
export function showFrame(frame) {
  if (frame === current) return;
  current = frame;
  if (frame < first || frame >= first + room()) show(frame < first ? frame - room() + 2 : frame - 1);
  mark();
}

scrub.oninput = () => show(Number(scrub.value));
scrub.onchange = () => scrub.blur();
list.onwheel = (/** @type {WheelEvent} */ event) => show(first + Math.sign(event.deltaX || event.deltaY));
addEventListener('resize', () => show(first));
