import { setFlagsFromString } from 'node:v8';

/**
 * For a process that is Turnout's own, and never for an editor's or a library user's: the flags hold for all of it.
 * V8's optimising compiler takes some 50 MB for the HTTP parser's WebAssembly, and gives only part of that back.
 */
export function keepRuntimeLean(): void {
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
}
