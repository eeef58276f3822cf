// What can be done with the chosen node.

import { fill, h } from '../dom.js';
import { badge, button, field, form, modelLink, row, select } from '../parts.js';
import { lower, slug } from '../words.js';
import { rules, strategies } from './rewrite.js';

/** @typedef {import('./draft.js').Draft} Draft */
/** @typedef {import('./draft.js').ModelNode} ModelNode */

/** @type {[string, string][]} */
const gateKinds = [['OR', 'Any of them (or)'], ['AND', 'All of them (and)'], ['SAND', 'All, in order (sand)'], ['ATLEAST', 'At least some'],
  ['XOR', 'An odd number (xor)'], ['NOT', 'Not'], ['COUNTER', 'The first, unless the second']];

/** @param {Draft} draft @param {string} label */
function freshName(draft, label) {
  const base = slug(label).replaceAll('-', '_') || 'node';
  let name = base;
  for (let i = 2; draft.nodes.has(name); i++) name = `${base}_${i}`;
  return name;
}

/** The children of a gate, or the inputs of an instance. @param {Draft} draft @param {string} node @param {string[]} children @param {boolean} growing */
function wiring(draft, node, children, growing) {
  const rewire = (/** @type {string[]} */ next) => draft.edit({ rewire: { node, children: next } });
  const others = h('datalist', { id: 'nodes' }, [...draft.nodes.values()].slice(0, 3000).map(({ name, label }) => h('option', { value: name }, label)));
  if (!growing) {
    const inputs = children.map((value) => h('input', { list: 'nodes', value, required: true }));
    return children.length > 0 && form('Rewire', () => rewire(inputs.map(({ value }) => value)), inputs.map((input, i) => field(`Input ${i + 1}`, input)), others);
  }
  const other = h('input', { list: 'nodes', required: true });
  return [children.map((child, i) => {
    const label = draft.nodes.get(child)?.label;
    return row(h('span', { class: 'grow' }, label), button('Detach', () => rewire(children.filter((_, j) => j !== i)), { 'aria-label': `Detach ${label}` }));
  }), form('Attach', () => rewire([...children, other.value]), field('An existing node', other), others)];
}

/** A step that is given a child becomes a gate over it. @param {Draft} draft @param {ModelNode} parent */
function childForm(draft, parent) {
  const label = h('input', { required: true });
  const add = async () => {
    const node = { name: freshName(draft, label.value), kind: 'STEP', label: label.value };
    if (parent.kind !== 'STEP') return draft.edit({ add: { node, parents: [parent.name] } });
    const gate = { name: freshName(draft, `${parent.name} ways`), kind: 'OR', label: parent.label, children: [node.name] };
    const swap = (/** @type {string} */ name) => (name === parent.name ? gate.name : name);
    const users = [...draft.nodes.values()].filter(({ name }) => !draft.instances.some(({ members }) => members.includes(name)))
      .map(({ name, children }) => ({ node: name, children: children.map((child) => child.name) }))
      .concat(draft.instances.map(({ path, inputs }) => ({ node: path, children: inputs })))
      .filter(({ children }) => children.includes(parent.name));
    await draft.edit({ add: { node } }, { add: { node: gate } }, ...users.map((user) => ({ rewire: { ...user, children: user.children.map(swap) } })),
      { setOutputs: draft.outputs.map(swap) }, { remove: parent.name });
    return draft.select(gate.name);
  };
  return form('Add', add, field(parent.kind === 'STEP' ? 'Refine it with a first step' : 'A new step under it', label));
}

/** @param {Draft} draft @param {ModelNode} node */
function ownNode(draft, node) {
  const { name, kind } = node;
  const isGate = gateKinds.some(([known]) => known === kind);
  const label = h('input', { value: node.label, required: true });
  const gate = select(gateKinds, kind, { onchange: () => { thresholdField.hidden = gate.value !== 'ATLEAST'; } });
  const threshold = h('input', { type: 'number', min: 1, value: node.threshold ?? 1 });
  const thresholdField = field('How many', threshold);
  thresholdField.hidden = kind !== 'ATLEAST';
  const setGate = () => draft.edit({ setGate: { node: name, kind: gate.value, threshold: gate.value === 'ATLEAST' ? threshold.valueAsNumber : null } });
  return [
    form('Rename', () => draft.edit({ relabel: { node: name, to: label.value } }), field('Label', label)),
    isGate && form('Change', setGate, field('Needs', gate), thresholdField), (isGate || kind === 'STEP') && childForm(draft, node),
    node.children.length > 0 && h('details', {}, h('summary', {}, 'Rewire its children'),
      h('div', { class: 'stack' }, wiring(draft, name, node.children.map((child) => child.name), isGate && kind !== 'NOT' && kind !== 'COUNTER'))),
  ];
}

/** @param {Draft} draft @param {import('./heading.js').Version} version @param {import('../main.js').Visit} visit */
export function inspector(draft, version, visit) {
  const element = h('section', { class: 'inspector stack', 'aria-label': 'The chosen node' });
  draft.on('select model choice', () => {
    const node = draft.nodes.get(draft.selected);
    const instance = draft.instances.find(({ path, members }) => path === draft.selected || members.includes(draft.selected));
    const hadFocus = element.contains(document.activeElement);
    if (draft.error) return fill(element);
    if (!node && !instance) return fill(element, h('details', {}, h('summary', {}, 'Click a node, or rewrite it all'), strategies(draft, version, visit)));
    const fold = () => {
      if (instance && !draft.folded.delete(instance.path)) draft.folded.add(instance.path);
      draft.emit('look');
      draft.select(instance && draft.folded.has(instance.path) ? instance.path : '');
    };
    const close = button('✕', () => draft.select(''), { 'aria-label': 'Close' });
    fill(element, row(h('h2', { class: 'grow' }, node?.label ?? instance?.path), badge(node ? lower(node.kind) : 'part'), close),
      instance ? [h('p', {}, 'Part of ', modelLink(instance.ref), ', and edited there.'), wiring(draft, instance.path, instance.inputs, false)] : node && ownNode(draft, node),
      row(node?.kind === 'STEP' && button(draft.blocked.has(node.name) ? 'Switch on' : 'Switch off', () => draft.toggleBlocked(node.name)),
        instance && button(draft.folded.has(instance.path) ? 'Unfold' : 'Fold', fold),
        button(instance ? 'Remove the part' : 'Remove', () => draft.edit({ remove: instance?.path ?? draft.selected }))),
      node && rules(draft, node.name, version, visit));
    if (hadFocus) close.focus();
  });
  return element;
}
