// Dropped files become a component, after a look at what was read.

import { ask, mutate } from '../api.js';
import { Diagram } from '../diagram.js';
import { h } from '../dom.js';
import { dialog, field, form, loaded, quiet, warnings } from '../parts.js';
import { count, ports, slug } from '../words.js';

/** @param {File} file @returns {Promise<{ name: string, base64: string }>} */
const encode = (file) => new Promise((resolve, reject) => {
  const reader = new FileReader();
  reader.onload = () => resolve({ name: file.name, base64: String(reader.result).split(',')[1] ?? '' });
  reader.onerror = () => reject(reader.error);
  reader.readAsDataURL(file);
});

/** @param {import('../main.js').Visit} visit @param {File[]} chosen */
async function preview({ name: library, go }, chosen) {
  const files = await Promise.all(chosen.map(encode));
  const tables = files.filter(({ name }) => /\.(csv|tsv|xlsx?)$/i.test(name));
  const input = { source: { files: files.filter((file) => !tables.includes(file)) }, valuesFile: tables[0] };
  if (tables.length > 1 || input.source.files.length === 0) throw new Error('Choose a model, and with it at most one table of values.');
  const draft = await ask(`query ($source: SourceInput!, $valuesFile: FileInput) {
    draft(source: $source, valuesFile: $valuesFile) { nodeCount inputCount outputCount warnings { message } } }`, input);
  const diagram = new Diagram();
  ask('query ($source: SourceInput!) { draft(source: $source) { picture { svg } } }', { source: input.source })
    .then(({ picture }) => diagram.show(picture.svg), (error) => diagram.say(error.message));
  const first = input.source.files[0].name;
  const name = h('input', { required: true, value: slug(first.replace(/\.[^.]*$/, '')) });
  const save = async () => {
    const component = `${library}/${name.value}`;
    await mutate('commit', 'CommitInput', { ...input, component, message: `Import ${first}` }, 'ref');
    go(`#/model/${component}`);
  };
  return [quiet(`${count(draft.nodeCount, 'node')}; ${ports(draft)}.`), warnings(draft.warnings), diagram.element, form('Import', save, field('Name in the library', name))];
}

/** @param {import('../main.js').Visit} visit */
export function importer(visit) {
  const { signal } = visit;
  const open = (/** @type {FileList | null | undefined} */ list) => {
    const files = [...(list ?? [])];
    if (files.length > 0) dialog(`Import ${files.map(({ name }) => name).join(', ')}`, loaded(signal, () => preview(visit, files)).element);
    picker.value = '';
  };
  /** @type {HTMLInputElement} */
  const picker = h('input', { type: 'file', multiple: true, 'aria-label': 'Files to import', onchange: () => open(picker.files) });
  addEventListener('drop', (event) => open(event.dataTransfer?.files), { signal });
  for (const type of ['dragover', 'dragleave', 'drop']) addEventListener(type, () => document.body.classList.toggle('dragging', type === 'dragover'), { signal });
  return h('section', { class: 'card drop stack' }, h('h2', {}, 'Import'),
    quiet('Drop a file anywhere on this page: ADTool, Open-PSA, Galileo, Deciduous, an outline, .esp or JSON. A CSV or xlsx table of values may come with it.'), picker);
}
