// Tries a server with the reference clients. Usage: node clients.js URL TOKEN LIBRARY

import assert from 'node:assert/strict';
import { auditServer } from 'graphql-http';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';

const [url, token, library] = process.argv.slice(2);
const Authorization = `Bearer ${token}`;

const results = await auditServer({ url, fetchFn: (to, init = {}) => fetch(to, { ...init, headers: { ...init.headers, Authorization } }) });
const failed = results.filter(({ status }) => status !== 'ok');
for (const { name, reason } of failed) console.log(`${name}: ${reason}`);
const musts = results.filter(({ name }) => name.startsWith('MUST'));
console.log(`${results.length - failed.length} of ${results.length} audits pass; ${musts.length} are a MUST`);
assert.ok(musts.length > 0 && musts.every(({ status }) => status === 'ok'));

const client = createClient({ url: url.replace(/^http/, 'ws'), webSocketImpl: WebSocket, connectionParams: { Authorization } });
const first = async (query) => (await client.iterate({ query }).next()).value.data;
const { library: { latestEvent } } = await first(`{ library(name: "${library}") { latestEvent } }`);
const event = first(`subscription { events(library: "${library}", after: "${latestEvent}") { kind subject } }`);
await first(`mutation { commit(input: {component: "${library}/live", source: {expression: "id"}}) { ref } }`);
assert.deepEqual(await event, { events: { kind: 'COMMITTED', subject: `${library}/live@1` } });
await client.dispose();
