export { archive } from './archiver';
export type { ArchiveOptions } from './options';
