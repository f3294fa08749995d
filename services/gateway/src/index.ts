export { type Gateway, type GatewayOptions, startGateway } from './gateway';
export { LIMITS, type Limits } from './limits';
