// Loaded into the release while it makes the lakes. It changes what the release sees, and nothing of how it writes.
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { DatabaseSync } from 'node:sqlite';

// The audit log names the user and the machine.
const user = { ...os.userInfo(), username: 'user' };
Object.assign(os, { hostname: () => 'host', userInfo: () => user });
syncBuiltinESMExports();

// Newer rows win, so the lakes must be in the past for every clock that runs the tests.
const now = Date.now;
Date.now = () => now() - Number(process.env.RECORD_AGE_MS);

// A stage gets no events from a held topic. Those that earlier runs held show no lag, or this run would wait for them
// before it submits its file.
const topics = process.env.RECORD_HELD_TOPICS?.split(',') ?? [];
const [held, heldBefore] = [topics, topics.slice(0, -1)].map((names) => `topic IN ('${names.join("', '")}')`);
const end = 'SELECT end FROM topics WHERE topic = checkpoints.topic';
const { prepare } = DatabaseSync.prototype;
DatabaseSync.prototype.prepare = function (sql) {
  return prepare.call(
    this,
    sql
      .replace('key, value FROM events WHERE', `$& NOT ${held} AND`)
      .replace('SELECT offset FROM checkpoints', `SELECT iif(${heldBefore}, (${end}), offset) FROM checkpoints`),
  );
};
