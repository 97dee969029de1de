/** What a question is told about its place in the wizard. */
export interface Step<Answer> {
  canGoBack: boolean;
  /** The answer that it got before the user went back. */
  earlier?: Answer;
}

/** A question throws this for Back. */
export class WentBack extends Error {}

/** A question throws this for Escape. */
export class Cancelled extends Error {}

interface Answered {
  id: string;
  answer: unknown;
  /** Back passes over it. */
  isAside: boolean;
}

/**
 * Gives Back to questions that are written as plain code, one after the other. Going back runs that code again from
 * its start, with the answers up to that point replayed. So whatever else it waits for must go through `once`.
 */
export class Wizard {
  private answered: Answered[] = [];
  private replayed = 0;
  private readonly earlier = new Map<string, unknown>();

  /** Nothing when the user cancels. */
  static async run<Result>(questions: (wizard: Wizard) => Promise<Result>): Promise<Result | undefined> {
    const wizard = new Wizard();
    while (true) {
      try {
        return await questions(wizard);
      } catch (error) {
        if (error instanceof Cancelled) return undefined;
        if (!(error instanceof WentBack)) throw error;
        wizard.rewind();
      }
    }
  }

  /** `id` tells one question from another, so that an earlier answer is offered only to the same one. */
  ask<Answer>(id: string, question: (step: Step<Answer>) => Promise<Answer>): Promise<Answer> {
    const canGoBack = this.answered.some(({ isAside }) => !isAside);
    return this.replayOr(id, false, () => question({ canGoBack, earlier: this.earlier.get(id) as Answer }));
  }

  /** For a check, a list of models or a warning: something that is not repeated, and that Back passes over. */
  once<Result>(work: () => PromiseLike<Result>): Promise<Result> {
    return this.replayOr('', true, work);
  }

  /** Goes back to the question with that id, or else to the last one. */
  backTo(id: string | undefined): never {
    const index = this.answered.findIndex((question) => question.id === id);
    if (index !== -1) this.answered = this.answered.slice(0, index + 1);
    throw new WentBack();
  }

  private async replayOr<Answer>(
    id: string,
    isAside: boolean,
    get: () => PromiseLike<Answer>,
  ): Promise<Answer> {
    if (this.replayed === this.answered.length) {
      const answer = await get();
      this.answered.push({ id, answer, isAside });
      this.earlier.set(id, answer);
    }
    return this.answered[this.replayed++]?.answer as Answer;
  }

  private rewind(): void {
    const last = this.answered.findLastIndex(({ isAside }) => !isAside);
    this.answered = this.answered.slice(0, Math.max(last, 0));
    this.replayed = 0;
  }
}
