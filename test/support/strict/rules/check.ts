// What every provider's rules are made of.
import type * as z from 'zod';
import type { Fault } from '../errors.ts';
import type { Flavour, Wire } from '../types.ts';

export interface Context {
  flavour: Flavour;
  /** The one that the URL names, where the body has none. */
  model: string;
  isIssued(signature: string, text?: string): boolean;
  /** Absent when only a body is checked. */
  headers?: Record<string, unknown>;
}

export class Refusal extends Error {
  readonly fault: Fault;

  constructor(fault: Fault) {
    super(fault.message);
    this.fault = fault;
  }
}

export function refuse(message: string, details: Partial<Fault> = {}): never {
  throw new Refusal({ status: 400, message, ...details });
}

export interface ShapeFault {
  path: PropertyKey[];
  /** The last step of `path` is a field that the provider does not know. */
  isUnknown: boolean;
  message: string;
}

/** Of a union's alternatives, the one that got furthest says best what is wrong. */
function explain(issue: z.core.$ZodIssue): ShapeFault {
  const { path, message } = issue;
  if (issue.code === 'unrecognized_keys') return { path: [...path, issue.keys[0]], isUnknown: true, message };
  const alternatives = issue.code === 'invalid_union' ? issue.errors.map(([first]) => explain(first)) : [];
  const [deepest] = alternatives.sort((one, other) => other.path.length - one.path.length);
  return deepest ? { ...deepest, path: [...path, ...deepest.path] } : { path, isUnknown: false, message };
}

export function findShapeFault(shape: z.ZodType, body: unknown): ShapeFault | undefined {
  const issue = shape.safeParse(body).error?.issues[0];
  return issue && explain(issue);
}

/** `messages[0].role` */
export function bracketed(path: PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  return steps.join('').slice(1);
}

export function firstRepeated<Item>(items: Item[]): Item | undefined {
  return items.find((item, index) => items.indexOf(item) !== index);
}

/** A schema and all the schemas inside it. The names of parameters are never taken for keywords. */
export function schemasIn(schema: Wire): Wire[] {
  if (typeof schema !== 'object' || schema === null) return [];
  const groups = ['properties', '$defs', 'definitions', 'anyOf', 'oneOf', 'allOf'];
  const members = groups.flatMap((keyword) => Object.values(schema[keyword] ?? {}));
  return [schema, ...[...members, schema.items].flat().flatMap(schemasIn)];
}

export function hasType(schema: Wire, type: string): boolean {
  return [schema.type].flat().includes(type);
}
