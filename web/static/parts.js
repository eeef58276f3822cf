// The pieces that views are made of.

import { byId, fill, h } from './dom.js';
import { evaluation, evaluationFields, lower } from './words.js';

/** @typedef {import('./dom.js').Child} Child */

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {string} text */
export const empty = (text) => h('p', { class: 'empty' }, text);

/** @param {Child[]} children */
export const quiet = (...children) => h('p', { class: 'quiet' }, children);

/** @param {string} text */
export const badge = (text, tone = '') => h('span', { class: `badge ${tone}` }, text);

/** @param {Child[]} children */
export const row = (...children) => h('div', { class: 'row' }, children);

/** @param {Child} title @param {Child[]} children */
export const card = (title, ...children) => h('section', { class: 'card stack' }, title && h('h2', {}, title), children);

/** @param {string} ref */
export const modelLink = (ref) => h('a', { href: `#/model/${ref}` }, ref);

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control) => h('label', { class: 'field' }, label, control);

/** @param {string} label @param {HTMLElement} box */
export const check = (label, box) => h('label', { class: 'check' }, box, label);

/** @param {[string, string][]} options @param {string} chosen @param {import('./dom.js').Attributes} attributes */
export const select = (options, chosen = '', attributes = {}) =>
  h('select', attributes, options.map(([value, text]) => h('option', { value, selected: value === chosen }, text)));

/** @param {{ message: string }[]} list */
export const warnings = (list) => list.map(({ message }) => h('p', { class: 'warning' }, message));

/** @param {string[]} headers @param {Child[][]} rows @param {string} none */
export const table = (headers, rows, none) =>
  rows.length === 0 ? empty(none) : h('table', {},
    h('thead', {}, h('tr', {}, headers.map((text) => h('th', {}, text)))),
    h('tbody', {}, rows.map((cells) => h('tr', {}, cells.map((cell) => h('td', {}, cell))))));

/** @param {string} text */
export function notify(text) {
  const notice = h('p', {}, text);
  byId('notices').append(notice);
  setTimeout(() => notice.remove(), 5000);
}

/** @param {string} title @param {Child[]} children */
export function dialog(title, ...children) {
  const close = h('button', { onclick: () => box.close() }, 'Close');
  /** @type {HTMLDialogElement} */
  const box = h('dialog', { 'aria-label': title, onclose: () => box.remove() }, h('div', { class: 'stack' }, row(h('h2', { class: 'grow' }, title), close), children));
  document.body.append(box);
  box.showModal();
  return box;
}

/** @param {unknown} error */
export const complain = (error) => dialog('That did not work', h('p', { class: 'problem', role: 'alert' }, messageOf(error)));

/** A button that waits for its action, and shows its failure. @param {Child} label @param {() => unknown} action @param {import('./dom.js').Attributes} attributes */
export function button(label, action, attributes = {}) {
  /** @type {HTMLButtonElement} */
  const element = h('button', { type: 'button', ...attributes, onclick: () => once(element, action, complain) }, label);
  return element;
}

/** @param {HTMLElement} element @param {() => unknown} action @param {(error: unknown) => void} onError */
async function once(element, action, onError) {
  if (element.ariaBusy === 'true') return;
  element.ariaBusy = 'true';
  try {
    await action();
  } catch (error) {
    onError(error);
  }
  element.ariaBusy = null;
}

/** A form that keeps what was typed, and says why, if its action fails. @param {string} verb @param {() => unknown} action @param {Child[]} controls */
export function form(verb, action, ...controls) {
  const problem = h('p', { class: 'problem', role: 'alert' });
  const element = h('form', { class: 'row', 'aria-label': verb }, controls, h('button', { class: 'primary' }, verb), problem);
  element.onsubmit = (event) => {
    event.preventDefault();
    fill(problem);
    once(element, action, (error) => fill(problem, messageOf(error)));
  };
  return element;
}

/**
 * Makes an element show the result of its latest load, or that it is loading, or why it failed.
 * @param {HTMLElement} element @param {AbortSignal} lifetime @param {(signal: AbortSignal) => Promise<Child>} load
 * @returns {() => Promise<void>} what loads it
 */
export function live(element, lifetime, load) {
  let current = new AbortController();
  return async function reload() {
    current.abort();
    current = new AbortController();
    const signal = AbortSignal.any([current.signal, lifetime]);
    if (!element.firstChild) fill(element, h('p', { class: 'loading' }, 'Loading…'));
    element.ariaBusy = 'true';
    const content = await load(signal).catch((error) => h('p', { class: 'problem', role: 'alert' }, messageOf(error), ' ', button('Try again', reload)));
    if (signal.aborted) return;
    fill(element, content);
    element.ariaBusy = null;
  };
}

/** An element that loads at once. @param {AbortSignal} lifetime @param {(signal: AbortSignal, reload: () => Promise<void>) => Promise<Child>} load */
export function loaded(lifetime, load) {
  const element = h('div', { class: 'stack' });
  /** @type {() => Promise<void>} */
  const reload = live(element, lifetime, (signal) => load(signal, reload));
  reload();
  return { element, reload };
}

/**
 * A list that is fetched a page at a time.
 * @template T @param {AbortSignal} lifetime
 * @param {(after: string | null) => Promise<import('./api.js').Page<T>>} fetchPage @param {(items: T[]) => Child} show
 */
export function paged(lifetime, fetchPage, show) {
  const list = loaded(lifetime, async () => more([], null));
  /** @param {T[]} earlier @param {string | null} after @returns {Promise<Child>} */
  async function more(earlier, after) {
    const { nodes, pageInfo } = await fetchPage(after);
    const items = [...earlier, ...nodes];
    return [show(items), pageInfo.hasNextPage && row(button('Show more', async () => fill(list.element, await more(items, pageInfo.endCursor))))];
  }
  return list;
}

/** @typedef {import('./words.js').Evaluation | null} Side */
/** @typedef {{ metric: string, semantics: string, before: Side, after: Side, problem: string | null }} Effect */

export const effectFields = `metric semantics problem before { ${evaluationFields} } after { ${evaluationFields} }`;

/** @param {Effect[]} effects */
export const effectTable = (effects) =>
  table(['Metric', 'Semantics', 'Before', 'After'], effects.map(({ metric, semantics, before, after, problem }) => {
    const [was, is] = [before, after].map((side) => (side ? evaluation(side) : 'none'));
    return [metric, lower(semantics), was, [was === is ? is : badge(is, 'hot'), problem && quiet(problem)]];
  }), 'No metric has values on either side.');
