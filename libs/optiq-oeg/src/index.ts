export * from './tap';
export * from './wire';
