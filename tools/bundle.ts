import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { transform } from 'esbuild';
import { type Plugin, rollup, type RollupLog } from 'rollup';
import { compilerOptions } from '../tsconfig.base.json';

const ROOT = join(__dirname, '..');
const LIBRARIES: Record<string, string[] | undefined> = compilerOptions.paths;
const REQUIRE = /\brequire\("([^"]+)"\)/g;

/** Our own source file that an import names; null for a package or a part of Node. */
function sourceOf(name: string, importer: string): string | null {
  const [library] = LIBRARIES[name] ?? [];
  if (library !== undefined) return join(ROOT, library);
  if (!name.startsWith('.')) return null;
  const path = resolve(dirname(importer), name);
  const file = extname(path) === '.json' ? path : [`${path}.ts`, join(path, 'index.ts')].find(existsSync);
  if (file === undefined) throw new Error(`${importer} imports ${name}, which does not exist.`);
  return file;
}

/** Adds to `required` what is loaded from outside with `require`. */
function typeScript(program: string, required: Set<string>): Plugin {
  return {
    name: 'typescript',
    resolveId(name, importer) {
      if (importer === undefined) return name;
      return sourceOf(name, importer) ?? { id: name, external: true };
    },
    async load(file) {
      const { code, map } = await transform(readFileSync(file, 'utf8'), {
        loader: extname(file) === '.json' ? 'json' : 'ts',
        format: 'esm',
        target: 'node20',
        sourcefile: file,
        sourcemap: true,
        sourcesContent: false,
        tsconfigRaw: { compilerOptions: { useDefineForClassFields: compilerOptions.useDefineForClassFields } },
      });
      // Rollup does not follow `require`, so a module of ours that is loaded that way becomes a file of its own.
      const withChunks = code.replace(REQUIRE, (call, name: string) => {
        const id = sourceOf(name, file);
        if (id === null) {
          required.add(name);
          return call;
        }
        const fileName = `${program}-required-${basename(name)}.js`;
        this.emitFile({ type: 'chunk', id, fileName });
        return `require("./${fileName}")`;
      });
      return { code: withChunks, map };
    },
  };
}

/** Files that import each other's values in a circle are among the warnings. */
function onwarn(warning: RollupLog): void {
  throw new Error(warning.message);
}

/** A running program may be about to load the file. */
function replaceFile(path: string, content: string | Uint8Array): void {
  const part = `${path}.${process.pid}.part`;
  writeFileSync(part, content);
  renameSync(part, path);
}

/**
 * Bundles a program into `<directory>/<name>.js` as CommonJS, and returns what it imports from outside.
 *
 * What it loads lazily goes into `<name>-*.js`, which replace all earlier ones. esbuild would wrap those modules in
 * functions, which turns each of their constants, classes and functions into a variable that V8 cannot fold.
 */
export async function bundleProgram(name: string, entry: string, directory: string): Promise<string[]> {
  const required = new Set<string>();
  // Without tree shaking, what runs is the code that the tests ran.
  const bundle = await rollup({
    input: { [name]: entry },
    plugins: [typeScript(name, required)],
    treeshake: false,
    onwarn,
  });
  const { output } = await bundle.generate({
    dir: directory,
    format: 'cjs',
    chunkFileNames: `${name}-[name].js`,
    // Lazy imports become `require`, so that a CommonJS dependency has the same shape however it is loaded.
    dynamicImportInCjs: false,
    interop: 'auto',
    hoistTransitiveImports: false,
    generatedCode: 'es2015',
    sourcemap: true,
    sourcemapExcludeSources: true,
  });
  await bundle.close();
  mkdirSync(directory, { recursive: true });
  for (const file of output)
    replaceFile(join(directory, file.fileName), file.type === 'chunk' ? file.code : file.source);
  const own = new Set(output.map(({ fileName }) => fileName));
  for (const file of readdirSync(directory))
    if (file.startsWith(`${name}-`) && /\.js(\.map)?$/.test(file) && !own.has(file))
      rmSync(join(directory, file), { force: true });
  const imports = output.flatMap((file) => (file.type === 'chunk' ? [...file.imports, ...file.dynamicImports] : []));
  return [...new Set([...imports, ...required])].filter((path) => !own.has(path));
}
