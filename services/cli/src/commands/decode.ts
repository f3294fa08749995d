import { type Command, Option } from 'commander';
import { UsageError } from '../usage-error';

interface DecodeOptions {
  protocol?: 'mdg' | 'utp' | 'oeg';
  template?: string;
}

export function registerDecode(program: Command): void {
  program
    .command('decode')
    .description('print every wire message in captures as one JSON line')
    .argument('<file...>', 'pcap or pcapng files, gzipped or not; several are merged by capture time')
    .addOption(
      new Option('--protocol <name>', 'take every datagram for this protocol; only mdg is supported').choices([
        'mdg',
        'utp',
        'oeg',
      ]),
    )
    .option('--template <xml>', "the exchange's SBE template, in place of the built-in layout")
    .action(async (files: string[], { protocol, template }: DecodeOptions) => {
      if (protocol !== undefined && protocol !== 'mdg') {
        throw new UsageError(`--protocol ${protocol} is not supported: this version decodes only mdg (Optiq MDG)`);
      }
      const { decodeCaptures } = await import('../decode/decode-captures');
      await decodeCaptures(files, { template, everyDatagram: protocol !== undefined });
    });
}
