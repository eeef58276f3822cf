// Fails if a server's schema breaks a client of an earlier one. Usage: node schema.js URL TOKEN SNAPSHOT...
// A snapshot that does not exist is written.

import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { buildClientSchema, buildSchema, findBreakingChanges, findDangerousChanges, getIntrospectionQuery, printSchema } from 'graphql';

const [url, token, ...snapshots] = process.argv.slice(2);
const response = await fetch(url, {
  method: 'POST', headers: { 'Content-Type': 'application/json', Authorization: `Bearer ${token}` },
  body: JSON.stringify({ query: getIntrospectionQuery({ descriptions: false }) }),
});
const { data, errors } = await response.json();
assert.equal(errors, undefined);
const current = buildClientSchema(data);
for (const snapshot of snapshots) {
  if (!existsSync(snapshot)) writeFileSync(snapshot, `${printSchema(current)}\n`);
  const released = buildSchema(readFileSync(snapshot, 'utf8'));
  const changedDefaults = findDangerousChanges(released, current).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE');
  assert.deepEqual([...findBreakingChanges(released, current), ...changedDefaults].map(({ description }) => description), []);
}
