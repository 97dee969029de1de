import { readdirSync, readFileSync } from 'node:fs';

export const read = (page: string) => readFileSync(page, 'utf8').replaceAll('\r\n', '\n');

const inDocs = readdirSync('docs', { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.md'))
  .map((file) => `docs/${file.replaceAll('\\', '/')}`);

export const PAGES = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...inDocs];
