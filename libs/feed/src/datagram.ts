/** A moment as two exact numbers, since nanoseconds since 1970 do not fit one. */
export interface Instant {
  /** Whole seconds since 1970 UTC. */
  seconds: number;
  /** 0 to 999,999,999. */
  nanos: number;
}

/**
 * One UDP payload and when it was received. Sources reuse both the object and its bytes, so it is valid only during
 * the call that hands it over.
 */
export interface Datagram extends Instant {
  bytes: Buffer;
  start: number;
  end: number;
  /** The destination's IPv4 address, as an unsigned 32-bit integer. */
  address: number;
  port: number;
}

export function millisOf({ seconds, nanos }: Instant): number {
  return seconds * 1000 + nanos / 1e6;
}
