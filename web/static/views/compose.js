// Components put in sequence or side by side, with the result shown before it is saved.

import { ask, everyPage, mutate, pageInfo } from '../api.js';
import { Diagram } from '../diagram.js';
import { fill, h } from '../dom.js';
import { badge, button, card, empty, field, form, loaded, paged, quiet, row, select, table, warnings } from '../parts.js';
import { count, evaluation, evaluationFields, ports } from '../words.js';

/** @typedef {{ ref: string, inputCount: number, outputCount: number }} Part */

const partFields = 'ref inputCount outputCount';

/** Stages follow each other, and the parts of one stage stand side by side. @param {Part[][]} stages */
const expressionOf = (stages) => stages.map((parts) => parts.map(({ ref }) => ref).join(' * ')).join(' ; ');

/** A gate or a wire, if the text is one. @param {string} ref @returns {Part | null} */
function builtIn(ref) {
  const inputs = /^(?:and|or)\/(\d+)$/.exec(ref)?.[1] ?? (ref === 'id' ? 1 : null);
  return inputs === null ? null : { ref, inputCount: Number(inputs), outputCount: 1 };
}

/** @param {Part[]} parts @param {'inputCount' | 'outputCount'} side */
const total = (parts, side) => parts.reduce((sum, part) => sum + part[side], 0);

/** @param {string} expression @param {AbortSignal} signal */
async function preview(expression, signal) {
  const read = (/** @type {string} */ fields) => ask(`query ($expression: String) { draft(source: {expression: $expression}) { ${fields} } }`, { expression }, signal);
  const draft = await read('inputCount outputCount inputs { label } outputs { label } check { message } picture { svg }');
  const labels = (/** @type {{ label: string }[]} */ nodes) => nodes.map(({ label }) => label).join(', ') || 'none';
  // A metric that the parts have no values for is simply not offered.
  const results = ports(draft) !== 'tree' ? [] : await Promise.all([['MIN_COST', 'Least cost'], ['PROBABILITY', 'Probability']].map(([metric, name]) =>
    read(`evaluate(metric: ${metric}) { ${evaluationFields} }`).then(({ evaluate }) => badge(`${name}: ${evaluation(evaluate)}`, 'good'), () => null)));
  return [row(badge(ports(draft)), results), quiet(`Inputs: ${labels(draft.inputs)}. Outputs: ${labels(draft.outputs)}.`), warnings(draft.check), new Diagram().show(draft.picture.svg)];
}

/** @param {import('../main.js').Visit} visit */
export async function composeView({ params, signal, go }) {
  const partOf = (/** @type {string} */ ref) => builtIn(ref) ?? ask(`query ($ref: String!) { version(ref: $ref) { ${partFields} } }`, { ref }, signal);
  /** @type {Part[][]} */
  let stages = await Promise.all((params.get('parts')?.split(' ; ') ?? []).filter(Boolean).map((stage) => Promise.all(stage.split(' * ').map(partOf))));
  /** @type {{ name: string, role: string }[]} */
  const libraries = await everyPage((after) => ask(`query ($after: String) { libraries(first: 1000, after: $after) { nodes { name role } ${pageInfo} } }`, { after }, signal));

  const plan = h('div', { class: 'stack' });
  const result = loaded(signal, async (current) => (stages.length > 0 ? preview(expressionOf(stages), current) : empty('The result appears here.')));
  /** @param {Part[][]} next */
  function change(next) {
    stages = next.filter((parts) => parts.length > 0);
    history.replaceState(null, '', `#/compose?${new URLSearchParams({ parts: expressionOf(stages) })}`);
    showPlan();
    result.reload();
  }
  const after = (/** @type {Part} */ part) => change([...stages, [{ ...part }]]);
  const beside = (/** @type {Part} */ part) => change([...stages.slice(0, -1), [...(stages.at(-1) ?? []), { ...part }]]);
  function showPlan() {
    const outputs = total(stages.at(-1) ?? [], 'outputCount');
    const gate = (/** @type {string} */ kind) => after({ ref: `${kind}/${outputs}`, inputCount: outputs, outputCount: 1 });
    fill(plan, stages.length === 0 && empty('Pick a first component. Each stage’s outputs feed the next stage’s inputs.'), stages.map((parts, i) => {
      const inputs = total(parts, 'inputCount');
      const remove = (/** @type {Part} */ part) => change(stages.map((stage) => stage.filter((other) => other !== part)));
      return row(h('b', {}, `Stage ${i + 1}`), parts.map((part) => button(`${part.ref} ✕`, () => remove(part), { 'aria-label': `Remove ${part.ref}` })),
        badge(`${count(inputs, 'input')} → ${count(total(parts, 'outputCount'), 'output')}`, i > 0 && inputs !== total(stages[i - 1], 'outputCount') ? 'hot' : ''));
    }), stages.length > 0 && row(outputs > 1 && [button('Then any of them', () => gate('or')), button('Then all of them', () => gate('and'))],
      button('A plain wire beside', () => beside({ ref: 'id', inputCount: 1, outputCount: 1 }))));
  }
  showPlan();

  /** @type {HTMLInputElement} */
  const filter = h('input', { type: 'search', placeholder: 'Filter', 'aria-label': 'Filter components', oninput: () => choices.reload() });
  const choices = paged(signal, (cursor) => ask(`query ($text: String, $cursor: String) {
    search(filter: {text: $text}, first: 15, after: $cursor) { nodes { name head { ${partFields} } } ${pageInfo} } }`, { text: filter.value, cursor }),
  (/** @type {{ name: string, head: Part }[]} */ all) => table(['Component', 'Add it'], all.map(({ name, head }) => [[name, quiet(ports(head))], row(
    button('Beside', () => beside(head), { 'aria-label': `Put ${name} beside` }), button('After', () => after(head), { 'aria-label': `Put ${name} after` }),
  )]), 'No component matches.'));

  const [library, name] = [select(libraries.filter(({ role }) => role !== 'READER').map((l) => [l.name, l.name])), h('input', { required: true })];
  const save = async () => {
    const component = `${library.value}/${name.value}`;
    await mutate('commit', 'CommitInput', { component, source: { expression: expressionOf(stages) }, message: 'Compose' }, 'ref');
    go(`#/model/${component}`);
  };
  return h('div', { class: 'page wide' }, h('h1', {}, 'Compose'), h('div', { class: 'halves' }, card('Components', filter, choices.element),
    h('div', { class: 'stack' }, card('Stages', plan), card('Result', result.element, form('Save', save, field('Library', library), field('Name', name))))));
}
