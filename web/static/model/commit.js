// Committing, and what happens when someone else has committed first.

import { ApiError, ask, follow, mutate } from '../api.js';
import { fill, h } from '../dom.js';
import { button, dialog, form, notify, row, select, table } from '../parts.js';
import { diffAddress } from '../views/history.js';
import { componentOf, libraryOf } from '../words.js';

/** @typedef {import('./draft.js').Draft} Draft */
/** @typedef {{ name: string, field: string, ours: string, theirs: string }} Conflict */

/**
 * Puts the text on a branch of its own, and merges that into the head.
 * @param {Draft} draft @param {string} head @param {string} message @param {(ref: string) => void} done
 */
async function merge(draft, head, message, done) {
  const [component, branch] = [draft.component, `edit-${Date.now().toString(36)}`];
  await ask('mutation ($ref: String!, $branch: String!) { createBranch(ref: $ref, name: $branch) { name } }', { ref: draft.base.ref, branch });
  const { ref: from } = await mutate('commit', 'CommitInput', { component, branch, parent: draft.base.ref, message, source: { text: draft.text, format: 'ESP' } }, 'ref')
    .finally(() => ask('mutation ($component: String!, $branch: String!) { deleteBranch(component: $component, name: $branch) }', { component, branch }));
  /** @param {{ name: string, field: string, choose: string }[]} resolutions */
  const attempt = async (resolutions) => {
    /** @type {{ version: { ref: string } | null, conflicts: Conflict[] }} */
    const { version, conflicts } = await mutate('merge', 'MergeInput', { from, into: head, resolutions }, 'version { ref } conflicts { name field ours theirs }');
    if (version) return done(version.ref);
    // The API's "ours" is the head, which here is the other person's.
    const choices = conflicts.map(({ name }) => select([['THEIRS', 'Keep mine'], ['OURS', 'Take theirs']], '', { 'aria-label': `Choice for ${name}` }));
    dialog('You both changed these', table(['What', 'Mine', 'Theirs', ''], conflicts.map((c, i) => [`${c.name} ${c.field}`, c.theirs, c.ours, choices[i]]), ''),
      form('Merge', () => attempt([...resolutions, ...conflicts.map(({ name, field }, i) => ({ name, field, choose: choices[i].value }))])));
  };
  await attempt([]);
}

/** @param {Draft} draft @param {import('./heading.js').Version} version @param {import('../main.js').Visit} visit */
export function committer(draft, { component }, { name, signal, viewer, go }) {
  const banner = h('div', { class: 'banner row', role: 'status' });
  const message = h('input', { class: 'grow', placeholder: 'What changed?', 'aria-label': 'Commit message', size: 8 });
  let [head, committing] = [component.head.ref, false];
  const done = (/** @type {string} */ ref) => {
    draft.forget();
    notify(`Committed ${ref}.`);
    go(`#/model/${draft.component}`);
  };
  /** @param {string} parent */
  async function commit(parent) {
    await draft.settled();
    if (!draft.dirty) throw new Error('Nothing has changed.');
    committing = true;
    try {
      done((await mutate('commit', 'CommitInput', { component: draft.component, parent: parent || null, message: message.value, source: { text: draft.text, format: 'ESP' } }, 'ref')).ref);
    } catch (error) {
      if (!(error instanceof ApiError && error.code === 'CONFLICT')) throw error;
      head = (await ask('query ($name: String!) { version(ref: $name) { ref } }', { name: draft.component })).ref;
      show();
      throw new Error('There is a newer version. Your text is kept; choose above what to do with it.', { cause: error });
    } finally {
      committing = false;
    }
  }
  const discard = button('Discard', () => {
    if (!confirm('Discard what you have not committed?')) return;
    draft.forget();
    go();
  });
  const commitForm = form('Commit', () => commit(draft.base.ref), message, discard);
  function show() {
    const { base, dirty } = draft;
    commitForm.hidden = component.library.role === 'READER';
    discard.hidden = !dirty;
    commitForm.classList.toggle('idle', !dirty);
    fill(banner, dirty && head !== base.ref && [h('span', {}, `${head} is newer than what you are editing. Your text is kept.`), row(
      base.ref && [h('a', { href: diffAddress(base.ref, head) }, 'See what changed'), button('Merge mine with it', () => merge(draft, head, message.value, done), { class: 'primary' })],
      button('Replace it with mine', () => commit(head)))]);
  }
  draft.on('text', show);
  show();
  addEventListener('beforeunload', (event) => draft.kept === false && event.preventDefault(), { signal });
  follow(libraryOf(name), component.library.latestEvent, signal, async ({ kind, actor, subject }) => {
    if (kind !== 'COMMITTED' || componentOf(subject) !== draft.component || committing) return;
    const latest = await ask('query ($name: String!) { version(ref: $name) { ref } }', { name: draft.component }, signal).catch(() => ({ ref: head }));
    if (latest.ref === head) return;
    head = latest.ref;
    if (actor !== viewer.name) notify(`${actor} committed ${head}.`);
    if (draft.dirty || name.includes('@')) show();
    else go();
  });
  return { banner, commitForm };
}
