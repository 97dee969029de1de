import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { PAGES, read } from './pages.ts';

function withoutCodeBlocks(page: string) {
  return read(page).replace(/```.*?```/gs, '');
}

function linksIn(page: string) {
  const prose = withoutCodeBlocks(page).replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)\)|\bsrc="([^"]+)"/g)].map(([, link, image]) => link ?? image);
}

function relativeLinksIn(page: string) {
  return linksIn(page).filter((link) => !/^[a-z]+:/.test(link));
}

/** As GitHub makes them from the headings. */
function anchorsIn(page: string) {
  return [...withoutCodeBlocks(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function resolves(page: string, link: string) {
  const [path, anchor] = link.split('#');
  const file = path ? join(dirname(page), path) : page;
  return existsSync(file) && (anchor === undefined || anchorsIn(file).includes(anchor));
}

describe("the manual's links", () => {
  it.each(PAGES)('lead to files and headings that exist, in %s', (page) => {
    expect(relativeLinksIn(page).filter((link) => !resolves(page, link))).toEqual([]);
  });

  it('reach every page from the README', () => {
    const linked = relativeLinksIn('README.md').map((link) => link.split('#')[0]);
    expect(PAGES.filter((page) => page !== 'README.md' && !linked.includes(page))).toEqual([]);
  });

  it.each(['media/extension-page.md', 'CHANGELOG.md'])(
    'are never relative in %s, which the editor shows without the repository',
    (page) => expect(relativeLinksIn(page)).toEqual([]),
  );
});
