// Browsing and searching.

import { ask, follow, pageInfo } from '../api.js';
import { h } from '../dom.js';
import { badge, card, check, field, form, modelLink, paged, quiet, row, table } from '../parts.js';
import { lower, ports, when } from '../words.js';
import { importer } from './import.js';

/** @typedef {import('../main.js').Visit} Visit */
/** @typedef {{ name: string, description: string, public: boolean, role: string, latestEvent: string }} Library */
/**
 * @typedef {object} Component
 * @property {string} name
 * @property {string} description
 * @property {{ number: number, author: string, created: string, message: string, inputCount: number, outputCount: number, outdated: object[] }} head
 */

export const componentPage = `nodes { name description head { number author created message inputCount outputCount outdated { used } } } ${pageInfo}`;

/** @param {string} none */
const componentTable = (none) => (/** @type {Component[]} */ components) =>
  table(['Component', 'Ports', 'Latest change'], components.map(({ name, description, head }) => [
    [row(modelLink(name), head.outdated.length > 0 && h('a', { href: `#/reuse/${name}` }, badge('upgrade waiting', 'hot'))), quiet(description)],
    ports(head), [head.message, quiet(`@${head.number} by ${head.author}, ${when(head.created)}`)],
  ]), none);

/** @param {Visit} visit */
export async function librariesView({ signal, go }) {
  const list = paged(signal, (after) => ask(`query ($after: String) { libraries(after: $after) { nodes { name description public role } ${pageInfo} } }`, { after }),
    (/** @type {Library[]} */ all) => table(['Library', 'Description', 'Your role'], all.map((l) => [
      row(h('a', { href: `#/library/${l.name}` }, l.name), l.public && badge('public')), l.description, lower(l.role),
    ]), 'There are no libraries yet. Make the first below.'));
  const [name, description, open] = [h('input', { required: true, placeholder: 'acme' }), h('input'), h('input', { type: 'checkbox' })];
  const create = async () => {
    await ask('mutation ($name: String!, $description: String, $open: Boolean) { createLibrary(name: $name, description: $description, public: $open) { name } }',
      { name: name.value, description: description.value, open: open.checked });
    go(`#/library/${name.value}`);
  };
  return h('div', { class: 'page' }, h('h1', {}, 'Libraries'), card(null, list.element),
    card('A new library', form('Create', create, field('Name', name), field('Description', description), check('Every user can read it', open))));
}

/** @param {string} name @param {'library' | 'members'} current @param {AbortSignal} signal */
export async function libraryHeading(name, current, signal) {
  /** @type {Library} */
  const library = await ask('query ($name: String!) { library(name: $name) { name description public role latestEvent } }', { name }, signal);
  const tab = (/** @type {string} */ view, /** @type {string} */ text) => h('a', { href: `#/${view}/${name}`, 'aria-current': view === current }, text);
  return { library, heading: h('div', { class: 'stack' }, row(h('h1', {}, name), library.public && badge('public')), quiet(library.description),
    h('nav', { class: 'tabs' }, tab('library', 'Components'), tab('members', 'Members and activity'))) };
}

/** @param {Visit} visit */
export async function libraryView(visit) {
  const { name, signal, go } = visit;
  const { library, heading } = await libraryHeading(name, 'library', signal);
  const list = paged(signal, async (after) =>
    (await ask(`query ($name: String!, $after: String) { library(name: $name) { components(after: $after) { ${componentPage} } } }`, { name, after })).components,
  componentTable('There are no components yet.'));
  follow(name, library.latestEvent, signal, list.reload);
  const fresh = h('input', { required: true, placeholder: 'front-door' });
  const start = () => go(`#/model/${name}/${encodeURIComponent(fresh.value)}?new`);
  return h('div', { class: 'page' }, heading, library.role !== 'READER' && h('div', { class: 'halves' },
    importer(visit), card('Start from scratch', quiet('Begin with a goal and two steps, and build on them.'), form('Start', start, field('Component name', fresh)))),
  card(null, list.element));
}

/** @param {Visit} visit */
export async function searchView({ params, signal }) {
  const text = params.get('text') ?? '';
  const list = paged(signal, (after) => ask(`query ($text: String, $after: String) { search(filter: {text: $text}, after: $after) { ${componentPage} } }`, { text, after }),
    componentTable('No name, description, tag or step matches.'));
  return h('div', { class: 'page' }, h('h1', {}, `Search for “${text}”`), card(null, list.element));
}
