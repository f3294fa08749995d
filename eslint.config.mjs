import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { createProjectGraphAsync } from '@nx/devkit';
import tseslint from 'typescript-eslint';

// The boundary rule reads Nx's cached project graph, and passes everything if there is none.
await createProjectGraphAsync();

/** What each library may import. A service may import any library, and only `cli` may import a service. */
const MAY_IMPORT = {
  events: [],
  sbe: ['files'],
  book: [],
  trades: ['events'],
  feed: [],
  files: ['events'],
  archive: ['events', 'files'],
  lock: [],
  log: ['config'],
  threads: [],
  market: ['events', 'book', 'feed'],
  'optiq-mdg': ['events', 'sbe', 'book', 'feed', 'files', 'market', 'trades'],
  'utp-md': ['events', 'book', 'feed', 'market'],
  venues: ['market', 'optiq-mdg', 'utp-md'],
  nexthistory: ['events', 'book', 'feed', 'files', 'market'],
  'optiq-oeg': ['events', 'sbe', 'book', 'feed', 'lock'],
  capture: ['feed', 'files'],
  multicast: ['feed', 'threads'],
  kafka: [],
  redis: ['events', 'book', 'feed'],
  outbox: ['events', 'feed', 'lock'],
  publisher: ['events', 'feed', 'kafka', 'outbox'],
  config: ['events', 'files', 'multicast', 'optiq-mdg', 'venues'],
  pipeline: [
    'events',
    'feed',
    'files',
    'archive',
    'capture',
    'multicast',
    'market',
    'optiq-mdg',
    'venues',
    'kafka',
    'outbox',
    'publisher',
    'redis',
    'config',
    'threads',
    'trades',
    'client',
  ],
  client: ['events', 'book', 'kafka', 'redis', 'archive', 'trades'],
};

const depConstraints = [
  ...Object.entries(MAY_IMPORT).map(([name, allowed]) => ({
    sourceTag: `lib:${name}`,
    onlyDependOnLibsWithTags: allowed.map((other) => `lib:${other}`),
  })),
  { sourceTag: 'service', onlyDependOnLibsWithTags: ['lib:*'] },
  { sourceTag: 'cli', onlyDependOnLibsWithTags: ['*'] },
];

/** The command loads a library lazily in one file, and that file's own imports are static. */
const checkDynamicDependenciesExceptions = ['@tickbridge/**'];

/** Nothing that we run may send an order. Only the simulator, which plays the exchange, writes order entry at all. */
const NO_ORDERS = "No service or library may send an order: only tickbridge/oeg does, in its users' own programs.";
const SESSION = {
  group: ['@tickbridge/optiq-oeg/session', 'tickbridge/oeg', './session', './session/*', '../session', '../session/*'],
  message: NO_ORDERS,
};
const ENCODER = { name: '@tickbridge/optiq-oeg', importNames: ['encodeMessage'], message: NO_ORDERS };

export default tseslint.config(
  { ignores: ['dist', 'coverage', 'out', '.nx'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['libs/**/*.ts', 'services/**/*.ts'],
    plugins: { '@nx': nx },
    rules: { '@nx/enforce-module-boundaries': ['error', { depConstraints, checkDynamicDependenciesExceptions }] },
  },
  {
    files: ['libs/**/*.ts', 'services/**/*.ts'],
    ignores: ['libs/optiq-oeg/src/session/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [SESSION], paths: [ENCODER] }] },
  },
  {
    files: ['services/simulator/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [SESSION] }] },
  },
  {
    files: ['**/*.ts'],
    ignores: ['**/*.test.ts', '**/testing/**', 'test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['**/*.{js,mjs,cjs}'],
    rules: { 'no-undef': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
);
