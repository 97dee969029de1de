import type { AuthStyle, ProtocolName } from '../schema/provider';
import type { CloudSignIn } from '../schema/sign-in';
import type { Tuning } from '../schema/tuning';
import type { Quirks } from './quirks';
import type { SignIn } from './sign-in';

/** The first is used when the client speaks none of them. */
export type Protocols = [ProtocolName, ...ProtocolName[]];

export interface ProtocolQuirks {
  chatQuirks?: Quirks;
  responsesQuirks?: Quirks;
  messagesQuirks?: Quirks;
}

/** How a cloud's Messages route differs from Anthropic's, outside the conversation. */
export interface MessagesDialect {
  /** Beta flags that it refuses, each with the one that it takes instead. */
  flags: Record<string, string | null>;
  /** The model goes in the path and the version in the body. */
  rawPredict?: boolean;
}

export interface ModelRule extends ProtocolQuirks {
  match: RegExp;
  /** All that such a model speaks. */
  protocols?: Protocols;
}

/** What Turnout knows about a provider before the user says anything. */
export interface Preset extends ProtocolQuirks {
  displayName: string;
  /** Absent when it differs for each account. */
  baseUrl?: string;
  /** The form of an address that differs for each account. */
  baseUrlExample?: string;
  /** The form of its addresses. A provider with any other, which only shares its name, is the user's own. */
  ownAddress?: RegExp;
  /** What holds in its place at some addresses. */
  variant?: { address: RegExp; preset: Preset };
  /** The type of `sign_in` that it takes. */
  cloud?: CloudSignIn['type'];
  /** A variable that may hold its host in place of `baseUrl`. */
  hostVariable?: string;
  protocols: Protocols;
  /** Those in which it offers a web search of its own. */
  searchProtocols?: ProtocolName[];
  /** What stands in place of the base URL's `/v1` or `/openai/v1` for a protocol that lives elsewhere. */
  paths?: Partial<Record<ProtocolName, string>>;
  /** The base URL of a protocol that has its own. It does not apply once the config sets `base_url`. */
  otherBaseUrls?: Partial<Record<ProtocolName, string>>;
  messagesDialect?: MessagesDialect;
  /** A header in which it wants an id that stays the same through one conversation. */
  sessionHeader?: string;
  /** Set when the service has ended: what happened, and what to do. */
  retired?: string;
  /** Where its key usually is, the most usual first. Absent when it needs no key. */
  keyVariables?: [string, ...string[]];
  /** The page that issues keys. */
  keyPage?: string;
  /** Default: as the protocol's owner takes it. */
  authStyle?: AuthStyle;
  /** It can sign in with no key in the config, from what else is on this machine. */
  signIn?: SignIn;
  /** Its routes are at the root of its host, whatever path the base URL has. */
  routesAtRoot?: boolean;
  /** It runs on the user's own hardware, and charges nothing. */
  local?: boolean;
  /** Answered inside this process. */
  simulated?: boolean;
  /** Its ids in the catalogue, best first. */
  catalogueIds?: string[];
  /** The ids of the models that it makes, which tell where a bare id goes before any list is known. */
  ownModels?: RegExp;
  /** A model for coding, used when there is no config. A preset without one is never added unasked. */
  suggestedModel?: string;
  /** In its place at another address, where a gateway may speak nothing but chat. */
  suggestedAtGateway?: string;
  /** The command that installs a model, to be followed by its name. */
  pullCommand?: string;
  /** It describes its model at `/props`, as llama.cpp does. */
  hasProps?: boolean;
  /** It has no list of the models that a key can use. */
  noModelList?: boolean;
  /** It lists its models for anyone, so a list says nothing about a key. */
  publicModelList?: boolean;
  tuning?: Partial<Tuning>;
  /** Later rules win. */
  modelRules?: ModelRule[];
}

/** For a provider that bills or rations by the request, where a canary costs as much as any other. */
export const COUNTS_REQUESTS: Partial<Tuning> = { canary: false };

export type PresetTable = Record<string, Preset>;
