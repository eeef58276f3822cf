// What a version uses and what uses it, and upgrading it.

import { ask, mutate, pageInfo } from '../api.js';
import { h } from '../dom.js';
import { heading, openVersion } from '../model/heading.js';
import { button, card, effectFields, effectTable, empty, loaded, modelLink, notify, paged, row, table, warnings } from '../parts.js';
import { count } from '../words.js';
import { diffAddress } from './history.js';

/**
 * @typedef {object} Rebuild
 * @property {{ ref: string }} from
 * @property {{ before: string, after: string }[]} uses
 * @property {{ message: string } | null} problem
 * @property {import('../parts.js').Effect[]} effects
 */

/** @param {import('../main.js').Visit} visit */
export async function reuseView({ name, signal, go }) {
  const version = await openVersion(name, signal);
  /** @param {string} fields */
  const read = (fields) => ask(`query ($ref: String!) { version(ref: $ref) { ${fields} } }`, { ref: version.ref }, signal);
  const upgrade = async () => {
    const { rebuilt } = await mutate('upgrade', 'UpgradeInput', { ref: version.ref, message: 'Upgrade' }, 'rebuilt { ref }');
    notify(`Upgraded: ${count(rebuilt.length, 'new version')}.`);
    go(`#/model/${version.component.name}`);
  };
  const preview = loaded(signal, async () => {
    /** @type {Rebuild[]} */
    const rebuilds = version.outdated.length === 0 ? [] :
      (await read(`previewUpgrade { from { ref } uses { before after } problem { message } effects { ${effectFields} } }`)).previewUpgrade;
    if (rebuilds.length === 0) return empty('Everything that this uses is up to date.');
    return [rebuilds.map(({ from, uses, problem, effects }) => [
      h('b', {}, from.ref), uses.map(({ before, after }) => h('p', {}, `${before} becomes ${after}. `,
        !rebuilds.some((other) => other.from.ref === before) && h('a', { href: diffAddress(before, after) }, 'See what changed'))),
      problem ? warnings([problem]) : effectTable(effects),
    ]), row(button('Upgrade', upgrade, { class: 'primary', disabled: version.component.library.role === 'READER' || rebuilds.some(({ problem }) => problem) }))];
  });
  const list = (/** @type {string} */ none) => (/** @type {{ ref: string, message: string }[]} */ all) =>
    table(['Version', 'Message'], all.map(({ ref, message }) => [modelLink(ref), message]), none);
  const uses = loaded(signal, async () => list('It uses no other component.')((await read('uses { ref message }')).uses));
  const usedBy = paged(signal, async (after) => (await read(`usedBy(after: ${JSON.stringify(after)}) { nodes { ref message } ${pageInfo} }`)).usedBy,
    list('Nothing that you can read uses this version.'));
  return [heading(version, 'reuse'), h('div', { class: 'page' }, card('Upgrade', preview.element),
    h('div', { class: 'halves' }, card('Uses', uses.element), card('Used by', usedBy.element)))];
}
