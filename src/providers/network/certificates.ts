// The authorities that Turnout trusts: Node's own, the system's, and any that the environment names.
import { existsSync, readFileSync } from 'node:fs';
import tls, { type SecureContext } from 'node:tls';
import type { Log } from '../../base/log';
import { messageOf } from '../../base/thrown';

const FILE_VARIABLES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE'];
const LINUX_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
];
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

function readCertificates(path: string, log: Log): string[] {
  try {
    const certificates = readFileSync(path, 'utf8').match(CERTIFICATE) ?? [];
    if (certificates.length === 0) log('warn', `${path} holds no certificate in PEM form, so it adds none.`);
    return certificates;
  } catch (error) {
    log('warn', `The certificates in ${path} can't be read: ${messageOf(error)}`);
    return [];
  }
}

function systemCertificates(log: Log): string[] {
  // Node reads the system's store itself from version 22.15.
  const { getCACertificates } = tls as { getCACertificates?: (store: string) => string[] };
  if (getCACertificates) return getCACertificates('system');
  const bundle = LINUX_BUNDLES.find(existsSync);
  return bundle ? readCertificates(bundle, log) : [];
}

/** Node reads its variables once, for the whole process, so a worker thread has to read them itself. */
export function createTrust(env: NodeJS.ProcessEnv, log: Log): SecureContext {
  const named = FILE_VARIABLES.flatMap((name) => env[name] || []).flatMap((path) =>
    readCertificates(path, log),
  );
  const system = env.NODE_USE_SYSTEM_CA === '0' ? [] : systemCertificates(log);
  // Most of the system's are Node's too, with other line breaks, and each takes time to parse.
  const all = [...tls.rootCertificates, ...system, ...named].map(
    (pem) => [pem.replace(/\s/g, ''), pem] as const,
  );
  return tls.createSecureContext({ ca: [...new Map(all).values()] });
}
