import { writeFileSync } from 'node:fs';
import { channelConfigs } from '@tickbridge/simulator';
import { stringify } from 'yaml';
import { freePort, LOOPBACK, type Stack } from '../../deploy/local-stack';

const USUAL_HTTP_PORT = 9400;

/** Writes the one config that both `ingest` and `simulate` read. Returns the URL at which `ingest` will answer. */
export async function writeConfig(path: string, servers: Stack['addresses'], multicast: boolean): Promise<string> {
  const channels = channelConfigs({ multicast });
  for (const line of channels.flatMap(({ lines, snapshot }) => [...lines, ...(snapshot?.lines ?? [])])) {
    // Always ports of its own: a group's port can be shared, and two exchanges on it would be heard as one.
    line.port = await freePort();
  }
  const http = { host: LOOPBACK, port: await freePort(USUAL_HTTP_PORT) };
  const config = {
    kafka: { brokers: [servers.kafka], retention: '1h' },
    registry: { url: servers.registry },
    redis: { url: servers.redis },
    prefix: 'md',
    group: 'demo',
    http,
    channels,
  };
  writeFileSync(path, stringify(config));
  return `http://${http.host}:${http.port}`;
}
