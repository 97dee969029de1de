// Writes the file format that llama.cpp and Ollama load.

export interface Tensor {
  shape: number[];
  values: Float32Array;
}

const bytesOf = (array) => Buffer.from(array.buffer);
const u32 = (n) => bytesOf(Uint32Array.of(n));
const u64 = (n) => bytesOf(BigUint64Array.of(BigInt(n)));
const text = (s) => Buffer.concat([u64(Buffer.byteLength(s)), Buffer.from(s)]);

const VERSION = 3;
const ARRAY = 9;
const FLOAT_TENSOR = 0;
const ALIGNMENT = 32;
const TYPES = {
  u32: { code: 4, write: u32 },
  i32: { code: 5, write: u32 },
  f32: { code: 6, write: (n) => bytesOf(Float32Array.of(n)) },
  bool: { code: 7, write: (flag) => Buffer.of(Number(flag)) },
  text: { code: 8, write: text },
};

function writeValue([type, value]): Buffer {
  const { code, write } = TYPES[type];
  if (!Array.isArray(value)) return Buffer.concat([u32(code), write(value)]);
  return Buffer.concat([u32(ARRAY), u32(code), u64(value.length), ...value.map(write)]);
}

/** Each value of `metadata` is `[type, value]`. Every tensor's size must be a multiple of the alignment. */
export function gguf(metadata: object, tensors: Record<string, Tensor>): Buffer {
  const parts = [
    Buffer.from('GGUF'),
    u32(VERSION),
    u64(Object.keys(tensors).length),
    u64(Object.keys(metadata).length),
  ];
  for (const [key, value] of Object.entries(metadata)) parts.push(text(key), writeValue(value));
  let offset = 0;
  for (const [name, { shape, values }] of Object.entries(tensors)) {
    parts.push(text(`${name}.weight`), u32(shape.length), ...shape.map(u64), u32(FLOAT_TENSOR), u64(offset));
    offset += values.byteLength;
  }
  const head = Buffer.concat(parts);
  const padding = Buffer.alloc(-head.length & (ALIGNMENT - 1));
  return Buffer.concat([head, padding, ...Object.values(tensors).map(({ values }) => bytesOf(values))]);
}
