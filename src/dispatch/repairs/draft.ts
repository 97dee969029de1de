import type { IncomingHttpHeaders } from 'node:http';
import { digest } from '../../base/digest';
import { type JsonDocument, parseDocument } from '../../base/json/document';
import { stringifyExact } from '../../base/json/exact';
import { spliceJson } from '../../base/json/splice';
import type { Json } from '../../base/json/value';
import { type PreparedRequest, wholeBody } from '../../protocols/prepare-request';
import type { Edit, Match } from './change';
import { type Site, sitesAt } from './sites';

const FLAGS_HEADER = 'anthropic-beta';

export function digestOf(value: Json | undefined): string {
  return digest(stringifyExact(value ?? null), 12);
}

/** The bytes and flags for one target, which an edit can still change. They are parsed only if one needs it. */
export class Draft {
  readonly prepared: PreparedRequest;
  /** The client's own, where they go on. */
  readonly headers: IncomingHttpHeaders | undefined;
  private parsed?: JsonDocument;
  private sitesByField?: Map<string, Site[]>;

  constructor(prepared: PreparedRequest, headers: IncomingHttpHeaders | undefined) {
    this.prepared = prepared;
    this.headers = headers;
  }

  get document(): JsonDocument {
    this.parsed ??= parseDocument(wholeBody(this.prepared));
    return this.parsed;
  }

  get sites(): Site[] {
    return [FLAGS_HEADER, ...this.prepared.fields].flatMap((field) => this.sitesUnder(field));
  }

  /** Tells one form of a request from another. */
  get fingerprint(): string {
    return digest(`${this.flags}\n${wholeBody(this.prepared).toString('latin1')}`);
  }

  /** Itself when the edit does not apply. */
  edited({ matches, beside, replacement }: Edit): Draft {
    const found = [...matches, ...beside].map((match) => this.find(match));
    if (found.some((sites) => sites.length === 0)) return this;
    return this.withSites(found.slice(0, matches.length).flat(), replacement);
  }

  /** With no replacement, they are removed. */
  withSites(sites: Site[], replacement?: Json): Draft {
    const inBody = sites.filter(({ kind }) => kind !== 'flag');
    const flags = this.flags.filter(
      (flag) => !sites.some(({ kind, word }) => kind === 'flag' && word === flag),
    );
    const headers = this.headers && { ...this.headers, [FLAGS_HEADER]: flags.join(',') };
    if (inBody.length === 0) return new Draft(this.prepared, headers);
    const edits = inBody.map(({ path }) => ({ path, value: replacement }));
    const removed = inBody.filter(({ path }) => path.length === 1 && replacement === undefined);
    const gone = removed.map(({ word }) => word);
    const { fields, dropped } = this.prepared;
    const prepared = {
      ...this.prepared,
      body: spliceJson(this.document, edits),
      fields: fields.filter((field) => !gone.includes(field)),
      dropped: [...dropped, ...gone],
    };
    return new Draft(prepared, headers);
  }

  private get flags(): string[] {
    const written = String(this.headers?.[FLAGS_HEADER] ?? '').split(',');
    return written.map((flag) => flag.trim()).filter(Boolean);
  }

  private find({ place, value, blockType }: Match): Site[] {
    const [field = ''] = place.split(/[.[]/);
    const inPlace = this.sitesUnder(field).filter(
      (site) => site.place === place && (blockType === undefined || site.blockType === blockType),
    );
    return value === undefined ? inPlace : inPlace.filter((site) => digestOf(site.value) === value);
  }

  private sitesUnder(field: string): Site[] {
    if (field === FLAGS_HEADER) {
      return this.flags.map((word) => ({ place: FLAGS_HEADER, word, path: [], value: word, kind: 'flag' }));
    }
    if (!this.prepared.fields.includes(field)) return [];
    this.sitesByField ??= new Map();
    const sites = this.sitesByField.get(field) ?? [...sitesAt(this.document.value, field)];
    this.sitesByField.set(field, sites);
    return sites;
  }
}
