/** What the provider sent can't pass as an answer. The message holds none of its text. */
export class UnsoundAnswerError extends Error {}

/** The model wrote arguments that are not a JSON object, which most protocols have no way to carry. */
export class MalformedCallError extends UnsoundAnswerError {
  constructor() {
    super('The model wrote a malformed tool call');
  }
}
