// The rules that apply at a node, and a preview of each with its verdicts.

import { mutate } from '../api.js';
import { Diagram } from '../diagram.js';
import { h } from '../dom.js';
import { badge, button, dialog, effectFields, effectTable, empty, loaded, notify, quiet, row } from '../parts.js';
import { count, lower } from '../words.js';

/** @typedef {import('./draft.js').Draft} Draft */
/** @typedef {import('./heading.js').Version} Version */
/** @typedef {import('../main.js').Visit} Visit */
/** @typedef {{ rule?: string, at?: string, with?: string[], strategy?: string }} Rewrite */
/** @typedef {{ semantics: string, outcome: string, reason: string, values: import('../parts.js').Effect[] }} Verdict */

/** @param {Draft} draft @param {Rewrite} rewrite @param {Version} version @param {Visit} visit */
function preview(draft, rewrite, version, { signal, go }) {
  const what = rewrite.rule ? `rule: ${rewrite.rule}, at: ${JSON.stringify(rewrite.at)}, with: ${JSON.stringify(rewrite.with)}` : `strategy: ${rewrite.strategy}`;
  const name = lower(rewrite.rule ?? rewrite.strategy ?? '');
  const box = dialog(`Preview: ${name}`, loaded(signal, async () => {
    /** @type {{ previewRewrite: { result: { source: string, picture: { svg: string } }, applications: object[], verdicts: Verdict[] } }} */
    const { previewRewrite: { result, applications, verdicts } } = await draft.ask(`previewRewrite(input: {${what}, allowChange: true}) {
      result { source picture { svg } } applications { rule } verdicts { semantics outcome reason values { ${effectFields} } } }`);
    if (applications.length === 0) return empty('There is nothing for this to change.');
    const stores = !draft.dirty && draft.base.ref === version.component.head.ref && version.component.library.role !== 'READER';
    const apply = async () => {
      if (stores) {
        const input = { ...rewrite, ref: draft.base.ref, allowChange: true, message: `Rewrite: ${name}` };
        notify(`Committed ${(await mutate('rewrite', 'RewriteInput', input, 'version { ref }')).version.ref}.`);
        return go(`#/model/${draft.component}`);
      }
      draft.setText(result.source);
      box.close();
      return draft.read();
    };
    return [
      verdicts.map(({ semantics, outcome, reason }) => h('p', {}, badge(`${lower(semantics)}: ${lower(outcome)}`, outcome === 'KEPT' ? 'good' : 'hot'), ' ', reason)),
      h('div', { class: 'halves' }, new Diagram().show(result.picture.svg), effectTable(verdicts.flatMap(({ values }) => values))),
      draft.instances.length > 0 && h('p', { class: 'warning' }, `A rewrite expands the parts in the text${stores ? '' : ', which can then no longer be upgraded'}.`),
      row(button(stores ? 'Apply and commit' : 'Apply to the text', apply, { class: 'primary' }), quiet(count(applications.length, 'step'))),
    ];
  }).element);
}

/** @param {Draft} draft @param {string} name @param {Version} version @param {Visit} visit */
export const rules = (draft, name, version, visit) => [h('h3', {}, 'Rewrite'), loaded(visit.signal, async (signal) => {
  /** @type {{ matches: { nodes: { rule: string, at: string, with: string[], keeps: string[] }[] } }} */
  const { matches } = await draft.ask(`matches(at: ${JSON.stringify(`.${name}`)}, first: 30) { nodes { rule at with keeps } }`, signal);
  return matches.nodes.length === 0 ? quiet('No rule applies here.') : matches.nodes.map(({ keeps, ...match }) => row(
    button(lower(match.rule), () => preview(draft, match, version, visit), { title: match.with.join(', ') }),
    badge(keeps.length === 2 ? 'keeps every result' : `keeps ${keeps.map(lower).join() || 'no result'}${keeps.length > 0 ? ' only' : ''}`, keeps.length === 2 ? 'good' : 'hot')));
}).element];

/** @param {Draft} draft @param {Version} version @param {Visit} visit */
export const strategies = (draft, version, visit) =>
  row([['SIMPLIFY', 'Simplify'], ['SHARE', 'Share'], ['TO_TREE', 'Unshare']].map(([strategy, text]) => button(text, () => preview(draft, { strategy }, version, visit))));
