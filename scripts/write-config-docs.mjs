// Brings the reference in docs/configuration.md up to date with the schema that the build wrote.
import { readFileSync, writeFileSync } from 'node:fs';
import { configReference, MARKER } from './config-reference.mjs';

const PAGE = 'docs/configuration.md';

const schema = JSON.parse(readFileSync('dist/config.schema.json', 'utf8'));
const [introduction] = readFileSync(PAGE, 'utf8').split(MARKER);
writeFileSync(PAGE, introduction + configReference(schema));
