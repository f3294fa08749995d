export { examine } from './examine';
export { type Check, CHECKS, type Finding } from './finding';
export { formatFindings, formatSummary, type Report, reportOf } from './report';
