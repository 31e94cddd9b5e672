// Runs each line of its input as SQL in one database in memory, and answers with a line of
// JSON. The time includes fetching the whole result, but not turning it into JavaScript's values.
import { createInterface } from 'node:readline';
import { DuckDBInstance } from '@duckdb/node-api';

const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
const connection = await instance.connect();

for await (const sql of createInterface({ input: process.stdin })) {
  const start = process.hrtime.bigint();
  const result = await connection.runAndReadAll(sql);
  const nanoseconds = Number(process.hrtime.bigint() - start);
  const rows = result.getRowsJson().map((row) => row.map(String));
  console.log(JSON.stringify({ nanoseconds, rows }));
}
