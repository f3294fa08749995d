export { EventScript } from './event-script';
