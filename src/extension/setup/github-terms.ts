import { askFirst } from '../confirmation';

const NOTE =
  "GitHub's terms don't provide for using Copilot's models from other programs, and they forbid heavy " +
  'automated use. People who did so report suspended accounts. Requests count against your Copilot quota. ' +
  "Read GitHub's Acceptable Use Policies and Copilot's terms, and your employer's rules if it pays for the seat.";

export function acceptGitHubTerms(displayName: string): Promise<boolean> {
  return askFirst(`Add ${displayName}?`, NOTE, 'Add Provider');
}
