import type { BatchOptions, CallOptions, ChatInput, Invocable } from './chat-types';
import { BatchError, ValidationError } from './errors';

const DEFAULT_CONCURRENCY = 4;

type Invoke<Result> = (input: ChatInput, options: CallOptions) => Promise<Result>;

export function asOptions<Options extends CallOptions>(
  given: Options | AbortSignal | undefined,
): Partial<Options> {
  return given instanceof AbortSignal ? ({ signal: given } as Partial<Options>) : (given ?? {});
}

async function runBatch<Result>(
  invoke: Invoke<Result>,
  inputs: readonly ChatInput[],
  { concurrency = DEFAULT_CONCURRENCY, ...options }: BatchOptions,
): Promise<Result[]> {
  if (!Array.isArray(inputs)) throw new ValidationError('invalid_argument', 'batch takes a list of inputs.');
  if (!Number.isInteger(concurrency) || concurrency < 1) {
    throw new ValidationError('invalid_argument', '"concurrency" must be a whole number, 1 or more.');
  }
  options.signal?.throwIfAborted();
  const results: (Result | undefined)[] = inputs.map(() => undefined);
  const errors: BatchError['errors'] = [];
  // The workers share one iterator, so each input goes to the first that is free.
  const queue = inputs.entries();
  const work = async (): Promise<void> => {
    for (const [index, input] of queue) {
      try {
        results[index] = await invoke(input, options);
      } catch (error) {
        errors.push({ index, error: error instanceof Error ? error : new Error(String(error)) });
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, inputs.length) }, work));
  if (errors.length === 0) return results as Result[];
  errors.sort((one, other) => one.index - other.index);
  throw new BatchError(results, errors);
}

export function createInvocable<Result>(invoke: Invoke<Result>): Invocable<Result> {
  return {
    invoke: (input, options) => invoke(input, asOptions(options)),
    batch: (inputs, options) => runBatch(invoke, inputs, asOptions(options)),
  };
}
