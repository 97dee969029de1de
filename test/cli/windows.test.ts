// What differs on Windows, as far as another system can check it.
import { expect, test } from 'vitest';
import { ignoringCase } from '../../src/base/ignore-case.ts';
import { exampleRequest } from '../../src/cli/example-request.ts';
import { lookUpIn } from '../../src/config/values/references.ts';

test("a worker's variables are found under any case, and keep their names for a child", () => {
  const env = ignoringCase({ Work_Key: 'sk-1', Path: 'C:\\bin' });

  expect(lookUpIn(env)('env', 'WORK_KEY')).toBe('sk-1');
  expect('PATH' in env).toBe(true);
  expect(env.OTHER).toBeUndefined();
  expect({ ...env }).toEqual({ Work_Key: 'sk-1', Path: 'C:\\bin' });
});

test('the example request is for PowerShell, and looks the key up', () => {
  const home = { dir: "C:/Users/O'Neil/.turnout" };
  const example = (env) => exampleRequest({ home, env }, 'http://127.0.0.1:8876', 'auto', 'win32');

  expect(example({})).toMatch(/^\(Invoke-RestMethod .*Get-Content -LiteralPath 'C:.Users.O''Neil/);
  expect(example({ TURNOUT_API_KEY: 'secret' })).toContain("'Bearer ' + $env:TURNOUT_API_KEY}");
});
