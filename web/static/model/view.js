// A component's page: its text and values, its diagram, and its results.

import { ask } from '../api.js';
import { Diagram } from '../diagram.js';
import { fill, h } from '../dom.js';
import { button, messageOf } from '../parts.js';
import { libraryOf } from '../words.js';
import { committer } from './commit.js';
import { Draft } from './draft.js';
import { editor } from './editor.js';
import { exportDialog, heading, openVersion } from './heading.js';
import { inspector } from './inspector.js';
import { results } from './results.js';
import { valueTable } from './values.js';

const starter = 'step first "One way in" cost=10\nstep second "Another way in" cost=20\ngoal "The goal" = or(first, second)\noutput goal\n';

/** @param {string} name @param {AbortSignal} signal @returns {Promise<import('./heading.js').Version>} */
async function newVersion(name, signal) {
  const library = await ask('query ($name: String!) { library(name: $name) { role latestEvent } }', { name: libraryOf(name) }, signal);
  return { ref: '', number: 0, deprecated: null, outdated: [], component: { name, head: { ref: '' }, library } };
}

/** @param {Draft} draft @param {AbortSignal} lifetime */
function picture(draft, lifetime) {
  const find = h('input', { type: 'search', placeholder: 'Find a node', 'aria-label': 'Find a node' });
  const fold = button('', () => {
    draft.folded = new Set(draft.folded.size > 0 ? [] : draft.instances.map(({ path }) => path));
    draft.emit('look');
  });
  const diagram = new Diagram({ onSelect: (name) => draft.select(name), tools: [find, fold] });
  find.onchange = () => {
    const text = find.value.toLowerCase();
    const nodes = [...draft.nodes.values()];
    const found = nodes.find(({ label }) => label.toLowerCase() === text) ?? nodes.find(({ name, label }) => `${name} ${label}`.toLowerCase().includes(text));
    draft.select(text && found ? found.name : '');
    diagram.select(draft.selected, true);
  };
  draft.on('select', () => diagram.select(draft.selected));
  let drawing = new AbortController();
  draft.on('model choice look', async () => {
    drawing.abort();
    drawing = new AbortController();
    const signal = AbortSignal.any([drawing.signal, lifetime]);
    fold.hidden = draft.instances.length === 0;
    fill(fold, draft.folded.size > 0 ? 'Unfold all' : 'Fold parts');
    diagram.element.classList.add('stale');
    if (draft.error) return draft.nodes.size === 0 && diagram.say('The picture follows once the text can be read.');
    // The bare picture stands in while the values are slow, and stays if they cannot be computed.
    let valued = false;
    const bare = () => draft.ask(draft.pictureField(false), signal)
      .then((found) => valued || diagram.show(found.picture.svg), (error) => signal.aborted || diagram.say(messageOf(error)));
    if (!draft.measurable) return bare();
    const patience = setTimeout(bare, 300);
    const found = await draft.ask(draft.pictureField(), signal).catch(() => null);
    clearTimeout(patience);
    valued = found !== null;
    return valued ? diagram.show(found.picture.svg) : bare();
  });
  return diagram.element;
}

/** @param {Record<string, HTMLElement>} panels */
function tabbed(panels) {
  const choose = (/** @type {string} */ chosen) => Object.keys(panels).forEach((name, i) => {
    panels[name].hidden = name !== chosen;
    tabs[i].ariaCurrent = String(name === chosen);
  });
  const tabs = Object.keys(panels).map((name) => h('button', { onclick: () => choose(name) }, name));
  choose(Object.keys(panels)[0]);
  return [h('div', { class: 'tabs' }, tabs), Object.values(panels)];
}

/** @param {import('../main.js').Visit} visit */
export async function modelView(visit) {
  const { name, params, viewer, signal } = visit;
  const version = await (params.has('new') ? newVersion : openVersion)(name, signal);
  const { ref, component } = version;
  const { source } = ref ? await ask('query ($ref: String!) { version(ref: $ref) { source } }', { ref }, signal) : { source: starter };
  const draft = new Draft(viewer.name, component.name, { ref, source }, ref === component.head.ref);
  draft.metric = params.get('metric') ?? '';
  draft.on('choice', () => {
    params.set('metric', draft.metric);
    history.replaceState(null, '', `#/model/${name}?${params}`);
  });
  const { banner, commitForm } = committer(draft, version, visit);
  const page = h('div', { class: 'model' }, heading(version, 'model', button('Download…', () => exportDialog(draft))), banner, h('div', { class: 'bench' },
    h('div', { class: 'source' }, tabbed({ Text: editor(draft, signal), Values: valueTable(draft) }), commitForm),
    picture(draft, signal), h('aside', { 'aria-label': 'Results' }, inspector(draft, version, visit), results(draft, signal))));
  draft.read();
  return page;
}
