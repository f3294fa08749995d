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

type Destination = Pick<Datagram, 'address' | 'port'>;

export function destinationKey({ address, port }: Destination): number {
  return address * 0x1_0000 + port;
}

/** Such as `239.255.1.1:10089`. */
export function destinationText({ address, port }: Destination): string {
  return `${[24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff).join('.')}:${port}`;
}

export function millisOf({ seconds, nanos }: Instant): number {
  return seconds * 1000 + nanos / 1e6;
}
