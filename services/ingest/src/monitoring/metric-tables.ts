import { Histogram } from '@tickbridge/pipeline';
import type { Metric, Registry } from 'prom-client';

export type Labels = Record<string, string | number>;

/** A name that ends in `_total` is a counter, one that ends in `latency_seconds` a histogram, and any other a gauge. */
export type Table<Subject> = Record<string, [help: string, value: (subject: Subject) => number | boolean | Histogram]>;

export type Subjects<Subject> = (readonly [Labels, Subject])[];

interface Sample {
  metricName?: string;
  labels: Labels;
  value: number;
}

/** Registers metrics that keep nothing: each is read from its subjects when it is scraped. */
export function addTable<Subject>(
  registry: Registry,
  table: Table<Subject>,
  subjects: () => Subjects<Subject> | Promise<Subjects<Subject>>,
): void {
  for (const [shortName, [help, valueOf]] of Object.entries(table)) {
    const name = `tickbridge_${shortName}`;
    const type = name.endsWith('_total') ? 'counter' : name.endsWith('latency_seconds') ? 'histogram' : 'gauge';
    const get = async (): Promise<object> => {
      const values = (await subjects()).flatMap(([labels, subject]) => samplesOf(name, labels, valueOf(subject)));
      return { name, help, type, values };
    };
    // prom-client's own histogram cannot be given counts, and `get` is all that its registry asks of a metric.
    registry.registerMetric({ name, get } as unknown as Metric);
  }
}

function samplesOf(name: string, labels: Labels, value: number | boolean | Histogram): Sample[] {
  if (!(value instanceof Histogram)) return [{ labels, value: Number(value) }];
  const counts = value.cumulative();
  return [
    ...counts.map((count, at) => ({
      metricName: `${name}_bucket`,
      labels: { ...labels, le: value.bounds[at] ?? '+Inf' },
      value: count,
    })),
    { metricName: `${name}_sum`, labels, value: value.sum },
    { metricName: `${name}_count`, labels, value: counts[counts.length - 1] },
  ];
}
