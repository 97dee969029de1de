import { invalidRequest } from '../../protocols/client-error';
import type { Call } from '../http/route';
import { readTotalsQuery } from './totals/totals-feed';

const TOPICS = ['state', 'activity', 'totals'];

export function followEvents({ app, response, search, workspace }: Call): void {
  const topics = (new URLSearchParams(search).get('topics') ?? 'state').split(',');
  if (!topics.every((topic) => TOPICS.includes(topic))) {
    throw invalidRequest(`"topics" takes ${TOPICS.join(', ')} or several, separated by commas.`);
  }
  // Read first, since no error can be sent once the stream is open.
  const totalsQuery = topics.includes('totals') ? readTotalsQuery(search) : undefined;
  if (topics.includes('state')) app.feed.follow(response, workspace);
  if (topics.includes('activity')) app.activity.follow(response);
  if (totalsQuery) app.totals.follow(response, totalsQuery);
}
