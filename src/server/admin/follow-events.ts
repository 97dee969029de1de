import { invalidRequest } from '../../protocols/client-error';
import type { Call } from '../http/route';

const TOPICS = ['state', 'activity'];

export function followEvents({ app, response, search, workspace }: Call): void {
  const topics = (new URLSearchParams(search).get('topics') ?? 'state').split(',');
  if (!topics.every((topic) => TOPICS.includes(topic))) {
    throw invalidRequest(`"topics" takes ${TOPICS.join(', ')} or both, separated by a comma.`);
  }
  if (topics.includes('state')) app.feed.follow(response, workspace);
  if (topics.includes('activity')) app.activity.follow(response);
}
