export type { Scale, Subject } from './instrument';
