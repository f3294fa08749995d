export { READINGS } from './readings/readings';
export type { Report } from './report';
export { formatReadings, formatReport } from './report-text';
export { verify } from './verify';
