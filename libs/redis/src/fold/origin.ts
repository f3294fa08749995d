/** One entry an event of a batch; offset -1 for an event that was not sent. */
export interface BatchPositions {
  readonly partitions: Int32Array;
  readonly offsets: Float64Array;
}

/** Where an event lies in Kafka. The offset is -1 for one that went elsewhere. */
export interface Placed {
  readonly partition: number;
  readonly offset: number;
}

/** What decides whether a book or an event is still worth holding. */
export interface Origin {
  readonly channel: number;
  readonly tradingDay: number;
  /** The publisher's term when it was committed. */
  readonly term: number;
  /** Not 0 while Redis lacks it. */
  readonly changed: number;
}
