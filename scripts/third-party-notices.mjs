import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const CODICONS_CREDIT =
  'The icons are Codicons, by Microsoft Corporation (https://github.com/microsoft/vscode-codicons),\n' +
  'used unchanged under the Creative Commons Attribution 4.0 licence.';

const CATALOGUE_NOTICE = readFileSync(new URL('catalogue/NOTICE.txt', import.meta.url), 'utf8').trim();

function noticeOf(packageDir) {
  const { name, version, license } = JSON.parse(readFileSync(join(packageDir, 'package.json'), 'utf8'));
  const texts = readdirSync(packageDir)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(packageDir, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** The licences of every package that these esbuild results bundle, which must travel with the code. */
export function thirdPartyNotices(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packageDirs = inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const notices = [...new Set(packageDirs)].sort().map(noticeOf);
  return `${[CODICONS_CREDIT, CATALOGUE_NOTICE, ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
