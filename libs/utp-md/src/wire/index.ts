export { CONTROLS, encodeControl, encodeMessage, encodePacket, type FieldsOf, MESSAGES } from './codec';
export * from './control';
export type { Layout } from './layout';
export * from './layouts';
export { looksLikeUtp, Packet, statesItsLength } from './packet';
export { PacketSplitter, TCP_FRAMING } from './packet-splitter';
export { PRICE_DECIMALS } from './prices';
export { sendTimeOf } from './times';
