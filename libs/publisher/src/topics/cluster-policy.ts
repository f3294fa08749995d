import { CODE, KafkaError, type NewTopic, type TopicAdmin } from '@tickbridge/kafka';

type Settings = NewTopic['settings'];

const MIB = 1024 * 1024;
const REFUSALS: readonly unknown[] = [CODE.policyViolation, CODE.invalidConfig, CODE.invalidRequest];

/** The settings that may be left to the cluster, each with the lesser values to try first. */
const SIZES: Record<string, number[]> = {
  'max.message.bytes': [10 * MIB, 8 * MIB, 8_000_000, 4 * MIB, 2 * MIB],
  'segment.bytes': [],
  'segment.ms': [4 * 3_600_000, 24 * 3_600_000],
};
const OPTIONAL: Record<string, number[]> = { ...SIZES, 'min.insync.replicas': [], 'retention.ms': [] };

/**
 * The topics with as many of their settings as the cluster allows, or else its first refusal. Each vendor words its
 * rules in its own way, so they are found by trial, which creates nothing. The settings in `fixed` are never given up.
 */
export async function fitToPolicy(admin: TopicAdmin, topics: NewTopic[], fixed: string[]): Promise<NewTopic[]> {
  const refusalOf = (trial: NewTopic[]): Promise<KafkaError | null> =>
    admin.create(trial, { validateOnly: true }).then(
      () => null,
      (error: unknown) =>
        error instanceof KafkaError && REFUSALS.includes(error.code) ? error : Promise.reject(error),
    );
  if ((await refusalOf(topics)) === null) return topics;
  const byWanted = new Map<string, Settings>();
  const fitted: NewTopic[] = [];
  for (const topic of topics) {
    const wanted = JSON.stringify(topic.settings);
    const settings =
      byWanted.get(wanted) ?? (await fit(topic.settings, fixed, (settings) => refusalOf([{ ...topic, settings }])));
    byWanted.set(wanted, settings);
    fitted.push({ ...topic, settings });
  }
  return fitted;
}

async function fit(
  wanted: Settings,
  fixed: string[],
  refusalOf: (settings: Settings) => Promise<KafkaError | null>,
): Promise<Settings> {
  const refusal = await refusalOf(wanted);
  if (refusal === null) return wanted;
  const firstAllowed = async (trials: Settings[]): Promise<Settings | undefined> => {
    for (const trial of trials) if ((await refusalOf(trial)) === null) return trial;
    return undefined;
  };
  const without = (names: object): Settings =>
    Object.fromEntries(Object.entries(wanted).filter(([name]) => !(name in names) || fixed.includes(name)));
  // A policy may demand a setting as well as forbid one, so the barest is not tried alone.
  const allowed = await firstAllowed([without(SIZES), without(OPTIONAL)]);
  if (allowed === undefined) throw refusal;
  let settings = allowed;
  for (const [name, value] of Object.entries(wanted).filter(([name]) => !(name in allowed))) {
    const lesser = OPTIONAL[name].filter((other) => name !== 'max.message.bytes' || other < Number(value));
    const trials = [value, ...lesser].map((other) => ({ ...settings, [name]: String(other) }));
    settings = (await firstAllowed(trials)) ?? settings;
  }
  return settings;
}
