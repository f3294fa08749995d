import { parse } from 'yaml';
import { channelConfigs, channelsYaml, checkChannels, linesByChannel } from './destinations';

const linesOf = (options: object) => [...linesByChannel(channelConfigs(options)).values()].flat();

test('by default every line is a port of its own on 127.0.0.1', () => {
  expect(linesOf({})).toEqual(Array.from({ length: 12 }, (_, n) => ({ group: '127.0.0.1', port: 21_000 + n })));
});

test('multicast gives every line a group of its own in 239.255.0.0/16, on loopback', () => {
  const lines = linesOf({ multicast: true, retail: true, mirror: true });
  expect(new Set(lines.map(({ group }) => group)).size).toBe(20);
  expect(lines.filter((line) => !line.group.startsWith('239.255.') || line.interface !== '127.0.0.1')).toEqual([]);
});

test('the YAML says the same', () => {
  const channels = channelConfigs({ multicast: true, interface: 'eth0: #1', mirror: true });
  expect(parse(channelsYaml(channels))).toEqual({ channels });
  expect(channels.map(({ publish }) => publish)).toEqual([undefined, undefined, undefined, []]);
});

test('a group outside the private range, and a channel that is not simulated, are refused', () => {
  const [channel] = channelConfigs();
  // Reserved for documentation.
  const lines = [{ group: '233.252.0.1', port: 1 }];
  expect(() => checkChannels([channel])).not.toThrow();
  expect(() => checkChannels([{ ...channel, lines }])).toThrow('only 239.0.0.0/8 is sent to');
  expect(() => checkChannels([{ ...channel, snapshot: { id: 20089, lines } }])).toThrow('233.252.0.1');
  expect(() => checkChannels([{ ...channel, id: 10001 }])).toThrow('mdg channel 10001 is not simulated');
});
