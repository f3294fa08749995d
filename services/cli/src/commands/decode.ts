import type { Layouts } from '@tickbridge/optiq-mdg';
import { type Command, Option } from 'commander';
import { checkProtocol } from '../protocol-flag';

interface DecodeOptions {
  protocol?: string;
  template?: string;
  layouts?: Layouts;
}

export function registerDecode(program: Command): void {
  program
    .command('decode')
    .description('print every wire message in captures as one JSON line')
    .argument('<file...>', 'pcap or pcapng captures, plain, .gz, .zst or .lz4, or folders of them')
    .option('--protocol <name>', 'read only this protocol, such as mdg, utp or oeg (default: recognised)')
    .option('--template <xml>', "the exchange's SBE template, in place of the built-in layout")
    .addOption(
      new Option('--layouts <name>', 'which MDG layouts to read (default: by schema version)').choices([
        'auto',
        '2017',
        'current',
      ]),
    )
    .action(async (files: string[], { protocol, template, layouts }: DecodeOptions) => {
      await checkProtocol(protocol, 'oeg');
      if (protocol === 'oeg') return (await import('../decode/oeg-captures')).decodeOegCaptures(files, template);
      const { decodeCaptures } = await import('../decode/decode-captures');
      await decodeCaptures(files, { template, protocol, layouts });
    });
}
