// Writes the config's JSON Schema as Markdown tables, one for each object in it.

export const MARKER = '<!-- All below is written by `npm run docs:config`, from src/config/schema. -->';

/** Several objects take these, so they get one table of their own. */
const SHARED_KEYS = [
  'failure_threshold',
  'cooldown_seconds',
  'max_retries',
  'stream_connect_seconds',
  'first_token_seconds',
  'idle_seconds',
  'timeout_seconds',
];
const TYPE_NAMES = { string: 'text', integer: 'whole number', boolean: 'true or false' };

const code = (text) => `\`${text}\``;

function describeType(schema) {
  if (schema.anyOf) return schema.anyOf.map(describeType).join(', or ');
  if ('const' in schema) return code(schema.const);
  if (schema.enum) return schema.enum.map(code).join(', ');
  if (schema.type === 'array') return `list of ${describeType(schema.items)}`;
  const types = [schema.type].flat().map((type) => TYPE_NAMES[type] ?? type);
  return types.join(', or ');
}

function describeDefault(schema, isRequired) {
  if (isRequired) return 'required';
  return schema.default === undefined || typeof schema.default === 'object' ? '' : code(schema.default);
}

/** The objects with keys of their own that a value can hold, each with its path. */
function objectsIn(schema, path) {
  if (schema.properties) return [{ path, schema }];
  if (schema.anyOf) return schema.anyOf.flatMap((member) => objectsIn(member, path));
  if (schema.items) return objectsIn(schema.items, `${path}[]`);
  return schema.additionalProperties ? objectsIn(schema.additionalProperties, `${path}.NAME`) : [];
}

function table(object, keys) {
  const rows = keys.map((key) => {
    const member = object.properties[key];
    const cells = [
      code(key),
      describeType(member),
      describeDefault(member, object.required?.includes(key)),
      member.description ?? '',
    ];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replaceAll('*', '\\*')).join(' | ')} |`;
  });
  return ['| Key | Type | Default | Meaning |', '|---|---|---|---|', ...rows].join('\n');
}

function sections({ path, schema }, seen) {
  const heading = path === '' ? '### Top level' : `### ${code(path)}`;
  const shape = JSON.stringify(schema.properties);
  if (seen.has(shape)) return [`${heading}\n\nAs ${code(seen.get(shape))}.`];
  seen.set(shape, path);
  const keys = Object.keys(schema.properties);
  const own = keys.filter((key) => !SHARED_KEYS.includes(key));
  const note =
    own.length < keys.length
      ? '\n\nIt also takes the [retry and timeout keys](#retry-and-timeout-keys).'
      : '';
  const inner = own.flatMap((key) => objectsIn(schema.properties[key], path === '' ? key : `${path}.${key}`));
  return [`${heading}\n\n${table(schema, own)}${note}`, ...inner.flatMap((object) => sections(object, seen))];
}

export function configReference(schema) {
  const shared = [
    '### Retry and timeout keys',
    '`governance`, a provider, an agent and a target all take these, and the later in that order wins. Seconds may be fractions.',
    table(schema.properties.governance, SHARED_KEYS),
  ];
  return `${[MARKER, ...sections({ path: '', schema }, new Map()), ...shared].join('\n\n')}\n`;
}
