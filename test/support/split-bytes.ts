/** The bytes in pieces of these sizes, over and over. */
export function splitBytes(whole: string | Buffer, sizes: readonly number[]): Buffer[] {
  const bytes = Buffer.from(whole);
  const pieces: Buffer[] = [];
  for (let start = 0; start < bytes.length; ) {
    const end = start + (sizes[pieces.length % sizes.length] ?? bytes.length);
    pieces.push(bytes.subarray(start, end));
    start = end;
  }
  return pieces;
}
