// The model on the bench: its text, which is the one truth, and the choices about how to look at it.

import { ApiError, ask, everyPage, pageInfo } from '../api.js';

/**
 * @typedef {object} ModelNode
 * @property {string} name
 * @property {string} label
 * @property {string} kind
 * @property {number | null} threshold
 * @property {{ name: string }[]} children
 * @property {{ attribute: string, value: import('../words.js').Value }[]} values
 */
/** @typedef {{ path: string, ref: string, inputs: string[], members: string[] }} Instance */
/** @typedef {{ message: string, line?: number, column?: number }} Remark */

/** The metrics on offer, with their names and the attributes that they read. */
export const metrics = [
  ['MIN_COST', 'Least cost', 'cost'], ['PROBABILITY', 'Probability', 'probability'], ['MAX_PROBABILITY', 'Likeliest attack', 'probability'],
  ['MIN_TIME_SEQUENTIAL', 'Least time, step by step', 'time'], ['MIN_TIME_PARALLEL', 'Least time, in parallel', 'time'], ['MIN_SKILL', 'Least skill', 'skill'],
];

const timedAttributes = ['lambda', 'weibull-scale', 'lognormal-mu', 'probability-per-hour'];

/** Its events are "text", "model" (the text has been read), "choice" (metric or what-if), "look" (the picture alone) and "select". */
export class Draft extends EventTarget {
  /** @type {Map<string, ModelNode>} */
  nodes = new Map();
  /** @type {Instance[]} */
  instances = [];
  /** @type {string[]} */
  outputs = [];
  inputCount = 0;
  /** @type {Set<string>} */
  attributes = new Set();
  /** @type {Remark | null} */
  error = null;
  /** @type {Remark[]} */
  warnings = [];

  metric = '';
  semantics = 'PROPOSITIONAL';
  top = '';
  /** @type {number | null} */
  time = null;
  /** @type {Set<string>} */
  blocked = new Set();
  /** @type {Set<string>} */
  folded = new Set();
  /** @type {string[]} */
  lit = [];
  selected = '';

  #reading = new AbortController();
  #edits = Promise.resolve();
  #key;

  /**
   * Takes up what the user had typed on this component, if they left it uncommitted.
   * @param {string} user @param {string} component @param {{ ref: string, source: string }} stored @param {boolean} isHead
   */
  constructor(user, component, stored, isHead) {
    super();
    this.component = component;
    this.#key = `espalier.draft.${user}.${isHead ? component : stored.ref}`;
    /** @type {{ base: { ref: string, source: string }, text: string }} */
    const { base, text } = JSON.parse(localStorage.getItem(this.#key) ?? 'null') ?? { base: stored, text: stored.source };
    this.base = base;
    this.text = text;
  }

  get dirty() { return this.text !== this.base.source || !this.base.ref; }
  get isTree() { return this.inputCount === 0 && this.outputs.length > 0; }
  get timed() { return timedAttributes.some((name) => this.attributes.has(name)); }
  get measurable() { return this.isTree && this.hasValues(this.metric); }

  /** @param {string} metric */
  hasValues(metric) {
    const attribute = metrics.find(([name]) => name === metric)?.[2] ?? '';
    return this.attributes.has(attribute) || (attribute === 'probability' && this.timed);
  }

  /** @param {string} events separated by spaces @param {() => void} listener */
  on(events, listener) { events.split(' ').forEach((type) => this.addEventListener(type, listener)); }

  /** @param {string} type */
  emit(type) { this.dispatchEvent(new Event(type)); }

  /** @param {string} name */
  select(name) {
    this.selected = name;
    this.emit('select');
  }

  /** @param {string} step */
  toggleBlocked(step) {
    if (!this.blocked.delete(step)) this.blocked.add(step);
    this.lit = [];
    this.emit('choice');
  }

  /** Asks for fields of the model, which may use $scenario. @param {string} fields @param {AbortSignal} [signal] */
  ask(fields, signal) {
    // A leading dot makes a name a whole path, which no label can be mistaken for.
    const scenario = { block: [...this.blocked].map((name) => `.${name}`), top: this.top ? `.${this.top}` : null, time: this.time };
    const declared = fields.includes('$scenario') ? ', $scenario: ScenarioInput' : '';
    const model = this.dirty ? 'draft(source: {text: $model, format: ESP})' : 'version(ref: $model)';
    return ask(`query ($model: String!${declared}) { ${model} { ${fields} } }`, { model: this.dirty ? this.text : this.base.ref, scenario }, signal);
  }

  pictureField(withValues = this.measurable) {
    const values = withValues ? `metric: ${this.metric}, semantics: ${this.semantics},` : '';
    return `picture(${values} scenario: $scenario, fold: ${JSON.stringify([...this.folded])}, highlight: ${JSON.stringify(this.lit.map((name) => `.${name}`))}) { svg }`;
  }

  /** @param {string} text */
  setText(text) {
    this.text = text;
    this.#reading.abort();
    try {
      if (this.dirty) localStorage.setItem(this.#key, JSON.stringify({ base: this.base, text }));
      else this.forget();
      this.kept = true;
    } catch {
      this.kept = false;
    }
    this.emit('text');
  }

  forget() { localStorage.removeItem(this.#key); }

  /** Applies node edits to the text, after any that are under way. @param {object[]} edits */
  edit(...edits) {
    const done = this.#edits.then(async () => {
      const { text } = this;
      const { source } = await ask('query ($text: String, $edits: [EditInput!]) { draft(source: {text: $text, format: ESP}, edits: $edits) { source } }', { text, edits });
      if (this.text !== text) throw new Error('The text changed meanwhile, so this edit was not made.');
      this.setText(source);
      await this.read();
    });
    this.#edits = done.catch(() => {});
    return done;
  }

  /** Resolves when no edit is under way. */
  settled() { return this.#edits; }

  async read() {
    this.#reading.abort();
    const { signal } = (this.#reading = new AbortController());
    try {
      const [model, nodes] = await Promise.all([
        this.ask('inputCount outputs { name } instances { path ref inputs members } warnings { message line column }', signal),
        everyPage(async (after) => (await this.ask(`nodes(first: 5000, after: ${JSON.stringify(after)}) {
          nodes { name label kind threshold children { name } values { attribute value } } ${pageInfo} }`, signal)).nodes),
      ]);
      this.#take(model, nodes);
    } catch (error) {
      if (signal.aborted) return;
      this.error = error instanceof ApiError ? error : { message: String(error) };
    }
    this.emit('model');
  }

  /** @param {{ inputCount: number, outputs: { name: string }[], instances: Instance[], warnings: Remark[] }} model @param {ModelNode[]} nodes */
  #take({ inputCount, outputs, instances, warnings }, nodes) {
    Object.assign(this, { inputCount, instances, warnings, error: null, lit: [], outputs: outputs.map(({ name }) => name) });
    this.nodes = new Map(nodes.map((node) => [node.name, node]));
    this.attributes = new Set(nodes.flatMap(({ values }) => values.map(({ attribute }) => attribute)));
    this.blocked = new Set([...this.blocked].filter((name) => this.nodes.get(name)?.kind === 'STEP'));
    this.folded = new Set([...this.folded].filter((path) => instances.some((instance) => instance.path === path)));
    if (!this.isTree || this.outputs.length === 1) this.top = '';
    else if (!this.outputs.includes(this.top)) this.top = this.outputs[0];
    if (!this.hasValues(this.metric)) this.metric = (metrics.find(([name]) => this.hasValues(name)) ?? metrics[0])[0];
  }
}
