/** Lets the examples be type-checked against the source, with no build. */
declare module 'tickbridge/client' {
  export * from '@tickbridge/client';
}
