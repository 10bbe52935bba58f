import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { behindItsBack, eventually } from './api.ts';
import { ESTES } from './instance.js';

/** Starts `estes`. `ended` gives `{code, stdout, stderr}`, and `says` waits for words on stderr. */
export function launch(words, env = {}) {
  const child = spawn(process.execPath, [ESTES, ...words], { env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return {
    ended,
    says: (text) => eventually(() => expect(output.stderr).toContain(text), 90_000),
    end: (signal) => (child.kill(signal), ended),
  };
}

/** Runs `estes` commands on `{data}`, an embedded Estes's folder, or with a cluster's `{env}`. */
export function operatorOf({ data, env }) {
  const start = (...words) => launch([...words, ...(data ? ['--data', data] : [])], env);
  return {
    start,
    /** Gives what `--json` prints, and fails the test unless the command succeeds. */
    async run(...words) {
      const { code, stdout, stderr } = await start(...words, '--json').ended;
      if (code !== 0) throw new Error(`estes ${words.join(' ')} exited ${code}:\n${stderr}`);
      return JSON.parse(stdout);
    },
    /** Gives the complaint, and fails the test unless there is one. */
    async refusal(...words) {
      const { code, stderr } = await start(...words).ended;
      expect({ code, stderr }).toMatchObject({ code: 1 });
      return stderr;
    },
  };
}

/** A credit union's rows in every table of one server that has any, as sorted text. */
export async function everyRow(postgresUrl, { id }) {
  const tables = await behindItsBack(
    { postgresUrl },
    `select table_schema || '.' || table_name as name from information_schema.columns
    where column_name = 'credit_union_id' and table_schema !~ '^pg_'`,
  );
  const selects = tables.map(
    ({ name }) => `select '${name} ' || t::text as row from ${name} t where credit_union_id = $1`,
  );
  const rows = await behindItsBack({ postgresUrl }, selects.join(' union all '), [id]);
  return rows.map(({ row }) => row).sort();
}
