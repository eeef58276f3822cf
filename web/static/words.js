// How values and names are put to people.

/** @typedef {number | string | boolean | null} Value */
/** @typedef {{ value: Value, exact: boolean, lower: Value, upper: Value, outputs: Value[] | null, matrix: Value[][] | null }} Evaluation */

export const evaluationFields = 'value exact lower upper outputs matrix';

/** Rounds to six digits, though never to a certainty. @param {Value} value */
export function number(value) {
  if (typeof value !== 'number') return value === 'Infinity' ? '∞' : String(value ?? '–');
  const rounded = Math.abs(value) >= 1e6 ? Math.round(value) : Number(value.toPrecision(6));
  if (rounded === 1 && value < 1) return '<1';
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** @param {Evaluation} result */
export function evaluation(result) {
  if (!result.exact) return `between ${number(result.lower)} and ${number(result.upper)} (not exact)`;
  return (result.outputs ?? result.matrix?.flat() ?? [result.value]).map(number).join(', ');
}

/** @param {string} name */
export const lower = (name) => name.toLowerCase().replace('bottom_up', 'bottom-up').replaceAll('_', ' ');

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? '' : 's'}`;

/** @param {{ inputCount: number, outputCount: number }} model */
export const ports = ({ inputCount, outputCount }) =>
  inputCount === 0 && outputCount === 1 ? 'tree' : `${count(inputCount, 'input')} → ${count(outputCount, 'output')}`;

/** @param {string} time */
export const when = (time) => new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** @param {string} text */
export const slug = (text) => text.toLowerCase().normalize('NFKD').match(/[a-z0-9]+/g)?.slice(0, 5).join('-') ?? '';

/** @param {string} ref */
export const componentOf = (ref) => ref.split('@')[0];

/** @param {string} ref */
export const libraryOf = (ref) => ref.split('/')[0];
