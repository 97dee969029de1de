// Prometheus's text format, version 0.0.4.

export const PROMETHEUS_CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

export interface Sample {
  /** `_bucket`, `_sum` or `_count`, in a histogram. */
  suffix?: string;
  labels?: Record<string, string | number>;
  /** What is unknown is left out. */
  value: number | null | undefined;
}

export interface Family {
  name: string;
  type: 'counter' | 'gauge' | 'histogram';
  help: string;
  samples: Sample[];
}

function writeLabel([name, value]: [string, string | number]): string {
  const text = value === Infinity ? '+Inf' : String(value);
  return `${name}="${text.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

function writeFamily({ name, type, help, samples }: Family): string[] {
  const known = samples.filter(({ value }) => typeof value === 'number');
  const lines = known.map(({ suffix = '', labels, value }) => {
    const written = labels ? `{${Object.entries(labels).map(writeLabel).join(',')}}` : '';
    return `${name}${suffix}${written} ${value}`;
  });
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...lines];
}

export function writeExposition(families: Family[]): string {
  return `${families.flatMap(writeFamily).join('\n')}\n`;
}
