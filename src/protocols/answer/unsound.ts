/** What the provider sent can't pass as an answer. The message holds none of its text. */
export class UnsoundAnswerError extends Error {}

/** The model wrote arguments that are not a JSON object, which most protocols have no way to carry. */
export class MalformedCallError extends UnsoundAnswerError {
  constructor() {
    super('The model wrote a malformed tool call');
  }
}

/** The target answered from memory when it was asked to search the web. */
export class NoSearchError extends UnsoundAnswerError {}

const MAX_PARTS = 4096;

/** For a reader that keeps something for each choice, block, item or call, before it adds one. */
export function checkPartCount(count: number): void {
  if (count >= MAX_PARTS) throw new UnsoundAnswerError(`The answer has more than ${MAX_PARTS} parts`);
}
