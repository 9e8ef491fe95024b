// Textures, shaders and vertices.

import { ask, coloured, make, rounded } from './common.js';
import { pairs, renderPairs } from './state.js';

/** @typedef {import('./common.js').Picture} Picture */
/** @typedef {import('./common.js').State} State */
/** @typedef {import('./common.js').View} View */

const GLSL = /(?<comment>\/\/.*|\/\*[^]*?\*\/)|(?<keyword>^[ \t]*#\w+|\b(?:attribute|varying|uniform|in|out|inout|const|layout|struct|precision|flat|if|else|for|while|return|discard|void|bool|u?int|float|double|[biud]?vec\d|d?mat\d(?:x\d)?|[iu]?sampler\w+)\b)|(?<number>\b\d[\w.]*)/gm;
const VERTICES_A_PAGE = 200;

/** @param {Picture} picture @param {(string | false)[]} lines @returns {HTMLElement} */
function figure({ name, file, width, height, range }, lines) {
  const image = Object.assign(make('img'), { src: file, alt: name });
  const facts = [`${width} × ${height}`, ...lines, range && `dark to light: ${range.map(rounded).join(' to ')}`];
  const caption = make('figcaption', make('b', name.replaceAll('-', ' ')), facts.filter(Boolean).map((line) => make('span', line)));
  const element = make('figure', image, caption);
  image.onclick = () => element.classList.toggle('large');
  return element;
}

/** @param {State} owners @returns {[string, State][]} The images' owners two levels down, each with its name. */
const imaged = (owners) =>
  Object.entries(owners ?? {}).flatMap(([outer, owner]) =>
    Object.entries(owner).filter(([, it]) => it?.images).map(([inner, it]) => /** @type {[string, State]} */ ([`${outer} ${inner}`, it])));

/** @param {number} call @returns {Promise<HTMLElement[]>} */
export async function renderTextures(call) {
  const state = await ask('images', { call });
  const textures = imaged(state.textures).flatMap(([place, it]) => {
    const lines = [`texture ${it.name}, ${it.GL_TEXTURE_INTERNAL_FORMAT}`, `levels: ${Object.keys(it.levels).length}`, it.GL_TEXTURE_MIN_FILTER, it.GL_TEXTURE_WRAP_S];
    const figures = it.images.map((/** @type {Picture} */ image) => figure(image, lines));
    return figures.length ? figures : [make('p.dim', `${place}: texture ${it.name} has no image that can be read.`)];
  });
  const attachments = imaged(state.framebuffers).flatMap(([, it]) => {
    const kind = it.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE === 'GL_TEXTURE' ? 'texture' : 'renderbuffer';
    return figure(it.images[0], [it.format && `${kind} ${it.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME}, ${it.format}`, it.samples > 0 && `${it.samples} samples`]);
  });
  return [make('h2', 'Bound textures'), ...(textures.length ? textures : [make('p.dim', 'None.')]), make('h2', 'Attachments'), ...attachments];
}

/** @param {string} source @returns {HTMLElement} */
function listing(source) {
  const element = make('pre', make('span.line'));
  for (const part of coloured(source.trimEnd(), GLSL)) {
    const [text, classes] = part instanceof HTMLElement ? [part.textContent, part.className] : [String(part), ''];
    text.split('\n').forEach((line, at) => element.append(...(at ? ['\n', make('span.line')] : []), make(`span.${classes}`, line)));
  }
  return element;
}

/** @param {View} view @returns {HTMLElement[]} */
export function renderShaders({ state, before }) {
  const programs = Object.entries(state.programs ?? {}).flatMap(([place, program]) => {
    const old = before?.programs?.[place];
    const uniforms = pairs(program.uniforms, old?.name === program.name ? old.uniforms : null, old?.name === program.name);
    return [
      make('h2', `Program ${program.name} `, program.GL_LINK_STATUS === false ? make('span.error', 'is not linked') : make('span.dim', 'uniforms')),
      ...(uniforms.length ? renderPairs(uniforms) : [make('p.dim', 'None.')]),
      program.log && make('pre.warning', program.log),
      ...program.shaders.flatMap((/** @type {State} */ shader) => [
        make('h2', `${shader.GL_SHADER_TYPE} `, shader.GL_COMPILE_STATUS === false ? make('span.error', 'did not compile') : make('span.dim', shader.name)),
        shader.log && make('pre.warning', shader.log),
        listing(shader.source),
      ]),
    ];
  });
  return programs.length ? programs.filter(Boolean) : [make('p.empty', 'No program is in use.')];
}

/** @param {number} call @param {(parts: Promise<HTMLElement[]>) => void} show Shows another page.
 * @param {number} [from] @returns {Promise<HTMLElement[]>} */
export async function renderVertices(call, show, from = 0) {
  /** @type {?{columns: string[][], rows: ?number[][][], total: number}} */
  const table = await ask('vertices', { call, from });
  if (!table?.rows?.length) return [make('p.empty', 'This call draws no vertices that can be listed.')];
  const { columns, rows, total } = table;
  const widths = columns.map((_, at) => Math.max(1, ...rows.map((row) => row[at]?.length ?? 0)));
  const head = columns.map(([name, kind], at) => Object.assign(make('th', name, make('small', kind)), { colSpan: widths[at] }));
  const cells = (/** @type {number[][]} */ row) =>
    widths.flatMap((width, at) => Array.from({ length: width }, (_, part) => make(part ? 'td' : 'td.first', rounded(row[at]?.[part] ?? ''))));
  const body = rows.map((row, at) => make('tr', make('td.dim', from + at), cells(row)));
  const turn = (/** @type {string} */ label, /** @type {number} */ to) =>
    Object.assign(make('button', label), { disabled: to < 0 || to >= total, onclick: () => show(renderVertices(call, show, to)) });
  const range = make('span.dim', `${from} to ${from + rows.length - 1} of ${total.toLocaleString('en')} vertices`);
  const bar = make('div.bar', turn('Earlier', from - VERTICES_A_PAGE), turn('Later', from + VERTICES_A_PAGE), range);
  return [bar, make('table', make('thead', make('tr', make('th'), head)), make('tbody', body))];
}
