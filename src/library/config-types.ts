// The config's types, which follow from its validator.
import type * as z from 'zod';
import type { configSchema } from '../config/schema/config';

/** A config kept in a variable has `string` where the validator has choices, and may be `as const`. */
type Written<Value> = Value extends string
  ? Value | (string & {})
  : Value extends (infer Item)[]
    ? readonly Written<Item>[]
    : Value extends object
      ? { [Key in keyof Value]: Written<Value[Key]> }
      : Value;

type Input = z.input<typeof configSchema>;
type AgentInput = NonNullable<Input['agents']>[string];
type TargetInput = Exclude<AgentInput['models'][number], string>;
type ProviderInput = NonNullable<Input['providers']>[string];

/** What a config file holds. */
export type TurnoutConfig = Written<Input>;

/** An entry of an agent's `models`. */
export type TargetEntry = string | Written<TargetInput>;

export type RuleCondition = Written<NonNullable<NonNullable<AgentInput['rules']>[number]['when']>>;

/** A model's id, with any of the keys of a provider and of a target. */
export type ProviderOptions = { model: string } & Written<
  Omit<ProviderInput, 'preset'> &
    Pick<TargetInput, 'params' | 'thinking' | 'max_context' | 'max_output' | 'price'>
>;
