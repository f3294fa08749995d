export * from './books';
export * from './market';
export * from './reference';
export * from './trades';
