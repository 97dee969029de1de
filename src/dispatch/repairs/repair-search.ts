// Looks for a form of one request that one target takes: first what the error names, then the plainer forms.
import { type Failure, withKind } from '../../health/failure';
import { InexpressibleError } from '../../protocols/client-error';
import { type Attachment, attachmentsOf } from '../../protocols/fit/attachments';
import type { Credential } from '../../providers/provider';
import type { UsableTarget } from '../../providers/target';
import { issuerOf, type Outgoing, prepareOutgoing, type Repairs } from '../attempt/build-attempt';
import type { RequestContext } from '../request';
import type { Change } from './change';
import { Draft } from './draft';
import { notesFor } from './notes';
import { smallerLimit } from './output-limit';
import { PLAINER_FORMS, type PlainerForm } from './plainer-forms';
import { Refusal, readSent } from './refusal';

interface Step {
  source: 'named' | 'blind' | 'notes';
  changes: Change[];
  /** The words of the refusal that it answered. */
  complaint: string;
  /** The same refusal came again after it. */
  wasNoHelp?: boolean;
}

const MAX_CALLS = 6;
/** They differ each time in an error that is otherwise the same. */
const IDS = /[\w-]*\d[\w-]{7,}/g;

function isDear({ type, name }: Change): boolean {
  return type === 'limit' || /^without .*(reason|think|cache_control)/.test(name);
}

export class RepairSearch implements Repairs {
  mayLeaveOut = false;
  private readonly context: RequestContext;
  private readonly target: UsableTarget;
  private credential: Credential;
  private steps: Step[] = [];
  private readonly triedChanges = new Set<string>();
  private readonly sentForms = new Set<string>();
  private formsAdded = 0;
  private firstRefusal?: Failure;
  private latest?: Refusal;

  constructor(context: RequestContext, target: UsableTarget, credential: Credential) {
    this.context = context;
    this.target = target;
    this.credential = credential;
  }

  get changes(): Change[] {
    return this.steps.flatMap(({ changes }) => changes);
  }

  /** It has had all the calls that one request may make in search of a form. */
  get isSpent(): boolean {
    return this.steps.length > 0 && this.callsLeft < 1;
  }

  private get callsLeft(): number {
    return MAX_CALLS - this.context.record.attempts.filter(({ target }) => target === this.target.id).length;
  }

  /** Gives the failure as it counts. It is `repairable` when `changes` now holds another form to try. */
  refused(failure: Failure, outgoing: Outgoing, credential: Credential): Failure {
    const refusal = new Refusal(failure, outgoing, this.context.request.incoming);
    this.credential = credential;
    this.sentForms.add(new Draft(outgoing.prepared, outgoing.headers).fingerprint);
    this.latest = refusal;
    if (refusal.isOfForm) this.firstRefusal ??= refusal.failure;
    if (this.addStep(refusal)) return withKind(refusal.failure, 'repairable');
    if (!refusal.isOfForm) return refusal.failure;
    const isFinal = !this.triesBlind && refusal.failure.kind === 'bad_request' && !refusal.blamesAttachment;
    return { ...refusal.failure, isFinal, first: this.firstRefusal };
  }

  /** No target has taken the request whole. False when notes in place of attachments could not help here. */
  leaveOutAttachments(): boolean {
    const { latest } = this;
    const isWorthTrying = !latest || latest.isOfForm || latest.failure.status === 413;
    if (this.mayLeaveOut || !isWorthTrying || this.callsLeft < 1) return false;
    if (this.attachments.length === 0) return false;
    this.mayLeaveOut = true;
    // What was already known of the target may be enough.
    if (!latest && this.build([])) return true;
    if (this.callsLeft > 1) this.takeBackBlindSteps();
    return this.addNotes(latest?.text ?? '');
  }

  /** Of the blind steps only the last is known to have been needed. The next request shows if another was. */
  learn({ learningKey, omittedSignatures }: Outgoing): void {
    const { lessons, signatures } = this.context.services;
    const needed = this.steps.filter((step) => step.source !== 'blind' || step === this.steps.at(-1));
    const changes = needed
      .flatMap((step) => (step.wasNoHelp ? [] : step.changes))
      .filter(({ isOneOff }) => !isOneOff);
    lessons.learn(learningKey, this.target.id, changes);
    for (const value of omittedSignatures ?? [])
      signatures.noteRefusal(issuerOf(this.target, this.credential), value);
  }

  private get triesBlind(): boolean {
    return this.context.request.agent.config.on_rejection !== 'return';
  }

  private get attachments(): Attachment[] {
    return attachmentsOf(this.context.request.incoming.conversation);
  }

  private addStep(refusal: Refusal): boolean {
    const savesCallForNotes = !this.mayLeaveOut && refusal.isOfForm && refusal.attachments.length > 0;
    const callsLeft = this.callsLeft - Number(savesCallForNotes);
    if (callsLeft < 1) return false;
    const complaint = refusal.text.replace(IDS, '');
    this.doubtLastStep(complaint);
    for (const changes of refusal.namedChanges()) {
      if (this.add({ source: 'named', changes, complaint }, callsLeft)) return true;
    }
    if (this.leaveRoute(refusal)) return true;
    if (!refusal.isOfForm) return false;
    // The error is as it was, so the changes that it seemed to name were no help.
    while (this.steps.at(-1)?.source === 'named' && this.steps.at(-1)?.complaint === complaint)
      this.steps.pop();
    if (refusal.blamesAttachment) return this.mayLeaveOut && this.addNotes(refusal.text);
    if (this.mayLeaveOut && refusal.attachments.length > 0 && this.addNotes(refusal.text)) return true;
    return this.triesBlind && this.addPlainerForm(refusal, callsLeft === 1);
  }

  /** A step that left the error as it was may be needed beside the next, so only a dear one is taken back. */
  private doubtLastStep(complaint: string): void {
    const last = this.steps.at(-1);
    if (last?.source !== 'named' || last.complaint !== complaint) return;
    last.wasNoHelp = true;
    if (last.changes.some(isDear)) this.steps.pop();
  }

  private leaveRoute({ failure }: Refusal): boolean {
    const repair = this.context.request.task?.withoutRoute;
    if (!repair || (failure.kind !== 'refusal' && failure.kind !== 'bad_request')) return false;
    return this.add({ source: 'named', changes: [{ type: 'quirks', ...repair }], complaint: '' });
  }

  /** The last call gets all the forms that are left. */
  private addPlainerForm({ outputLimit, failure }: Refusal, isLastCall: boolean): boolean {
    if (this.context.request.task || failure.status === 404) return false;
    const changes: Change[] = [];
    while (this.formsAdded < PLAINER_FORMS.length && (changes.length === 0 || isLastCall)) {
      this.extend(changes, PLAINER_FORMS[this.formsAdded++] ?? []);
    }
    if (changes.length === 0 || isLastCall)
      this.extend(changes, [() => smallerLimit(outputLimit, isLastCall)]);
    if (changes.length > 0) this.steps.push({ source: 'blind', changes, complaint: '' });
    return changes.length > 0;
  }

  /** Adds those changes of the form that alter this request. */
  private extend(changes: Change[], form: PlainerForm): void {
    let current = this.build(changes);
    for (const find of form) {
      const before = current;
      for (const change of before ? find(() => readSent(before.outgoing)) : []) {
        const next = this.build([...changes, change]);
        if (!next || next.fingerprint === current?.fingerprint) continue;
        changes.push(change);
        current = next;
      }
    }
  }

  private takeBackBlindSteps(): void {
    this.steps = this.steps.filter(({ source }) => source !== 'blind');
    this.formsAdded = 0;
  }

  /** A note for one kind that did not help gives way to a note for another. */
  private addNotes(refusal: string): boolean {
    const earlier = this.steps;
    this.steps = earlier.filter(({ source }) => source !== 'notes');
    const choices = notesFor(this.attachments, refusal, this.callsLeft === 1);
    if (choices.some((change) => this.add({ source: 'notes', changes: [change], complaint: '' })))
      return true;
    this.steps = earlier;
    return false;
  }

  /** False for a step that was tried before, or that gives a form which the target has refused. */
  private add(step: Step, callsLeft = this.callsLeft): boolean {
    const key = JSON.stringify(step.changes);
    if (step.changes.length === 0 || this.triedChanges.has(key)) return false;
    this.triedChanges.add(key);
    const built = this.build(step.changes);
    if (!built || this.sentForms.has(built.fingerprint)) return false;
    this.steps.push(step);
    // A provider that names one field at a time may have more to name than there are calls.
    if (callsLeft === 1 && step.source === 'named' && this.triesBlind) this.addExtensionsToLastCall();
    return true;
  }

  private addExtensionsToLastCall(): void {
    const changes: Change[] = [];
    if (!this.context.request.task) this.extend(changes, PLAINER_FORMS[0] ?? []);
    this.steps.push({
      source: 'blind',
      changes: changes.map((change) => ({ ...change, isOneOff: true })),
      complaint: '',
    });
  }

  /** Nothing for a form that the target's protocol can't express. */
  private build(more: Change[]): { outgoing: Outgoing; fingerprint: string } | undefined {
    const { services, request } = this.context;
    const { target, credential, mayLeaveOut } = this;
    try {
      const changes = [...this.changes, ...more];
      const outgoing = prepareOutgoing(services, request, { target, credential }, { changes, mayLeaveOut });
      return { outgoing, fingerprint: new Draft(outgoing.prepared, outgoing.headers).fingerprint };
    } catch (error) {
      if (error instanceof InexpressibleError) return undefined;
      throw error;
    }
  }
}
