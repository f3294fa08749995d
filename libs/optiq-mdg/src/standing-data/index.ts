export { StandingDataError } from './errors';
export { readStandingData } from './read-standing-data';
