// The simulated providers behind the `demo` agent.
import type { Cancel, Clock } from '../base/clock';
import { sseFrame } from '../protocols/framing';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from './transport';

const FLAKY_MODEL = 'demo-flaky';
const PIECE_DELAY_MS = 15;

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
    const { model, stream }: { model: string; stream?: boolean } = JSON.parse(String(request.body));
    // Up once, then down twice: enough to open its breaker and let it recover.
    const isDown = model === FLAKY_MODEL && this.flakyRequests++ % 3 !== 0;
    const outage = JSON.stringify({ error: { message: 'A simulated outage.' } });
    const pieces = isDown ? [outage] : answerPieces(model, stream === true);
    let cancel: Cancel;
    const sendPiece = (index: number): void => {
      const piece = pieces[index];
      if (piece !== undefined) cancel = this.clock.after(PIECE_DELAY_MS, () => sendPiece(index + 1));
      if (index === 0) listener.onHead(isDown ? 503 : 200, {});
      if (piece === undefined) listener.onEnd();
      else listener.onData(Buffer.from(piece));
    };
    cancel = this.clock.after(PIECE_DELAY_MS, () => sendPiece(0));
    // Its answers are too short to need holding back.
    return { pause: () => {}, resume: () => {}, abort: () => cancel() };
  }
}
