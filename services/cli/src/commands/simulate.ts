import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SimulateFlags } from '../simulate/run-simulation';

const EPILOGUE = `
Faults, for --faults, separated by commas:
  lossy, harsh                      ready-made mixes, which later items override
  loss=P repeat=P reorder=P corrupt=P
                                    the chance for each packet on each line
  loss-both=P late=P                the chance for each packet, on both lines at once
  lost-snapshots=P outdated-snapshots=P
                                    the chance for each snapshot
  lag=MILLISECONDS                  line B is behind line A
  dead-a=FROM+SECONDS dead-b=FROM+SECONDS silence=FROM+SECONDS
                                    a line, or both, carry nothing; FROM counts from the day's start
  late-start=SECONDS                nothing is heard at first
  restart=SECONDS                   the publisher restarts about this often
  primary-down=FROM+SECONDS         UTP's primary TCP servers are down

Quirks, for --quirks, are what the MDG specification allows and a plain day leaves out; all is every one
but slow-snapshots:
  of snapshots:  trailing-snapshots slow-snapshots no-bbo-snapshots
  of books:      paused-books clears-by-side intraday-clears
  of restarts:   lossy-restarts slow-restarts bare-restarts void-trades
  of messages:   shared-ids conflation split-messages long-orders newer-version line-times
  of the market: options suspensions implied pence pegs

Examples:
  tickbridge simulate --print-config >> ingest.yaml
  tickbridge simulate
  tickbridge simulate --protocol utp --faults lossy
  tickbridge simulate --gateway 22000
  tickbridge simulate --seed 7 --faults harsh --out day.pcap.gz --truth day.jsonl.gz`;

export function registerSimulate(program: Command): void {
  program
    .command('simulate')
    .summary('run a seeded exchange, to UDP or into a capture')
    .description(
      'Run a seeded exchange with a matching book and an Optiq MDG or UTP-MD feed: lines A and B, recovery and faults. ' +
        'It sends to 127.0.0.1 in real time unless told otherwise.',
    )
    .addOption(
      new Option('--protocol <name>', "the feed's protocol (default: mdg, or the config's)").choices(['mdg', 'utp']),
    )
    .option('--seed <n>', 'decides all that happens by chance (default: 1)', parseNumber)
    .option('--instruments <n>', 'how many books (default: 12)', parseNumber)
    .option('--rate <n>', 'instructions a second, over all books (default: 200)', parseNumber)
    .option('--duration <seconds>', 'continuous trading a day (default: until stopped; 60 with --out)', parseNumber)
    .option('--days <n>', 'how many days (default: 1)', parseNumber)
    .option('--start <time>', 'as in 2026-01-05T08:00:00Z (default: now; that time with --out)', parseTime)
    .option('--evening <seconds>', 'how long End Of Day repeats (default: 1; more with faults or quirks)', parseNumber)
    .option('--first-psn <n>', "each morning's first packet sequence number (default: 1)", parseNumber)
    .option('--faults <list>', 'what goes wrong; see below (default: none)')
    .option('--quirks <list>', 'unusual things that the exchange does; see below (default: none)')
    .option('--wholesale', 'make wholesale trades (default: only if no packet can be lost)')
    .option('--no-wholesale', 'make none')
    .option('--retail', "add channel 10092, the shares' retail books")
    .option('--mirror', "give the order channel's instruments by level too, on 10093 or UTP's 103")
    .option('--slow', 'add channel 10094, a slower speed of 10090 that shares its snapshots')
    .option('--bbo', "add channel 10095, 10090's instruments with no depth")
    .option(
      '--refresh-every <seconds>',
      'UTP: how often another client asks for refreshes; 0 never (default: 0; 2 with --out)',
      parseNumber,
    )
    .option('--port <base>', 'the first port; each line has its own (default: 21000)', parseNumber)
    .option('--multicast', 'send to groups in 239.255.0.0/16')
    .option('--interface <name>', 'with --multicast, a name or an address (default: loopback)')
    .addOption(
      new Option('--config <file>', "send to the lines of this config's channels").conflicts([
        'port',
        'multicast',
        'interface',
        'retail',
        'mirror',
        'slow',
        'bbo',
      ]),
    )
    .addOption(
      new Option('--gateway <port>', 'take orders over Optiq OEG, on this port of 127.0.0.1 and the next')
        .argParser(parseNumber)
        .conflicts('out'),
    )
    .option('--gateway-rate <n>', "a session's requests a second (default: 100)", parseNumber)
    .option('--gateway-heartbeat <seconds>', "the gateway's delay of inactivity (default: 5)", parseNumber)
    .option('--gateway-failover <seconds>', 'how often the other port takes over (default: never)', parseNumber)
    .option('--out <file>', 'write a pcap, as fast as possible, and send nothing; .gz compresses')
    .option('--truth <file>', 'write the books and trades after every message, as JSON lines; .gz compresses')
    .option('--standing-data <file>', 'write the standing-data XML')
    .addOption(
      new Option('--print-config', "print the matching channels for ingest's config, and stop").conflicts([
        'out',
        'truth',
      ]),
    )
    .addHelpText('after', EPILOGUE)
    .action(async (flags: SimulateFlags) => (await import('../simulate/run-simulation')).runSimulation(flags));
}

function parseNumber(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number, 0 or more.');
}

/** The zone is required, so that the same command gives the same bytes everywhere. */
function parseTime(text: string): number {
  const date = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/.exec(text)?.[1];
  const millis = Date.parse(text);
  // Date.parse would take 30 February for a day in March.
  if (date && !Number.isNaN(millis) && new Date(date).toISOString().startsWith(date)) return millis;
  throw new InvalidArgumentError('It must be a date and time with a zone, such as 2026-01-05T08:00:00Z.');
}
