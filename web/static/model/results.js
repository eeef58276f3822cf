// The metric, the best attacks, importance and trade-offs, beside the picture.

import { fill, h } from '../dom.js';
import { button, field, live, quiet, row, select, warnings } from '../parts.js';
import { evaluation, evaluationFields, number } from '../words.js';
import { metrics } from './draft.js';
import { paretoPlot } from './pareto.js';

/** @typedef {import('./draft.js').Draft} Draft */
/** @typedef {import('../words.js').Value} Value */
/** @typedef {{ name: string, label: string }} Step */

/** @param {Draft} draft @param {Step[]} steps */
function light(draft, steps) {
  const names = steps.map(({ name }) => name);
  draft.lit = names.join() === draft.lit.join() ? [] : names;
  draft.emit('look');
}

/** @param {Draft} draft */
function choices(draft) {
  const element = h('section', { class: 'stack' });
  const choose = (/** @type {Partial<Draft>} */ change) => Object.assign(draft, change, { lit: [] }).emit('choice');
  const switchedOff = h('div', { class: 'row' });
  draft.on('model', () => fill(element, draft.isTree && [row(
    field('Metric', select(metrics.filter(([name]) => draft.hasValues(name) || name === draft.metric).map(([name, text]) => [name, text]), draft.metric,
      { onchange: (event) => choose({ metric: event.target.value }) })),
    field('On the gates', select([['PROPOSITIONAL', 'Propositional'], ['BOTTOM_UP', 'Bottom-up']], draft.semantics, { onchange: (event) => choose({ semantics: event.target.value }) }))),
  draft.top && field('Output', select(draft.outputs.map((name) => [name, draft.nodes.get(name)?.label ?? name]), draft.top, { onchange: (event) => choose({ top: event.target.value }) })),
  draft.timed && field('Mission time, hours', h('input', { type: 'number', min: 0, step: 'any', value: draft.time, placeholder: 'as in the model',
    onchange: (event) => choose({ time: event.target.value === '' ? null : event.target.valueAsNumber }) })), switchedOff]));
  draft.on('model choice', () => {
    switchedOff.hidden = draft.blocked.size === 0;
    fill(switchedOff, quiet('Switched off:'), [...draft.blocked].map((name) =>
      button(`${draft.nodes.get(name)?.label.slice(0, 30)} ✕`, () => draft.toggleBlocked(name), { title: 'Switch it on again' })));
  });
  return element;
}

/** @param {Draft} draft @param {string} once @param {string} atEveryUse */
function difference(draft, once, atEveryUse) {
  if (once === atEveryUse) return null;
  const uses = [...draft.nodes.values()].flatMap(({ children }) => children.map(({ name }) => name)).sort();
  const shared = draft.nodes.get(uses.find((name, i) => name === uses[i + 1]) ?? '');
  const reasons = [
    shared && `a shared node, such as “${shared.label}”, happens once, and bottom-up counts it at every use`,
    draft.metric !== 'PROBABILITY' && [...draft.nodes.values()].some(({ kind }) => kind === 'COUNTER') &&
      'a defence is simply in place, and bottom-up takes its value as the price of overcoming it',
  ].filter(Boolean);
  return reasons.length > 0 && quiet(`They differ because ${reasons.join('; and because ')}.`);
}

/** @param {Draft} draft @param {AbortSignal} signal */
async function figures(draft, signal) {
  if (draft.error) return quiet('The results return once the text can be read.');
  if (!draft.isTree) return quiet('This is a part with inputs. Compose it with something that feeds them to get results.');
  if (!draft.measurable) return quiet('The steps have no values yet. Add a column under Values to get results.');
  const both = await Promise.all(['PROPOSITIONAL', 'BOTTOM_UP'].map((semantics) =>
    draft.ask(`evaluate(metric: ${draft.metric}, semantics: ${semantics}, scenario: $scenario) { ${evaluationFields} warnings { message } }`, signal)
      .then(({ evaluate }) => ({ text: evaluation(evaluate), exact: evaluate.exact, remarks: evaluate.warnings }), (error) => ({ text: '–', exact: false, remarks: [error] }))));
  const remarks = new Set(both.flatMap((result) => result.remarks.map((/** @type {Error} */ { message }) => message)));
  return [h('div', { class: 'figures' }, ['Propositional', 'Bottom-up'].map((name, i) => h('div', {}, quiet(name), h('b', {}, both[i].text)))),
    both.every(({ exact }) => exact) && difference(draft, both[0].text, both[1].text), warnings([...remarks].map((message) => ({ message })))];
}

/** @param {Draft} draft @param {AbortSignal} signal */
async function attacks(draft, signal) {
  /** @type {{ attacks: { count: string, nodes: { value: Value, steps: Step[] }[] } }} */
  const { attacks: { count, nodes } } = await draft.ask(
    `attacks(${draft.measurable ? `by: ${draft.metric},` : ''} first: 5, scenario: $scenario) { count nodes { value steps { name label } } }`, signal);
  const buttons = nodes.map(({ value, steps }) =>
    button([value !== null && h('b', {}, number(value)), steps.map(({ label }) => label).join(' + ') || 'No step is needed'], () => light(draft, steps), { class: 'attack' }));
  draft.addEventListener('look', () => buttons.forEach((element, i) => {
    element.ariaPressed = String(draft.lit.length > 0 && nodes[i].steps.map(({ name }) => name).join() === draft.lit.join());
  }), { signal });
  return [h('h3', {}, `${draft.measurable ? 'Best' : 'Smallest'} attacks, of ${BigInt(count).toLocaleString()}`), nodes.length > 0 ? buttons : quiet('No attack succeeds.')];
}

/** @param {Draft} draft @param {AbortSignal} signal */
async function importance(draft, signal) {
  /** @type {{ importance: { nodes: { step: Step, ifBlocked: Value, criticality: Value }[] } }} */
  const { importance: { nodes } } = await draft.ask(`importance(metric: ${draft.metric}, first: 8, scenario: $scenario) { nodes { step { label } ifBlocked criticality } }`, signal);
  const byShare = draft.metric === 'PROBABILITY';
  const values = nodes.map((node) => (byShare ? node.criticality : node.ifBlocked));
  const longest = Math.max(...values.map(Number).filter(Number.isFinite), Number.MIN_VALUE) * (values.includes('Infinity') ? 1.25 : 1);
  return [h('h3', {}, byShare ? 'Importance: share that blocking removes' : 'Importance: the result if blocked'), h('div', { class: 'bars' }, nodes.map(({ step }, i) => {
    const bar = h('i');
    bar.style.width = `${100 * Math.max(0, Math.min(1, Number(values[i]) / longest))}%`;
    return [h('span', { title: step.label }, step.label), bar, h('span', {}, number(values[i]))];
  }))];
}

/** @param {Draft} draft @param {AbortSignal} signal */
async function tradeoffs(draft, signal) {
  const axes = metrics.filter(([name]) => name !== 'PROBABILITY' && name !== 'MIN_TIME_PARALLEL' && draft.hasValues(name)).slice(0, 2);
  if (axes.length < 2) return null;
  const { paretoFront } = await draft.ask(`paretoFront(metrics: [${axes.map(([name]) => name)}], scenario: $scenario) { nodes { values steps { name label } } }`, signal);
  return [h('h3', {}, 'Trade-offs: the Pareto front'), paretoPlot(paretoFront.nodes, axes.map(([, , attribute]) => attribute), (steps) => light(draft, steps))];
}

/** @param {Draft} draft @param {AbortSignal} lifetime */
export function results(draft, lifetime) {
  /** @param {typeof figures | typeof attacks | typeof importance | typeof tradeoffs} load @param {() => boolean} applies */
  const panel = (load, applies) => {
    const element = h('section', { class: 'stack' });
    draft.on('model choice', live(element, lifetime, async (signal) => applies() && load(draft, signal)));
    // Numbers for an older text must not pass for this one's.
    draft.on('text', () => { element.ariaBusy = 'true'; });
    return element;
  };
  const measurable = () => !draft.error && draft.measurable;
  return [choices(draft), panel(figures, () => true), panel(attacks, () => !draft.error && draft.isTree), panel(importance, measurable), panel(tradeoffs, measurable)];
}
