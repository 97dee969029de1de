import { VERSION } from '../../base/version';
import { isLoopback } from '../../config/values/loopback';
import type { Call } from '../http/route';
import { type Identity, proofOf } from './proof';

/** A proof could be used to guess a weak token offline, so it never leaves the machine. */
export function answerHealthCheck({ app, request, search }: Call): { status: 'ok' } & Partial<Identity> {
  const { socket, headers } = request;
  const challenge = new URLSearchParams(search).get('challenge');
  const peer = socket.remoteAddress ?? '';
  const isNear = peer === socket.localAddress || isLoopback(peer.replace(/^::ffff:/, ''));
  if (!challenge || !isNear || headers['x-forwarded-for'] || headers.forwarded) return { status: 'ok' };
  const proof = proofOf(app.secrets.adminToken, challenge, socket.localPort);
  return { status: 'ok', instance: app.instance, version: VERSION, proof };
}
