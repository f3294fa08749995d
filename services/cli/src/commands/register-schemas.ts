import type { Command } from 'commander';
import { resolveServers, type ServerOptions } from '../server-flags';

const NOTES = `
For a registry in which the services may only look schemas up. An administrator
runs it for each prefix, and again before each upgrade. A second run changes nothing.`;

export function registerRegisterSchemas(program: Command): void {
  program
    .command('register-schemas')
    .summary("register this release's schemas")
    .description("Register this release's schemas for a prefix, and print each subject with its id.")
    .option('--config <file>', 'a YAML config, of which registry and prefix are used; flags override it')
    .option('--registry <url>', 'the schema registry')
    .option('--prefix <name>', 'what the names of topics start with (default: md, or private with --private)')
    .option('--private', "the order tap's schemas, in place of the market's")
    .addHelpText('after', NOTES)
    .action(async (flags: ServerOptions & { private?: true }) => {
      // The config's prefix is the public one.
      const given = { ...flags, prefix: flags.prefix ?? (flags.private && 'private') };
      const { registry, prefix } = resolveServers(given, ['registry']);
      const { PRIVATE_TOPICS, subjectsOf, TOPICS } = await import('@tickbridge/events');
      const { registerSchemas } = await import('@tickbridge/kafka');
      const subjects = subjectsOf(prefix, flags.private ? PRIVATE_TOPICS : TOPICS);
      const ids = await registerSchemas(registry, subjects);
      process.stdout.write(subjects.map(({ subject }, at) => `${subject} ${ids[at]}\n`).join(''));
    });
}
