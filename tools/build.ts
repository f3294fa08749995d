/** Builds dist/: the command, the gateway's page, and the two exports with their types. Dependencies are not bundled. */
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { dependencies } from '../package.json';
import { bundleProgram } from './bundle';

const ROOT = join(__dirname, '..');
const DIST = join(ROOT, 'dist');
const TSCONFIG = join(ROOT, 'tsconfig.base.json');
const EXPORTS = { client: 'libs/client/src/index.ts', oeg: 'libs/optiq-oeg/src/session/index.ts' };
const PROGRAMS = {
  cli: 'services/cli/src/main.ts',
  'receive-thread': 'libs/multicast/src/receive-thread.ts',
  'publish-thread': 'libs/pipeline/src/stages/publish-thread.ts',
  'cache-thread': 'libs/pipeline/src/stages/cache-thread.ts',
};

/** A package that is only a development dependency works in the checkout, and fails for whoever installs us. */
function checkImportsAreDeclared(file: string, imports: string[]): void {
  for (const path of imports) {
    const name = path.split('/', path.startsWith('@') ? 2 : 1).join('/');
    if (!isBuiltin(path) && !(name in dependencies)) {
      throw new Error(`${file} imports ${path}, which is not among the dependencies in package.json.`);
    }
  }
}

async function bundlePrograms(): Promise<void> {
  for (const [name, entry] of Object.entries(PROGRAMS))
    checkImportsAreDeclared(`dist/${name}.js`, await bundleProgram(name, join(ROOT, entry), DIST));
}

/** No module is imported for its effects. Saying so keeps the publisher's code out of what consumers load. */
const ONLY_WHAT_IS_USED: Plugin = {
  name: 'only-what-is-used',
  setup: ({ onResolve, resolve }) =>
    onResolve({ filter: /^\./ }, async ({ path, kind, resolveDir, pluginData }) =>
      pluginData ? null : { ...(await resolve(path, { kind, resolveDir, pluginData: true })), sideEffects: false },
    ),
};

async function bundleExports(): Promise<void> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: EXPORTS,
    outdir: DIST,
    tsconfig: TSCONFIG,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
    plugins: [ONLY_WHAT_IS_USED],
    logLevel: 'warning',
  });
  for (const [file, { imports }] of Object.entries(metafile.outputs))
    checkImportsAreDeclared(
      file,
      imports.flatMap(({ path, external }) => (external ? path : [])),
    );
}

async function bundlePage(): Promise<void> {
  await build({
    absWorkingDir: join(ROOT, 'services/gateway/page'),
    entryPoints: ['index.html', 'icon.svg', 'page.css', 'page.ts'],
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: join(DIST, 'page'),
    bundle: true,
    target: 'es2023',
    logLevel: 'warning',
  });
}

/** A wrapper, not a second build: a program that both imports and requires an export gets one set of classes. */
function wrapForEsm(name: string): void {
  const names = Object.keys(createRequire(__filename)(join(DIST, `${name}.js`)) as object);
  const wrapper = `import built from './${name}.js';\n\nexport const { ${names.join(', ')} } = built;\n`;
  writeFileSync(join(DIST, `${name}.mjs`), wrapper);
}

async function bundleTypes(name: string, entry: string): Promise<void> {
  const [{ rollup }, { dts }] = await Promise.all([import('rollup'), import('rollup-plugin-dts')]);
  const bundle = await rollup({
    input: join(ROOT, entry),
    external: (id) => !id.startsWith('.') && !id.startsWith('@tickbridge/') && !isAbsolute(id),
    treeshake: { moduleSideEffects: false },
    plugins: [dts({ tsconfig: TSCONFIG })],
    onwarn(warning, warn) {
      if (warning.code !== 'CIRCULAR_DEPENDENCY' && warning.code !== 'UNUSED_EXTERNAL_IMPORT') warn(warning);
    },
  });
  await bundle.write({ file: join(DIST, `${name}.d.ts`), format: 'es', banner: '/// <reference types="node" />' });
  await bundle.close();
  writeFileSync(join(DIST, `${name}.d.mts`), `export * from './${name}.js';\n`);
}

async function main(codeOnly: boolean): Promise<void> {
  if (!codeOnly) rmSync(DIST, { recursive: true, force: true });
  await Promise.all([bundlePrograms(), bundleExports(), bundlePage()]);
  for (const [name, entry] of Object.entries(EXPORTS)) {
    wrapForEsm(name);
    if (!codeOnly) await bundleTypes(name, entry);
  }
}

main(process.argv.includes('--code-only')).catch((error: Error) => {
  console.error(`The build failed: ${error.message}`);
  process.exitCode = 1;
});
