// What every view of a version begins with.

import { ask } from '../api.js';
import { download, h } from '../dom.js';
import { badge, button, dialog, quiet, row, warnings } from '../parts.js';
import { libraryOf } from '../words.js';

/**
 * @typedef {object} Version
 * @property {string} ref empty for a component that has no version yet
 * @property {number} number
 * @property {string | null} deprecated
 * @property {object[]} outdated
 * @property {{ name: string, head: { ref: string }, library: { role: string, latestEvent: string } }} component
 */

/** @param {string} ref @param {AbortSignal} signal @returns {Promise<Version>} */
export const openVersion = (ref, signal) => ask(`query ($ref: String!) { version(ref: $ref) {
  ref number deprecated outdated { used } component { name head { ref } library { role latestEvent } } } }`, { ref }, signal);

/** @param {Version} version @param {string} current @param {import('../dom.js').Child} extra */
export function heading({ ref, number, deprecated, outdated, component }, current, extra = null) {
  const [library, isHead] = [libraryOf(component.name), ref === component.head.ref];
  const tab = (/** @type {string} */ view, /** @type {import('../dom.js').Child} */ text) =>
    h('a', { href: `#/${view}/${isHead ? component.name : ref}`, 'aria-current': view === current }, text);
  return h('div', { class: 'heading' },
    row(h('h1', {}, h('a', { href: `#/library/${library}` }, library), component.name.slice(library.length), h('span', { class: 'quiet' }, ref ? ` @${number}` : ' (new)')),
      !isHead && h('a', { href: `#/model/${component.name}` }, badge('not the latest', 'hot')), deprecated && badge(`deprecated: ${deprecated}`, 'hot')),
    h('nav', { class: 'tabs' }, ref && [tab('model', 'Model'), tab('history', 'History'), tab('reuse', ['Reuse ', outdated.length > 0 && badge('upgrade waiting', 'hot')])]), extra);
}

const formats = [
  ['ESP', 'Espalier', 'esp'], ['JSON', 'JSON', 'json'], ['ADTOOL', 'ADTool', 'xml'], ['OPEN_PSA', 'Open-PSA', 'xml'],
  ['GALILEO', 'Galileo', 'dft'], ['EXPRESSION', 'Expression', 'txt'], ['DOT', 'Graphviz', 'dot'], ['MERMAID', 'Mermaid', 'mmd'],
];

/** @param {import('./draft.js').Draft} draft */
export function exportDialog(draft) {
  const name = draft.component.replace('/', '-');
  /** @param {string[]} format */
  const save = async ([format, title, extension]) => {
    const found = await draft.ask(`export(format: ${format}) exportWarnings(format: ${format}) { message }`);
    const write = () => download(`${name}.${extension}`, found.export);
    if (found.exportWarnings.length === 0) write();
    else dialog(`${title} cannot hold all of this`, warnings(found.exportWarnings), row(button('Download anyway', write, { class: 'primary' })));
  };
  const metric = draft.measurable ? `metric: ${draft.metric},` : '';
  dialog('Download', h('h3', {}, 'The model'), row(formats.map((format) => button(format[1], () => save(format)))),
    h('h3', {}, 'Results'), quiet('These follow the metric and the switches that you have chosen.'), row(
      button('Picture (SVG)', async () => download(`${name}.svg`, (await draft.ask(draft.pictureField())).picture.svg)),
      button('Report (HTML)', async () => download(`${name}.html`, (await draft.ask(`report(${metric} scenario: $scenario)`)).report)),
      button('Best 5,000 attacks (CSV)', async () =>
        download(`${name}.csv`, (await draft.ask(`attacks(${metric.replace('metric', 'by')} first: 5000, scenario: $scenario) { csv }`)).attacks.csv))));
}
