import { setFlagsFromString } from 'node:v8';

/** For a process that is Turnout's own, and never for an editor's or a library user's: the flags hold for all of it. */
export function keepRuntimeLean(): void {
  // V8's optimising compiler takes some 50 MB for the HTTP parser's WebAssembly, and gives only part of that back.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
  // The bytes of finished requests wait for a full collection, which V8 would put off until the heap has quadrupled.
  setFlagsFromString('--heap-growing-percent=100');
}
