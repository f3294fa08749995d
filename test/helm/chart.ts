import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { prerequisite } from '../../deploy/local-stack';
import { runProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';

export const CHART = join(PROJECT_ROOT, 'helm/tickbridge');
export const SITE = join(PROJECT_ROOT, 'examples/site.yaml');
export const ciValues = (name: string) => join(CHART, 'ci', `${name}-values.yaml`);
export const EVERY_VALUES_FILE = [...readdirSync(join(CHART, 'ci')).map((name) => join(CHART, 'ci', name)), SITE];

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the API server is what checks a manifest's shape
export type Manifest = any;

/** Runs Helm with `values` over the files. It knows no cluster but that of `kubeconfig`. */
export async function helm(args: string[], { values = {}, kubeconfig = '/dev/null' } = {}) {
  const takesValues = ['template', 'install', 'upgrade', 'lint'].includes(args[0]);
  const inherited = Object.keys(process.env).filter((name) => /^(HELM|KUBERNETES)_/.test(name));
  return runProgram(await prerequisite('helm'), [...args, ...(takesValues ? ['--values', '-'] : [])], {
    input: JSON.stringify(values),
    env: { ...Object.fromEntries(inherited.map((name) => [name, undefined])), KUBECONFIG: kubeconfig },
  });
}

export class Release {
  constructor(readonly objects: Manifest[]) {}

  static async render(file: string, values = {}) {
    const { code, stdout, stderr } = await helm(['template', 'md', CHART, '--values', file], { values });
    if (code !== 0) throw new Error(stderr);
    return new Release(parseAllDocuments(stdout).flatMap((document) => document.toJS() ?? []));
  }

  all(...kinds: string[]) {
    return this.objects.filter(({ kind }) => kinds.includes(kind));
  }

  /** By the end of its name. */
  one(kind: string, name: string) {
    const found = this.all(kind).find(({ metadata }) => metadata.name.endsWith(name));
    if (found === undefined) throw new Error(`the release has no ${kind} ${name}`);
    return found;
  }

  podSpec(kind: string, name: string) {
    const { spec } = this.one(kind, name);
    return spec.template?.spec ?? spec;
  }

  podSpecs() {
    return this.all('StatefulSet', 'Deployment', 'CronJob', 'Pod').map(
      ({ spec }) => (spec.jobTemplate?.spec ?? spec).template?.spec ?? spec,
    );
  }
}
