// Chooses the view for the address.

import { ApiError, ask, setToken, signedIn } from './api.js';
import { byId, fill, h } from './dom.js';
import { modelView } from './model/view.js';
import { button, live } from './parts.js';
import { accountView, signInView } from './views/account.js';
import { composeView } from './views/compose.js';
import { diffView, historyView } from './views/history.js';
import { librariesView, libraryView, searchView } from './views/libraries.js';
import { membersView } from './views/members.js';
import { reuseView } from './views/reuse.js';

/**
 * @typedef {object} Visit
 * @property {string} name the library or ref in the address
 * @property {URLSearchParams} params
 * @property {{ name: string, admin: boolean }} viewer
 * @property {AbortSignal} signal which ends when the view is left
 * @property {(hash?: string) => void} go which shows an address, or this one again
 */

/** @type {Record<string, (visit: Visit) => Promise<import('./dom.js').Child>>} */
const views = {
  '': librariesView, search: searchView, library: libraryView, members: membersView, compose: composeView,
  account: accountView, model: modelView, history: historyView, diff: diffView, reuse: reuseView,
};

let leaving = new AbortController();

/** @param {string} [hash] */
function go(hash = location.hash) {
  if (hash === location.hash) route();
  else location.hash = hash;
}

/** @param {string | null} user @param {string} text */
function showBar(user, text = '') {
  const search = h('input', { type: 'search', placeholder: 'Search components and steps', 'aria-label': 'Search', value: text });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    go(`#/search?${new URLSearchParams({ text: search.value })}`);
  };
  const signOut = () => {
    setToken(null);
    go('#/');
  };
  fill(byId('bar'), h('a', { class: 'brand', href: '#/' }, h('img', { src: 'static/icon.svg', alt: '', width: 22 }), 'Espalier'), user && [
    h('a', { href: '#/' }, 'Libraries'), h('a', { href: '#/compose' }, 'Compose'), h('form', { role: 'search', onsubmit }, search),
    h('a', { href: '#/account', title: 'Your tokens' }, user), button('Sign out', signOut),
  ]);
}

function route() {
  leaving.abort();
  leaving = new AbortController();
  if (location.hash.startsWith('#token=')) {
    setToken(location.hash.slice('#token='.length));
    history.replaceState(null, '', '#/');
  }
  const [path, query] = location.hash.slice(2).split('?');
  const [view, ...rest] = path.split('/');
  const params = new URLSearchParams(query);
  document.title = `${rest.join('/') || view || 'Libraries'} · Espalier`;
  document.querySelectorAll('dialog').forEach((box) => box.close());
  fill(byId('view'));
  byId('view').focus();
  live(byId('view'), leaving.signal, async (signal) => {
    const viewer = signedIn() && await ask('{ viewer { name admin } }', {}, signal).catch((error) => {
      if (!(error instanceof ApiError && error.code === 'UNAUTHENTICATED')) throw error;
      return null;
    });
    showBar(viewer ? viewer.name : null, params.get('text') ?? '');
    if (!viewer) return signInView(go);
    if (!Object.hasOwn(views, view)) throw new Error('There is no such page.');
    return views[view]({ name: decodeURIComponent(rest.join('/')), params, viewer, signal, go });
  })();
}

addEventListener('hashchange', route);
// A file that is dropped beside its target must not replace the page.
for (const type of ['dragover', 'drop']) addEventListener(type, (event) => /** @type {DragEvent} */ (event).dataTransfer?.types.includes('Files') && event.preventDefault());
route();
