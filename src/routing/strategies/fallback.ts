import { type Strategy, withRestAsListed } from './strategy';

export const fallback: Strategy = {
  name: 'fallback',
  spreadsLoad: false,
  order: ({ targets }) => withRestAsListed([], targets),
};
