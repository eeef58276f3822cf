// The table of the steps' values, and their switches for what-if.

import { fill, h } from '../dom.js';
import { messageOf, quiet, row, select, table } from '../parts.js';
import { metrics } from './draft.js';

const mostRows = 200;

/** Reads a cell strictly: an empty one removes the value, and a doubtful one is refused. @param {string} typed */
function parse(typed) {
  const text = typed.trim();
  if (text === '') return null;
  if (/^(∞|inf|infinity)$/i.test(text)) return 'Infinity';
  const [, digits, exponent, percent] = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d+))?\s*(%)?$/i.exec(text) ?? [];
  const value = Number(`${digits}e${Number(exponent ?? 0) - (percent ? 2 : 0)}`);
  if (!Number.isFinite(value)) throw new Error(`“${text}” is not a number such as 1200, 0.25 or 30%.`);
  return value;
}

/** @param {import('./draft.js').Draft} draft */
export function valueTable(draft) {
  const [body, problem] = [h('div', { class: 'stack' }), h('p', { class: 'problem', role: 'alert' })];
  const filter = h('input', { type: 'search', class: 'grow', placeholder: 'Filter steps', 'aria-label': 'Filter steps', oninput: () => show() });
  const known = [...new Set(metrics.map(([, , attribute]) => attribute))];
  const added = new Set(/** @type {string[]} */ ([]));
  const column = select([['', 'Add a column'], ...known.map((name) => /** @type {[string, string]} */ ([name, name]))], '', { 'aria-label': 'Add a column' });
  column.onchange = () => {
    added.add(column.value);
    column.value = '';
    show();
  };
  /** What brings each control up to date, so that the one being typed in is not replaced. @type {(() => void)[]} */
  let updates = [];
  let shape = '';

  /** @param {import('./draft.js').ModelNode} step @param {string} attribute */
  function cell({ name, label }, attribute) {
    const input = h('input', { type: 'text', inputmode: 'decimal', 'aria-label': `${attribute} of ${label}` });
    input.onchange = async () => {
      try {
        await draft.edit({ setValue: { node: name, attribute, value: parse(input.value) } });
        fill(problem);
      } catch (error) {
        fill(problem, messageOf(error));
      }
    };
    updates.push(() => {
      if (document.activeElement !== input) input.value = String(draft.nodes.get(name)?.values.find((v) => v.attribute === attribute)?.value ?? '');
    });
    return input;
  }

  /** @param {import('./draft.js').ModelNode} step */
  function toggle({ name, label }) {
    const box = h('input', { type: 'checkbox', 'aria-label': `${label} is on`, onchange: () => draft.toggleBlocked(name) });
    updates.push(() => { box.checked = !draft.blocked.has(name); });
    return box;
  }

  function show() {
    const attributes = [...new Set([...draft.attributes, ...added])].filter(Boolean).sort();
    const steps = [...draft.nodes.values()].filter(({ kind, name, label }) => kind === 'STEP' && `${name} ${label}`.toLowerCase().includes(filter.value.toLowerCase()));
    const next = JSON.stringify([attributes, steps.map(({ name, label }) => [name, label])]);
    if (next !== shape) {
      [shape, updates] = [next, []];
      fill(body, table(['On', 'Step', ...attributes], steps.slice(0, mostRows).map((step) => [
        toggle(step), h('span', { title: step.name }, step.label), ...attributes.map((attribute) => cell(step, attribute)),
      ]), 'No step matches.'), steps.length > mostRows && quiet(`These are ${mostRows} of ${steps.length} steps; filter to see others.`));
    }
    updates.forEach((update) => update());
  }
  draft.on('model choice', show);
  return h('div', { class: 'values stack' }, row(filter, column), problem, body, quiet('Switching a step or a defence off is a what-if, and is not saved.'));
}
