// The simulated providers behind the `demo` agent.
import type { Cancel, Clock } from '../base/clock';
import { tryParseExact } from '../base/json/exact';
import { asObject } from '../base/json/value';
import { sseFrame } from '../protocols/framing';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from './transport';

const FLAKY_MODEL = 'demo-flaky';
const PIECE_DELAY_MS = 15;

interface Reply {
  status: number;
  pieces: string[];
}

function failure(status: number, message: string): Reply {
  return { status, pieces: [JSON.stringify({ error: { message } })] };
}

function simulatedAnswer(model: string): string {
  return (
    `This answer is simulated: it comes from ${model}, not from a real model. ` +
    'To add a real provider, run "Turnout: Open Config" in VS Code or edit config.jsonc in ~/.turnout, ' +
    'and name the provider under "providers" and its models under "agents".'
  );
}

function answerPieces(model: string, stream: boolean): string[] {
  const head = { id: 'chatcmpl-demo', created: 0, model };
  const content = simulatedAnswer(model);
  if (!stream) {
    const choice = { index: 0, message: { role: 'assistant', content }, finish_reason: 'stop' };
    return [JSON.stringify({ ...head, object: 'chat.completion', choices: [choice] })];
  }
  const words = content.split(/(?= )/).map((word) => ({ delta: { content: word }, finish_reason: null }));
  const frames = [...words, { delta: {}, finish_reason: 'stop' }].map((choice) =>
    sseFrame({ ...head, object: 'chat.completion.chunk', choices: [{ index: 0, ...choice }] }),
  );
  return [...frames, 'data: [DONE]\n\n'];
}

export class DemoTransport implements Transport {
  private readonly clock: Clock;
  private flakyRequests = 0;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  send(request: ProviderRequest, listener: ResponseListener): Exchange {
    const { status, pieces } = this.replyTo(request);
    let cancel: Cancel;
    const sendPiece = (index: number): void => {
      const piece = pieces[index];
      if (piece !== undefined) cancel = this.clock.after(PIECE_DELAY_MS, () => sendPiece(index + 1));
      if (index === 0) listener.onHead(status, {});
      if (piece === undefined) listener.onEnd();
      else listener.onData(Buffer.from(piece));
    };
    cancel = this.clock.after(PIECE_DELAY_MS, () => sendPiece(0));
    // Its answers are too short to need holding back.
    return { pause: () => {}, resume: () => {}, abort: () => cancel() };
  }

  private replyTo({ path, body }: ProviderRequest): Reply {
    const { model, stream } = asObject(tryParseExact(String(body))) ?? {};
    if (!path.endsWith('/chat/completions') || typeof model !== 'string') {
      return failure(404, 'The simulated providers can only chat. Add a real provider for this route.');
    }
    // Up once, then down twice: enough to open its breaker and let it recover.
    if (model === FLAKY_MODEL && this.flakyRequests++ % 3 !== 0) return failure(503, 'A simulated outage.');
    return { status: 200, pieces: answerPieces(model, stream === true) };
  }
}
