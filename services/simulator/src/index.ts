export { ERROR as GATEWAY_ERRORS } from './gateway/codes';
export type { Aggressor, MarketEvent, Trade } from './market/events';
export type { Instrument, Universe } from './market/instruments';
export type { Listing } from './market/listing';
export type { Level, Order, Side } from './market/order-book';
export { CHANNELS, SNAPSHOT_OFFSET } from './mdg/channels';
export type { TradeWindow } from './mdg/reference-publisher';
export { executionIdOf } from './mdg/trade-report';
export { parseFaults } from './network/fault-spec';
export { FAULT_PRESETS, type Faults, faultsOfSeed } from './network/faults';
export type { Delivery } from './network/network';
export { OptionError, type Settings, type SimulationOptions } from './options';
export { asDatagrams } from './output/datagrams';
export {
  type Addressing,
  type ChannelConfig,
  channelConfigs,
  channelsYaml,
  checkChannels,
  checkServers,
  type ServerConfig,
  serverConfig,
  serversYaml,
} from './output/destinations';
export { LineFile } from './output/line-file';
export { GATEWAY_HOST, TcpServers } from './output/tcp-servers';
export { writeCapture } from './output/to-capture';
export { sendInRealTime } from './output/to-udp';
export { UdpSender } from './output/udp-sender';
export { type Listeners, Simulation } from './simulation';
export { Obligations, type Verdict } from './truth/obligations';
export { instrumentIdOf, type TruthPacket, type TruthRecord } from './truth/truth';
export { TruthLines } from './truth/truth-lines';
export type { Connection, UtpServers } from './utp/servers';
export { SERVICES, utpIdOf } from './utp/services';
