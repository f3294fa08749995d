import type { Book, Reason } from './book';
import { ChangedLevels } from './level-lists';
import { OrderEvent } from './order-event';

/** What the message in hand has done to one book. It becomes one depth event when the message ends. */
export class OpenChanges {
  readonly levels = new ChangedLevels();
  /** Set where the event is to be an IMAGE. */
  image: Reason | null = null;
  /** The latest order event, held back until it is known whether it is the last. */
  readonly order = new OrderEvent();
  holdsOrder = false;

  constructor(public book: Book) {}
}

/** The books that the message in hand has touched, in that order. The objects are reused from message to message. */
export class MessageChanges {
  readonly items: OpenChanges[] = [];
  length = 0;

  open(book: Book): OpenChanges {
    if (book.changes !== null) return book.changes;
    if (this.length === this.items.length) this.items.push(new OpenChanges(book));
    const changes = this.items[this.length++];
    changes.book = book;
    changes.levels.reset();
    changes.image = null;
    changes.holdsOrder = false;
    return (book.changes = changes);
  }
}
