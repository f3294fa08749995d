export { type LadderOptions, renderLadder } from './watch/ladder';
