import { BBO } from './bbo';
import type { FileFormat } from './mapper';
import { FOB } from './order-rows';
import { REF } from './referential';
import { SUM } from './summary';
import { TRADE } from './trades';

/** In the order in which a day's files are loaded. */
export const FORMATS: readonly FileFormat[] = [REF, TRADE, BBO, FOB, SUM];
