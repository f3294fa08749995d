import { spawnSync } from 'node:child_process';
import { mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { spawnProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import type { Manifest } from './chart';

export interface PodSurroundings {
  /** An empty directory, which stands for the root of the pod's containers. */
  root: string;
  configMaps: Manifest[];
  /** By name, then by key. */
  secrets?: Record<string, Record<string, string>>;
  /** The account's token and authority by file, and the API server's address. */
  access?: { files: Record<string, string>; env: Record<string, string> };
  nodeAddress?: string;
  labels?: Record<string, string>;
  /** Stands in for the cluster's DNS, and for ports that a pod would have to itself. */
  rewrite?: (text: string) => string;
}

/**
 * Runs a pod's containers as plain processes, with the chart's own commands, environment and files. Only the paths of
 * its mounts change, by moving under `root`.
 */
export class PodSandbox {
  private readonly mountPaths: string[];

  constructor(
    private readonly spec: Manifest,
    private readonly around: PodSurroundings,
  ) {
    this.mountPaths = this.mounts()
      .map(({ mountPath }) => mountPath)
      .filter((path) => path !== '/tmp');
    this.mount();
    mkdirSync(this.path('/bin'));
    symlinkSync(join(PROJECT_ROOT, 'bin/tickbridge.js'), this.path('/bin/tickbridge'));
  }

  /** Writes the volumes' files, as the kubelet does again when a Secret has changed. */
  mount() {
    for (const { name, mountPath } of this.mounts()) {
      mkdirSync(this.path(mountPath), { recursive: true });
      for (const [file, content] of this.filesOf(this.spec.volumes.find((volume) => volume.name === name))) {
        const path = join(this.path(mountPath), file);
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(`${path}.new`, content);
        renameSync(`${path}.new`, path);
      }
    }
  }

  path(inside: string) {
    return join(this.around.root, inside);
  }

  container(name = this.spec.containers[0].name) {
    return this.containers().find((each) => each.name === name);
  }

  commandLine(name?: string): string[] {
    const { command = ['tickbridge'], args = [] } = this.container(name);
    const environment = this.environment(name);
    const expand = (word: string) => word.replace(/\$\((\w+)\)/g, (whole, variable) => environment[variable] ?? whole);
    return [...command, ...args].map((word) => this.translate(expand(word)));
  }

  environment(name?: string): Record<string, string> {
    const valueOf = ({ value, valueFrom }) => {
      if (valueFrom?.secretKeyRef) return this.secret(valueFrom.secretKeyRef.name, valueFrom.secretKeyRef.key);
      const field = valueFrom?.fieldRef.fieldPath;
      if (field === 'status.hostIP') return this.around.nodeAddress ?? '127.0.0.1';
      return field === undefined ? this.translate(value) : (this.around.labels?.[field.split("'")[1]] ?? '');
    };
    return Object.fromEntries((this.container(name).env ?? []).map((each) => [each.name, valueOf(each)]));
  }

  start(name?: string) {
    const [command, ...args] = this.commandLine(name);
    const PATH = [this.path('/bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
    const cwd = this.path(this.container(name).workingDir ?? '/');
    return spawnProgram(command, args, { cwd, env: { PATH, ...this.around.access?.env, ...this.environment(name) } });
  }

  /** Runs the command of an `exec` probe. */
  passes([command, ...args]: string[]) {
    return (
      spawnSync(
        command,
        args.map((word) => this.translate(word)),
      ).status === 0
    );
  }

  private mounts(): Manifest[] {
    return this.containers().flatMap(({ volumeMounts }) => volumeMounts ?? []);
  }

  private containers(): Manifest[] {
    return [...(this.spec.initContainers ?? []), ...this.spec.containers];
  }

  private translate(text: string) {
    const mounted = (path: string) => this.mountPaths.some((mount) => `${path}/`.startsWith(`${mount}/`));
    const moved = text.replace(/(?<![\w./])(\/[\w.-]+)+/g, (path) => (mounted(path) ? this.path(path) : path));
    return this.around.rewrite?.(moved) ?? moved;
  }

  private filesOf(volume: Manifest): [string, string][] {
    if (volume?.configMap) {
      const { data } = this.around.configMaps.find(({ metadata }) => metadata.name === volume.configMap.name);
      return Object.entries<string>(data).map(([file, text]) => [file, this.translate(text)]);
    }
    if (volume?.projected?.sources[0].serviceAccountToken) return Object.entries(this.around.access.files);
    return (volume?.projected?.sources ?? []).flatMap(({ secret }) =>
      secret.items.map(({ key, path }) => [path, this.secret(secret.name, key)]),
    );
  }

  private secret(name: string, key: string) {
    const value = this.around.secrets?.[name]?.[key];
    if (value === undefined) throw new Error(`the pod needs the key ${key} of the Secret ${name}`);
    return value;
  }
}
