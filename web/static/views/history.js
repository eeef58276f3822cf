// A component's versions, and what differs between two.

import { ask, everyPage, follow, mutate, pageInfo } from '../api.js';
import { Diagram } from '../diagram.js';
import { h } from '../dom.js';
import { heading, openVersion } from '../model/heading.js';
import { badge, button, card, effectFields, effectTable, field, form, modelLink, paged, quiet, row, table } from '../parts.js';
import { libraryOf, number, when } from '../words.js';

/** @typedef {{ ref: string, number: number, message: string, author: string, created: string, tags: string[], parents: { ref: string }[] }} Entry */
/** @typedef {import('../model/draft.js').ModelNode} ModelNode */

/** @param {string} from @param {string} to */
export const diffAddress = (from, to) => `#/diff/${to}?${new URLSearchParams({ from })}`;

/** @param {import('../main.js').Visit} visit */
export async function historyView({ name, signal, go }) {
  const version = await openVersion(name, signal);
  const { component } = version;
  const revert = (/** @type {string} */ to) => mutate('revert', 'RevertInput', { to, parent: component.head.ref }, 'ref').then(() => go(`#/model/${component.name}`));
  const list = paged(signal, async (after) => (await ask(`query ($name: String!, $after: String) { component(name: $name) {
    versions(after: $after) { nodes { ref number message author created tags parents { ref } } ${pageInfo} } } }`, { name: component.name, after })).versions,
  (/** @type {Entry[]} */ all) => table(['Version', 'Message', 'By', '', ''], all.map((v) => [
    row(modelLink(v.ref), v.tags.map((tag) => badge(tag))), v.message, [v.author, quiet(when(v.created))],
    v.parents.length > 0 && h('a', { href: diffAddress(v.parents[0].ref, v.ref) }, 'Changes'),
    component.library.role !== 'READER' && v.ref !== component.head.ref && button('Go back to this', () => revert(v.ref)),
  ]), 'There are no versions.'));
  follow(libraryOf(name), component.library.latestEvent, signal, ({ subject }) => subject.startsWith(`${component.name}@`) && go());
  const [from, to] = [h('input', { required: true, value: `${component.name}@1` }), h('input', { required: true, value: version.ref })];
  return [heading(version, 'history'), h('div', { class: 'page' }, card(null, list.element),
    card('Compare any two', form('Compare', () => go(diffAddress(from.value, to.value)), field('From', from), field('To', to))))];
}

/** @param {ModelNode | null} node @param {string[]} fields */
function describe(node, fields) {
  if (!node) return '–';
  const parts = /** @type {Record<string, string>} */ ({
    name: node.name, label: node.label, gate: `${node.kind.toLowerCase()} ${node.threshold ?? ''}`,
    children: node.children.map(({ name }) => name).join(', '), values: node.values.map((v) => `${v.attribute} ${number(v.value)}`).join(', '),
  });
  return (fields.length > 0 ? fields : ['gate', 'children', 'values']).map((name) => parts[name].trim()).filter(Boolean).join('; ');
}

/** @param {import('../main.js').Visit} visit */
export async function diffView({ name, params, signal }) {
  const version = await openVersion(name, signal);
  const pair = { from: params.get('from') ?? name, to: version.ref };
  const node = '{ name label kind threshold children { name } values { attribute value } }';
  const diff = (/** @type {string} */ fields) => ask(`query ($from: String!, $to: String!) { diff(from: $from, to: $to) { ${fields} } }`, pair, signal);
  /** @type {{ before: ModelNode | null, after: ModelNode | null, fields: string[] }[]} */
  const changes = await everyPage(async (after) => (await diff(`nodes(after: ${JSON.stringify(after)}) { nodes { fields before ${node} after ${node} } ${pageInfo} }`)).nodes);
  /** @type {{ portsChanged: boolean, uses: { before: string | null, after: string | null }[], effects: import('../parts.js').Effect[] }} */
  const { portsChanged, uses, effects } = await diff(`portsChanged uses { before after } effects { ${effectFields} }`);
  /** @param {string} ref @param {'before' | 'after'} side @param {string} alone */
  const figure = (ref, side, alone) => {
    const diagram = new Diagram();
    const classes = new Map(changes.map((change) => [change[side]?.name ?? '', change.before && change.after ? 'changed' : alone]));
    ask('query ($ref: String!) { version(ref: $ref) { picture { svg } } }', { ref }, signal)
      .then(({ picture }) => diagram.show(picture.svg, classes), (error) => diagram.say(error.message));
    return card(modelLink(ref), diagram.element);
  };
  return [heading(version, 'history'), h('div', { class: 'page wide' },
    h('div', { class: 'halves' }, figure(pair.from, 'before', 'removed'), figure(pair.to, 'after', 'added')),
    quiet('Red is removed, green is added, and orange is changed.'),
    h('div', { class: 'halves' }, card('Changes', portsChanged && h('p', { class: 'warning' }, 'The ports have changed.'), table(['What', 'Before', 'After'], [
      ...uses.map(({ before, after }) => ['Uses', before ?? '–', after ?? '–']),
      ...changes.map(({ before, after, fields }) => [(after ?? before)?.label, describe(before, fields), describe(after, fields)]),
    ], 'The two are the same.')), card('Effect on the metrics', effectTable(effects))))];
}
