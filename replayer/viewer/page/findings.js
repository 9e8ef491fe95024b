// The findings of diagnose, each a link to its call.

import { flagCall } from './calls.js';
import { ask, byId, counted, link, make } from './common.js';

/** @typedef {{call: number, name: string, rule: string, severity: string, count: number, message: string,
 *   cure?: string, file?: string, line?: number, consequences?: Finding[]}} Finding */

/** @type {Finding[]} */
let all = [];

/** @param {Finding} finding @param {string} classes @returns {HTMLElement} */
function render({ call, name, rule, severity, count, message, cure, file, line }, classes) {
  const where = [`call ${call}`, name, count > 1 && counted(count, 'time'), file && `${file}:${line}`].filter(Boolean);
  const title = make('span', make(severity === 'error' ? 'b.error' : 'b.warning', `● ${rule} `), make('span.dim', where.join(' · ')));
  return link(classes, call, title, make('span', message), cure && make('span.dim', cure));
}

/** @param {number} call @returns {Finding[]} */
export const findingsAt = (call) => all.filter((finding) => finding.call === call);

/** @returns {Promise<void>} */
export async function loadFindings() {
  const { findings, failure } = await ask('findings').catch((error) => ({ findings: [], failure: error.message }));
  all = findings.flatMap((/** @type {Finding} */ cause) => [cause, ...(cause.consequences ?? [])]);
  all.forEach(({ call, severity }) => flagCall(call, severity));
  const items = all.map((finding) => render(finding, findings.includes(finding) ? 'finding' : 'finding.consequence'));
  byId('findings-list').replaceChildren(...items, ...(failure ? [make('p.finding.error', failure)] : []));
  byId('findings-count').textContent = findings.length || (failure ? 'are not known' : 'none');
}
