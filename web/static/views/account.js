// Signing in, tokens, and for an administrator the users.

import { ask, pageInfo, setToken, signedIn } from '../api.js';
import { fill, h } from '../dom.js';
import { badge, button, card, check, field, form, loaded, paged, quiet, row, table } from '../parts.js';
import { when } from '../words.js';

/** @typedef {{ name: string, readOnly: boolean, created: string, expires: string | null }} Token */
/** @typedef {{ name: string, admin: boolean, disabled: boolean }} User */

/** @param {() => void} go */
export function signInView(go) {
  const token = h('input', { type: 'password', required: true, autocomplete: 'current-password' });
  const ended = signedIn();
  setToken(null);
  const signIn = async () => {
    setToken(token.value.trim());
    await ask('{ viewer { name } }').catch((error) => {
      setToken(null);
      throw error;
    });
    go();
  };
  return h('div', { class: 'page narrow' }, card(null, h('h1', {}, 'Sign in'),
    ended && h('p', { class: 'warning' }, 'That token is not valid, or no longer is.'),
    quiet('Open the link that the server printed on its first start, or paste a token.'), form('Sign in', signIn, field('Token', token))));
}

/** @param {import('../main.js').Visit} visit */
export async function accountView({ name, viewer, signal }) {
  const user = name || viewer.name;
  return h('div', { class: 'page' }, h('h1', {}, user), tokens(user, signal), viewer.admin && !name && users(signal));
}

/** @param {string} user @param {AbortSignal} signal */
function tokens(user, signal) {
  const list = loaded(signal, async (_, reload) => {
    /** @type {Token[]} */
    const all = await ask('query ($user: String) { tokens(user: $user) { name readOnly created expires } }', { user });
    const revoke = (/** @type {string} */ name) => confirm(`Revoke ${name}? Whatever uses it stops working.`) &&
      ask('mutation ($user: String, $name: String!) { revokeToken(user: $user, name: $name) }', { user, name }).then(reload);
    return table(['Name', 'Access', 'Made', 'Expires', ''], all.map((t) => [
      t.name, t.readOnly ? 'read only' : 'full', when(t.created), t.expires ? when(t.expires) : 'never', button('Revoke', () => revoke(t.name)),
    ]), 'There are no tokens.');
  });
  const [name, expires, readOnly, shown] = [h('input', { required: true }), h('input', { type: 'date' }), h('input', { type: 'checkbox' }), h('div')];
  const create = async () => {
    const { secret } = await ask(`mutation ($user: String, $name: String!, $readOnly: Boolean, $expires: Time) {
      createToken(user: $user, name: $name, readOnly: $readOnly, expires: $expires) { secret } }`,
    { user, name: name.value, readOnly: readOnly.checked, expires: expires.valueAsDate });
    fill(shown, h('p', { class: 'warning' }, 'Copy this token now; it is shown only once: ', h('code', {}, secret)));
    name.value = '';
    await list.reload();
  };
  return card('Tokens', list.element, form('Make a token', create, field('Token name', name), field('Expires', expires), check('Read only', readOnly)), shown);
}

/** @param {AbortSignal} signal */
function users(signal) {
  const update = (/** @type {User} */ { name, disabled }) =>
    ask('mutation ($name: String!, $disabled: Boolean) { updateUser(name: $name, disabled: $disabled) { name } }', { name, disabled: !disabled }).then(list.reload);
  /** @type {ReturnType<typeof paged>} */
  const list = paged(signal, (after) => ask(`query ($after: String) { users(after: $after) { nodes { name admin disabled } ${pageInfo} } }`, { after }),
    (/** @type {User[]} */ all) => table(['User', '', ''], all.map((u) => [
      row(u.name, u.admin && badge('administrator'), u.disabled && badge('disabled', 'hot')),
      h('a', { href: `#/account/${u.name}` }, 'Tokens'), !u.admin && button(u.disabled ? 'Enable' : 'Disable', () => update(u)),
    ]), 'There are no users.'));
  const name = h('input', { required: true });
  const create = async () => {
    await ask('mutation ($name: String!) { createUser(name: $name) { name } }', { name: name.value });
    name.value = '';
    await list.reload();
  };
  return card('Users', list.element, form('Add a user', create, field('User name', name)));
}
