export type KeyHeaders = (key: string) => Record<string, string>;

/** How a provider signs in, where a key in a header is not enough. `providers/sign-in/` carries out each kind. */
export type SignIn =
  /** Its key is a GitHub token, to be exchanged at `tokenUrl` for a short-lived one. */
  | { type: 'copilot'; tokenUrl: string }
  /** A program prints its key. `next` is a sign-in that starts from that key. */
  | { type: 'command'; command: string[]; keyHeaders: KeyHeaders; next?: SignIn }
  | { type: 'aws'; region?: string; profile?: string }
  | { type: 'google'; project?: string }
  | { type: 'azure' };
