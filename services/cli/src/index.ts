export { renderLadder } from './watch/ladder';
