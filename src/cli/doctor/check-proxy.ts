import { once } from 'node:events';
import { createServer } from 'node:net';
import { codeOf } from '../../base/thrown';
import { VERSION } from '../../base/version';
import type { Home } from '../../config/home';
import type { ProxyState } from '../../server/admin/state-types';
import { currentClaim } from '../../server/owner/claims';
import { describePlace } from '../describe-place';
import { about, type Finding } from './finding';

const { ok, note, fault } = about('Proxy');

export function checkRunningProxy(home: Home, { url, version, store_problem }: ProxyState): Finding[] {
  const findings = [ok(`It runs at ${url}, ${describePlace(currentClaim(home))}.`)];
  if (version !== VERSION) {
    findings.push(
      note(`It is version ${version}, and this command is ${VERSION}. Restart it after an update.`),
    );
  }
  if (store_problem) findings.push(fault(store_problem));
  return findings;
}

async function isTaken(port: number): Promise<boolean> {
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
    await once(server.close(), 'close');
    return false;
  } catch (error) {
    return codeOf(error) === 'EADDRINUSE';
  }
}

export async function checkAbsentProxy(port: number | undefined): Promise<Finding> {
  if (port && (await isTaken(port))) {
    const fix = 'Stop that program or set server.port to another port, then run `turnout start`.';
    return fault(`It is not running, and another program has port ${port}. ${fix}`);
  }
  return fault('It is not running. Run `turnout start`, or open VS Code with the extension.');
}
