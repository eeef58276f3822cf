// The token travels in a header and never in a cookie, so another site cannot act with it.

const tokenKey = 'espalier.token';
const endpoint = new URL('graphql', location.href);

export const signedIn = () => localStorage.getItem(tokenKey) !== null;

/** @param {string | null} token */
export function setToken(token) {
  if (token === null) localStorage.removeItem(tokenKey);
  else localStorage.setItem(tokenKey, token);
}

const authorization = () => `Bearer ${localStorage.getItem(tokenKey)}`;

export class ApiError extends Error {
  /** @param {{ message: string, extensions?: { code?: string, line?: number, column?: number } }} error */
  constructor({ message, extensions = {} }) {
    super(message);
    this.code = extensions.code;
    this.line = extensions.line;
    this.column = extensions.column;
  }
}

/**
 * Sends an operation, and returns its first field.
 * @param {string} query @param {object} variables @param {AbortSignal} [signal] @returns {Promise<any>}
 */
export async function ask(query, variables = {}, signal) {
  const headers = { 'Content-Type': 'application/json', Authorization: authorization() };
  let body;
  try {
    body = await (await fetch(endpoint, { method: 'POST', headers, body: JSON.stringify({ query, variables }), signal })).json();
  } catch (error) {
    throw signal?.aborted ? error : new ApiError({ message: 'The server cannot be reached.' });
  }
  signal?.throwIfAborted();
  if (body.errors) throw new ApiError(body.errors[0]);
  return Object.values(body.data)[0];
}

/** Calls a mutation that takes one input. @param {string} name @param {string} type @param {object} input @param {string} fields */
export const mutate = (name, type, input, fields) => ask(`mutation ($input: ${type}!) { ${name}(input: $input) { ${fields} } }`, { input });

export const pageInfo = 'pageInfo { hasNextPage endCursor }';

/** @template T @typedef {{ nodes: T[], pageInfo: { hasNextPage: boolean, endCursor: string } }} Page */

/** @template T @param {(after: string | null) => Promise<Page<T>>} fetchPage */
export async function everyPage(fetchPage) {
  let page = await fetchPage(null);
  const items = page.nodes;
  while (page.pageInfo.hasNextPage) {
    page = await fetchPage(page.pageInfo.endCursor);
    items.push(...page.nodes);
  }
  return items;
}

/** @typedef {{ cursor: string, kind: string, actor: string, subject: string, detail: string, time: string }} LibraryEvent */

/**
 * Follows a library's events from a cursor until the signal, and goes on where it was after a lost connection.
 * @param {string} library @param {string} after @param {AbortSignal} signal @param {(event: LibraryEvent) => void} onEvent
 */
export function follow(library, after, signal, onEvent) {
  if (signal.aborted) return;
  const socket = new WebSocket(endpoint.href.replace(/^http/, 'ws'), 'graphql-transport-ws');
  const send = (/** @type {object} */ message) => socket.send(JSON.stringify(message));
  const close = () => socket.close();
  const query = 'subscription ($library: String!, $after: String) { events(library: $library, after: $after) { cursor kind actor subject detail time } }';
  signal.addEventListener('abort', close);
  socket.onopen = () => send({ type: 'connection_init', payload: { Authorization: authorization() } });
  socket.onmessage = ({ data }) => {
    const { type, payload } = JSON.parse(data);
    if (type === 'connection_ack') send({ id: '1', type: 'subscribe', payload: { query, variables: { library, after } } });
    else if (type === 'ping') send({ type: 'pong' });
    else if (type === 'complete' || type === 'error') close();
    else if (payload?.data?.events && !signal.aborted) {
      after = payload.data.events.cursor;
      onEvent(payload.data.events);
    }
  };
  socket.onclose = () => {
    signal.removeEventListener('abort', close);
    setTimeout(() => follow(library, after, signal, onEvent), 5000);
  };
}
