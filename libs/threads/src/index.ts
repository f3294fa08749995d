export { Link, type Port } from './link';
export { parentThread, startThread } from './thread';
