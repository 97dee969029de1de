import { asListed, type Strategy } from './strategy';

export const fallback: Strategy = {
  name: 'fallback',
  spreadsLoad: false,
  order: ({ targets }) => asListed(targets),
};
