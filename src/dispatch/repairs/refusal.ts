// Reads a provider's error beside the request that it answers, which often shows more than its words do.
import { type Failure, withKind } from '../../health/failure';
import { type Expectation, readOverflow, showsOverflow } from '../../health/token-figures';
import { BEYOND_REPAIR, FROM_TEMPLATE, IMAGE_WORD, UNSUPPORTED } from '../../health/wordings';
import { estimateTokens } from '../../protocols/estimate-tokens';
import { type Attachment, attachmentsOf } from '../../protocols/fit/attachments';
import type { ClientRequest } from '../../protocols/protocol';
import type { Outgoing } from '../attempt/build-attempt';
import type { Change } from './change';
import { Draft } from './draft';
import { changesAfterNamed, changesInPlaceOfNamed } from './known-wordings';
import { findMentions } from './mentions';
import { namedChanges } from './named-changes';
import { blamesAttachment } from './notes';
import { affordableLimit, isOutputLimit, roomAfterOverflow, statedLimit } from './output-limit';
import { readDraft, type SentRequest } from './sent-request';

const READ_LENGTH = 4000;
const PASSING = /(retry|try again) (later|shortly|in\b)|temporar|timed out|稍后/i;

export function readSent({ prepared, headers, destination }: Outgoing): SentRequest {
  return readDraft(new Draft(prepared, headers), destination.protocol);
}

/** Whether another form of the request could fare better, as far as can be told without reading the request. */
export function mayBeRefusal({ kind, status, isFinal, isByStatus, message }: Failure): boolean {
  if (isFinal || message === undefined) return false;
  if (kind === 'overflow' || kind === 'refusal' || kind === 'bad_request' || status === 402) return true;
  return isByStatus === true && (status === 403 || status === 500);
}

export class Refusal {
  readonly failure: Failure;
  /** The error's words, with its code and the field that it names. */
  readonly text: string;
  /** Those that the target was sent. */
  readonly attachments: Attachment[];
  private readonly sent: SentRequest;
  private readonly incoming: ClientRequest;

  constructor(failure: Failure, outgoing: Outgoing, incoming: ClientRequest) {
    const { param, code, message = '' } = failure;
    this.text = [param && `'${param}'`, code, message.slice(0, READ_LENGTH)].filter(Boolean).join(' | ');
    this.incoming = incoming;
    this.sent = readSent(outgoing);
    const conversation = this.sent.conversation ?? incoming.conversation;
    this.attachments = attachmentsOf(conversation);
    const expected = {
      estimate: estimateTokens(conversation),
      outputLimit: this.sent.outputLimit,
      settings: this.numberSettings(),
      window: outgoing.destination.maxContext,
    };
    this.failure = this.withFigures(this.reconsider(failure, attachmentsOf(incoming.conversation)), expected);
  }

  get blamesAttachment(): boolean {
    return blamesAttachment(this.text, this.attachments);
  }

  get outputLimit(): number | undefined {
    return this.sent.outputLimit;
  }

  /** The target won't take something in the request, and might take it in another form. */
  get isOfForm(): boolean {
    const { kind, status = 0 } = this.failure;
    const isRejection = kind === 'bad_request' || kind === 'refusal';
    return isRejection && status < 500 && status !== 413 && !BEYOND_REPAIR.test(this.text);
  }

  /** What the error asks for, the likeliest first. Each entry is made in one go. */
  *namedChanges(): Generator<Change[]> {
    const { failure, text, sent } = this;
    if (failure.kind === 'quota') yield affordableLimit(failure, sent.outputLimit);
    if (failure.kind === 'overflow') yield roomAfterOverflow(failure, sent.outputLimit);
    if (!this.isOfForm) return;
    yield statedLimit(text, sent.outputLimit, this.incoming.conversation);
    for (const change of changesInPlaceOfNamed(text)) yield [change];
    for (const change of this.namedMembers()) yield [change];
    for (const change of changesAfterNamed(text)) yield [change];
  }

  /** Those that say nothing about how much fits in the window. */
  private numberSettings(): number[] {
    const settings = this.sent.draft.sites.filter(
      (site) => site.kind === 'field' && !isOutputLimit(site) && site.word !== 'num_ctx',
    );
    return settings.flatMap(({ value }) =>
      typeof value === 'number' && value !== this.outputLimit ? [value] : [],
    );
  }

  private namedMembers(): Generator<Change> {
    return namedChanges(this.text, findMentions(this.text, this.sent.places()), this.sent);
  }

  /** A 500 or 403 that speaks of something in this request is no outage and no bad key. */
  private reconsider(failure: Failure, attachments: Attachment[]): Failure {
    const { text } = this;
    const namesMember = (): boolean => this.namedMembers().next().done === false;
    if (failure.kind === 'auth') {
      return blamesAttachment(text, attachments) || namesMember() ? withKind(failure, 'refusal') : failure;
    }
    if (failure.kind !== 'outage') return failure;
    const blamesImage = attachments.length > 0 && IMAGE_WORD.test(text) && !PASSING.test(text);
    const isOwn =
      blamesImage ||
      FROM_TEMPLATE.test(text) ||
      (UNSUPPORTED.test(text) && (blamesAttachment(text, attachments) || namesMember()));
    // A client would retry a 500, to no avail.
    return isOwn ? { ...withKind(failure, 'refusal'), status: 400 } : failure;
  }

  private withFigures(failure: Failure, expected: Expectation): Failure {
    const { kind, message = '' } = failure;
    const words = message.slice(0, READ_LENGTH);
    const isOverflow = kind === 'overflow' || (kind === 'bad_request' && showsOverflow(words, expected));
    if (!isOverflow) return failure;
    return { ...withKind(failure, 'overflow'), overflow: readOverflow(words, expected) };
  }
}
