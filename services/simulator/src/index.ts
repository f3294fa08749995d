export { ERROR as GATEWAY_ERRORS } from './gateway/codes';
export type { Aggressor, MarketEvent, Trade } from './market/events';
export { currencyDecimals, type Instrument } from './market/instruments';
export type { Listing } from './market/listing';
export type { Level, Order, Side } from './market/order-book';
export { CHANNELS, SNAPSHOT_OFFSET } from './mdg/channels';
export { tradeIdOf } from './mdg/trade-report';
export { parseFaults } from './network/fault-spec';
export { type Faults, faultsOfSeed } from './network/faults';
export type { Delivery } from './network/network';
export { OptionError, parseQuirks, type Settings, type SimulationOptions } from './options';
export { asDatagrams } from './output/datagrams';
export {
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
export { type Quirk, QUIRKS } from './quirks';
export { Random } from './random';
export { Simulation } from './simulation';
export { Obligations, type Verdict } from './truth/obligations';
export { type Announcement, instrumentIdOf, type TradeWindow, type TruthPacket, type TruthRecord } from './truth/truth';
export { TruthLines } from './truth/truth-lines';
export type { Connection } from './utp/servers';
export { SERVICES, utpIdOf } from './utp/services';
