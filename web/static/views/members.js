// Who may use a library, and what they have done.

import { ask, follow, pageInfo } from '../api.js';
import { h } from '../dom.js';
import { button, card, check, field, form, loaded, paged, select, table } from '../parts.js';
import { lower, when } from '../words.js';
import { libraryHeading } from './libraries.js';

/** @param {import('../main.js').Visit} visit */
export async function membersView({ name, signal, go }) {
  const { library, heading } = await libraryHeading(name, 'members', signal);
  const owner = library.role === 'OWNER';
  /** @param {string} user @param {string | null} role */
  const setMember = (user, role) =>
    ask('mutation ($name: String!, $user: String!, $role: Role) { setMember(library: $name, user: $user, role: $role) }', { name, user, role });
  const members = loaded(signal, async () => {
    /** @type {{ members: { user: string, role: string }[] }} */
    const found = await ask('query ($name: String!) { library(name: $name) { members { user role } } }', { name });
    return table(['User', 'Role', ''], found.members.map((m) => [m.user, lower(m.role), owner && button('Remove', () => setMember(m.user, null))]), 'There are no members.');
  });
  const events = paged(signal, async (after) => (await ask(`query ($name: String!, $after: String) {
    library(name: $name) { events(after: $after) { nodes { kind actor subject detail time } ${pageInfo} } } }`, { name, after })).events,
  (/** @type {import('../api.js').LibraryEvent[]} */ all) =>
    table(['When', 'Who', 'What', ''], all.map((e) => [when(e.time), e.actor, `${lower(e.kind)} ${e.subject}`, e.detail]), 'Nothing has happened yet.'));
  follow(name, library.latestEvent, signal, () => [members, events].forEach((list) => list.reload()));

  const [user, role] = [h('input', { required: true }), select(['READER', 'WRITER', 'OWNER'].map((r) => [r, lower(r)]))];
  const [description, open] = [h('input', { value: library.description }), h('input', { type: 'checkbox', checked: library.public })];
  const update = () => ask('mutation ($name: String!, $description: String, $open: Boolean) { updateLibrary(name: $name, description: $description, public: $open) { name } }',
    { name, description: description.value, open: open.checked }).then(() => go());
  return h('div', { class: 'page' }, heading,
    card('Members', members.element, owner && form('Set role', () => setMember(user.value, role.value), field('User', user), field('Role', role))),
    owner && card('Settings', form('Save', update, field('Description', description), check('Every user can read it', open))),
    card('Activity', events.element));
}
