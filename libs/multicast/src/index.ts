export { addressOf, isMulticast } from './address';
export { type LineSettings, openLineSocket, sizeReceiveBuffer } from './line-socket';
export { type ChannelLines, RECEIVE_BUFFER_BYTES, Receiver } from './receiver';
export { WallClock } from './wall-clock';
export { RECEIVE_QUEUE_BYTES, ThreadedReceiver } from './threaded-receiver';
