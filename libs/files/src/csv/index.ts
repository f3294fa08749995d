export { isBlank, SEPARATORS, splitCells, withoutPointZero } from './cells';
export { MAX_DECIMALS, NumberFormat } from './number-format';
export { notA, quoted, ValueFault } from './value-fault';
