// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

import type { AvroReader } from '../avro-reader';

export function read_FEED_HANDLER(reader: AvroReader): 'FEED' | 'HANDLER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 70 && bytes[at + 2] === 69 && bytes[at + 3] === 69 && bytes[at + 4] === 68) { reader.position += 5; return 'FEED'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 72 && bytes[at + 2] === 65 && bytes[at + 3] === 78 && bytes[at + 4] === 68 && bytes[at + 5] === 76 && bytes[at + 6] === 69 && bytes[at + 7] === 82) { reader.position += 8; return 'HANDLER'; }
  return reader.string() as never;
}

export function read_NEW_CANCEL(reader: AvroReader): 'NEW' | 'CANCEL' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 78 && bytes[at + 2] === 69 && bytes[at + 3] === 87) { reader.position += 4; return 'NEW'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 67 && bytes[at + 2] === 65 && bytes[at + 3] === 78 && bytes[at + 4] === 67 && bytes[at + 5] === 69 && bytes[at + 6] === 76) { reader.position += 7; return 'CANCEL'; }
  return reader.string() as never;
}

export function read_BUY_SELL_UNKNOWN(reader: AvroReader): 'BUY' | 'SELL' | 'UNKNOWN' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 66 && bytes[at + 2] === 85 && bytes[at + 3] === 89) { reader.position += 4; return 'BUY'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 83 && bytes[at + 2] === 69 && bytes[at + 3] === 76 && bytes[at + 4] === 76) { reader.position += 5; return 'SELL'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 85 && bytes[at + 2] === 78 && bytes[at + 3] === 75 && bytes[at + 4] === 78 && bytes[at + 5] === 79 && bytes[at + 6] === 87 && bytes[at + 7] === 78) { reader.position += 8; return 'UNKNOWN'; }
  return reader.string() as never;
}

export function read_LIT_DARK_OFF_BOOK_STRATEGY_LEG_OTHER(
  reader: AvroReader,
): 'LIT' | 'DARK' | 'OFF_BOOK' | 'STRATEGY_LEG' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 76 && bytes[at + 2] === 73 && bytes[at + 3] === 84) { reader.position += 4; return 'LIT'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 68 && bytes[at + 2] === 65 && bytes[at + 3] === 82 && bytes[at + 4] === 75) { reader.position += 5; return 'DARK'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 79 && bytes[at + 2] === 70 && bytes[at + 3] === 70 && bytes[at + 4] === 95 && bytes[at + 5] === 66 && bytes[at + 6] === 79 && bytes[at + 7] === 79 && bytes[at + 8] === 75) { reader.position += 9; return 'OFF_BOOK'; }
  // prettier-ignore
  if (bytes[at + 0] === 24 && bytes[at + 1] === 83 && bytes[at + 2] === 84 && bytes[at + 3] === 82 && bytes[at + 4] === 65 && bytes[at + 5] === 84 && bytes[at + 6] === 69 && bytes[at + 7] === 71 && bytes[at + 8] === 89 && bytes[at + 9] === 95 && bytes[at + 10] === 76 && bytes[at + 11] === 69 && bytes[at + 12] === 71) { reader.position += 13; return 'STRATEGY_LEG'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_MONEY_PERCENT_BASIS_POINTS_YIELD(
  reader: AvroReader,
): 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 77 && bytes[at + 2] === 79 && bytes[at + 3] === 78 && bytes[at + 4] === 69 && bytes[at + 5] === 89) { reader.position += 6; return 'MONEY'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 80 && bytes[at + 2] === 69 && bytes[at + 3] === 82 && bytes[at + 4] === 67 && bytes[at + 5] === 69 && bytes[at + 6] === 78 && bytes[at + 7] === 84) { reader.position += 8; return 'PERCENT'; }
  // prettier-ignore
  if (bytes[at + 0] === 24 && bytes[at + 1] === 66 && bytes[at + 2] === 65 && bytes[at + 3] === 83 && bytes[at + 4] === 73 && bytes[at + 5] === 83 && bytes[at + 6] === 95 && bytes[at + 7] === 80 && bytes[at + 8] === 79 && bytes[at + 9] === 73 && bytes[at + 10] === 78 && bytes[at + 11] === 84 && bytes[at + 12] === 83) { reader.position += 13; return 'BASIS_POINTS'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 89 && bytes[at + 2] === 73 && bytes[at + 3] === 69 && bytes[at + 4] === 76 && bytes[at + 5] === 68) { reader.position += 6; return 'YIELD'; }
  return reader.string() as never;
}

export function read_VOID_RESENT_NAMED(reader: AvroReader): 'VOID' | 'RESENT' | 'NAMED' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 86 && bytes[at + 2] === 79 && bytes[at + 3] === 73 && bytes[at + 4] === 68) { reader.position += 5; return 'VOID'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 82 && bytes[at + 2] === 69 && bytes[at + 3] === 83 && bytes[at + 4] === 69 && bytes[at + 5] === 78 && bytes[at + 6] === 84) { reader.position += 7; return 'RESENT'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 78 && bytes[at + 2] === 65 && bytes[at + 3] === 77 && bytes[at + 4] === 69 && bytes[at + 5] === 68) { reader.position += 6; return 'NAMED'; }
  return reader.string() as never;
}

export function read_BID_ASK(reader: AvroReader): 'BID' | 'ASK' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 66 && bytes[at + 2] === 73 && bytes[at + 3] === 68) { reader.position += 4; return 'BID'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 65 && bytes[at + 2] === 83 && bytes[at + 3] === 75) { reader.position += 4; return 'ASK'; }
  return reader.string() as never;
}

export function read_MAIN_RETAIL_RFC_RFQ(reader: AvroReader): 'MAIN' | 'RETAIL' | 'RFC' | 'RFQ' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 77 && bytes[at + 2] === 65 && bytes[at + 3] === 73 && bytes[at + 4] === 78) { reader.position += 5; return 'MAIN'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 82 && bytes[at + 2] === 69 && bytes[at + 3] === 84 && bytes[at + 4] === 65 && bytes[at + 5] === 73 && bytes[at + 6] === 76) { reader.position += 7; return 'RETAIL'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 82 && bytes[at + 2] === 70 && bytes[at + 3] === 67) { reader.position += 4; return 'RFC'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 82 && bytes[at + 2] === 70 && bytes[at + 3] === 81) { reader.position += 4; return 'RFQ'; }
  return reader.string() as never;
}

export function read_IMAGE_UPDATE_STALE(reader: AvroReader): 'IMAGE' | 'UPDATE' | 'STALE' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 73 && bytes[at + 2] === 77 && bytes[at + 3] === 65 && bytes[at + 4] === 71 && bytes[at + 5] === 69) { reader.position += 6; return 'IMAGE'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 85 && bytes[at + 2] === 80 && bytes[at + 3] === 68 && bytes[at + 4] === 65 && bytes[at + 5] === 84 && bytes[at + 6] === 69) { reader.position += 7; return 'UPDATE'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 83 && bytes[at + 2] === 84 && bytes[at + 3] === 65 && bytes[at + 4] === 76 && bytes[at + 5] === 69) { reader.position += 6; return 'STALE'; }
  return reader.string() as never;
}

export function read_ADD_MODIFY_DELETE_CLEAR_STALE(
  reader: AvroReader,
): 'ADD' | 'MODIFY' | 'DELETE' | 'CLEAR' | 'STALE' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 65 && bytes[at + 2] === 68 && bytes[at + 3] === 68) { reader.position += 4; return 'ADD'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 77 && bytes[at + 2] === 79 && bytes[at + 3] === 68 && bytes[at + 4] === 73 && bytes[at + 5] === 70 && bytes[at + 6] === 89) { reader.position += 7; return 'MODIFY'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 68 && bytes[at + 2] === 69 && bytes[at + 3] === 76 && bytes[at + 4] === 69 && bytes[at + 5] === 84 && bytes[at + 6] === 69) { reader.position += 7; return 'DELETE'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 67 && bytes[at + 2] === 76 && bytes[at + 3] === 69 && bytes[at + 4] === 65 && bytes[at + 5] === 82) { reader.position += 6; return 'CLEAR'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 83 && bytes[at + 2] === 84 && bytes[at + 3] === 65 && bytes[at + 4] === 76 && bytes[at + 5] === 69) { reader.position += 6; return 'STALE'; }
  return reader.string() as never;
}

export function read_CHANNEL_SERVICE(reader: AvroReader): 'CHANNEL' | 'SERVICE' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 67 && bytes[at + 2] === 72 && bytes[at + 3] === 65 && bytes[at + 4] === 78 && bytes[at + 5] === 78 && bytes[at + 6] === 69 && bytes[at + 7] === 76) { reader.position += 8; return 'CHANNEL'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 83 && bytes[at + 2] === 69 && bytes[at + 3] === 82 && bytes[at + 4] === 86 && bytes[at + 5] === 73 && bytes[at + 6] === 67 && bytes[at + 7] === 69) { reader.position += 8; return 'SERVICE'; }
  return reader.string() as never;
}

export function read_WAITING_LIVE_RECOVERING_SILENT_CLOSED(
  reader: AvroReader,
): 'WAITING' | 'LIVE' | 'RECOVERING' | 'SILENT' | 'CLOSED' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 87 && bytes[at + 2] === 65 && bytes[at + 3] === 73 && bytes[at + 4] === 84 && bytes[at + 5] === 73 && bytes[at + 6] === 78 && bytes[at + 7] === 71) { reader.position += 8; return 'WAITING'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 76 && bytes[at + 2] === 73 && bytes[at + 3] === 86 && bytes[at + 4] === 69) { reader.position += 5; return 'LIVE'; }
  // prettier-ignore
  if (bytes[at + 0] === 20 && bytes[at + 1] === 82 && bytes[at + 2] === 69 && bytes[at + 3] === 67 && bytes[at + 4] === 79 && bytes[at + 5] === 86 && bytes[at + 6] === 69 && bytes[at + 7] === 82 && bytes[at + 8] === 73 && bytes[at + 9] === 78 && bytes[at + 10] === 71) { reader.position += 11; return 'RECOVERING'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 83 && bytes[at + 2] === 73 && bytes[at + 3] === 76 && bytes[at + 4] === 69 && bytes[at + 5] === 78 && bytes[at + 6] === 84) { reader.position += 7; return 'SILENT'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 67 && bytes[at + 2] === 76 && bytes[at + 3] === 79 && bytes[at + 4] === 83 && bytes[at + 5] === 69 && bytes[at + 6] === 68) { reader.position += 7; return 'CLOSED'; }
  return reader.string() as never;
}

export function read_OPENING_STANDARD_CLOSING_OTHER(reader: AvroReader): 'OPENING' | 'STANDARD' | 'CLOSING' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 79 && bytes[at + 2] === 80 && bytes[at + 3] === 69 && bytes[at + 4] === 78 && bytes[at + 5] === 73 && bytes[at + 6] === 78 && bytes[at + 7] === 71) { reader.position += 8; return 'OPENING'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 83 && bytes[at + 2] === 84 && bytes[at + 3] === 65 && bytes[at + 4] === 78 && bytes[at + 5] === 68 && bytes[at + 6] === 65 && bytes[at + 7] === 82 && bytes[at + 8] === 68) { reader.position += 9; return 'STANDARD'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 67 && bytes[at + 2] === 76 && bytes[at + 3] === 79 && bytes[at + 4] === 83 && bytes[at + 5] === 73 && bytes[at + 6] === 78 && bytes[at + 7] === 71) { reader.position += 8; return 'CLOSING'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_NONE_ALL_CANCEL_AND_MODIFY_CANCEL_ONLY_OTHER(
  reader: AvroReader,
): 'NONE' | 'ALL' | 'CANCEL_AND_MODIFY' | 'CANCEL_ONLY' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 78 && bytes[at + 2] === 79 && bytes[at + 3] === 78 && bytes[at + 4] === 69) { reader.position += 5; return 'NONE'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 65 && bytes[at + 2] === 76 && bytes[at + 3] === 76) { reader.position += 4; return 'ALL'; }
  // prettier-ignore
  if (bytes[at + 0] === 34 && bytes[at + 1] === 67 && bytes[at + 2] === 65 && bytes[at + 3] === 78 && bytes[at + 4] === 67 && bytes[at + 5] === 69 && bytes[at + 6] === 76 && bytes[at + 7] === 95 && bytes[at + 8] === 65 && bytes[at + 9] === 78 && bytes[at + 10] === 68 && bytes[at + 11] === 95 && bytes[at + 12] === 77 && bytes[at + 13] === 79 && bytes[at + 14] === 68 && bytes[at + 15] === 73 && bytes[at + 16] === 70 && bytes[at + 17] === 89) { reader.position += 18; return 'CANCEL_AND_MODIFY'; }
  // prettier-ignore
  if (bytes[at + 0] === 22 && bytes[at + 1] === 67 && bytes[at + 2] === 65 && bytes[at + 3] === 78 && bytes[at + 4] === 67 && bytes[at + 5] === 69 && bytes[at + 6] === 76 && bytes[at + 7] === 95 && bytes[at + 8] === 79 && bytes[at + 9] === 78 && bytes[at + 10] === 76 && bytes[at + 11] === 89) { reader.position += 12; return 'CANCEL_ONLY'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_BID_ONLY_ASK_ONLY_PAYMENT_AFTER_KNOCK_OUT_BOTH_OTHER(
  reader: AvroReader,
): 'BID_ONLY' | 'ASK_ONLY' | 'PAYMENT_AFTER_KNOCK_OUT' | 'BOTH' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 66 && bytes[at + 2] === 73 && bytes[at + 3] === 68 && bytes[at + 4] === 95 && bytes[at + 5] === 79 && bytes[at + 6] === 78 && bytes[at + 7] === 76 && bytes[at + 8] === 89) { reader.position += 9; return 'BID_ONLY'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 65 && bytes[at + 2] === 83 && bytes[at + 3] === 75 && bytes[at + 4] === 95 && bytes[at + 5] === 79 && bytes[at + 6] === 78 && bytes[at + 7] === 76 && bytes[at + 8] === 89) { reader.position += 9; return 'ASK_ONLY'; }
  // prettier-ignore
  if (bytes[at + 0] === 46 && bytes[at + 1] === 80 && bytes[at + 2] === 65 && bytes[at + 3] === 89 && bytes[at + 4] === 77 && bytes[at + 5] === 69 && bytes[at + 6] === 78 && bytes[at + 7] === 84 && bytes[at + 8] === 95 && bytes[at + 9] === 65 && bytes[at + 10] === 70 && bytes[at + 11] === 84 && bytes[at + 12] === 69 && bytes[at + 13] === 82 && bytes[at + 14] === 95 && bytes[at + 15] === 75 && bytes[at + 16] === 78 && bytes[at + 17] === 79 && bytes[at + 18] === 67 && bytes[at + 19] === 75 && bytes[at + 20] === 95 && bytes[at + 21] === 79 && bytes[at + 22] === 85 && bytes[at + 23] === 84) { reader.position += 24; return 'PAYMENT_AFTER_KNOCK_OUT'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 66 && bytes[at + 2] === 79 && bytes[at + 3] === 84 && bytes[at + 4] === 72) { reader.position += 5; return 'BOTH'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_STATUS_SCHEDULED_EVENT_BOTH_OTHER(
  reader: AvroReader,
): 'STATUS' | 'SCHEDULED_EVENT' | 'BOTH' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 83 && bytes[at + 2] === 84 && bytes[at + 3] === 65 && bytes[at + 4] === 84 && bytes[at + 5] === 85 && bytes[at + 6] === 83) { reader.position += 7; return 'STATUS'; }
  // prettier-ignore
  if (bytes[at + 0] === 30 && bytes[at + 1] === 83 && bytes[at + 2] === 67 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 68 && bytes[at + 6] === 85 && bytes[at + 7] === 76 && bytes[at + 8] === 69 && bytes[at + 9] === 68 && bytes[at + 10] === 95 && bytes[at + 11] === 69 && bytes[at + 12] === 86 && bytes[at + 13] === 69 && bytes[at + 14] === 78 && bytes[at + 15] === 84) { reader.position += 16; return 'SCHEDULED_EVENT'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 66 && bytes[at + 2] === 79 && bytes[at + 3] === 84 && bytes[at + 4] === 72) { reader.position += 5; return 'BOTH'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_NORMAL_EX_DIVIDEND_EX_CAPITALISATION_EX_RIGHTS_EX_ENTITLEMENT_SUSPENDED_NOT_LISTED_OTHER(
  reader: AvroReader,
):
  | 'NORMAL'
  | 'EX_DIVIDEND'
  | 'EX_CAPITALISATION'
  | 'EX_RIGHTS'
  | 'EX_ENTITLEMENT'
  | 'SUSPENDED'
  | 'NOT_LISTED'
  | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 78 && bytes[at + 2] === 79 && bytes[at + 3] === 82 && bytes[at + 4] === 77 && bytes[at + 5] === 65 && bytes[at + 6] === 76) { reader.position += 7; return 'NORMAL'; }
  // prettier-ignore
  if (bytes[at + 0] === 22 && bytes[at + 1] === 69 && bytes[at + 2] === 88 && bytes[at + 3] === 95 && bytes[at + 4] === 68 && bytes[at + 5] === 73 && bytes[at + 6] === 86 && bytes[at + 7] === 73 && bytes[at + 8] === 68 && bytes[at + 9] === 69 && bytes[at + 10] === 78 && bytes[at + 11] === 68) { reader.position += 12; return 'EX_DIVIDEND'; }
  // prettier-ignore
  if (bytes[at + 0] === 34 && bytes[at + 1] === 69 && bytes[at + 2] === 88 && bytes[at + 3] === 95 && bytes[at + 4] === 67 && bytes[at + 5] === 65 && bytes[at + 6] === 80 && bytes[at + 7] === 73 && bytes[at + 8] === 84 && bytes[at + 9] === 65 && bytes[at + 10] === 76 && bytes[at + 11] === 73 && bytes[at + 12] === 83 && bytes[at + 13] === 65 && bytes[at + 14] === 84 && bytes[at + 15] === 73 && bytes[at + 16] === 79 && bytes[at + 17] === 78) { reader.position += 18; return 'EX_CAPITALISATION'; }
  // prettier-ignore
  if (bytes[at + 0] === 18 && bytes[at + 1] === 69 && bytes[at + 2] === 88 && bytes[at + 3] === 95 && bytes[at + 4] === 82 && bytes[at + 5] === 73 && bytes[at + 6] === 71 && bytes[at + 7] === 72 && bytes[at + 8] === 84 && bytes[at + 9] === 83) { reader.position += 10; return 'EX_RIGHTS'; }
  // prettier-ignore
  if (bytes[at + 0] === 28 && bytes[at + 1] === 69 && bytes[at + 2] === 88 && bytes[at + 3] === 95 && bytes[at + 4] === 69 && bytes[at + 5] === 78 && bytes[at + 6] === 84 && bytes[at + 7] === 73 && bytes[at + 8] === 84 && bytes[at + 9] === 76 && bytes[at + 10] === 69 && bytes[at + 11] === 77 && bytes[at + 12] === 69 && bytes[at + 13] === 78 && bytes[at + 14] === 84) { reader.position += 15; return 'EX_ENTITLEMENT'; }
  // prettier-ignore
  if (bytes[at + 0] === 18 && bytes[at + 1] === 83 && bytes[at + 2] === 85 && bytes[at + 3] === 83 && bytes[at + 4] === 80 && bytes[at + 5] === 69 && bytes[at + 6] === 78 && bytes[at + 7] === 68 && bytes[at + 8] === 69 && bytes[at + 9] === 68) { reader.position += 10; return 'SUSPENDED'; }
  // prettier-ignore
  if (bytes[at + 0] === 20 && bytes[at + 1] === 78 && bytes[at + 2] === 79 && bytes[at + 3] === 84 && bytes[at + 4] === 95 && bytes[at + 5] === 76 && bytes[at + 6] === 73 && bytes[at + 7] === 83 && bytes[at + 8] === 84 && bytes[at + 9] === 69 && bytes[at + 10] === 68) { reader.position += 11; return 'NOT_LISTED'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_BUY_SELL(reader: AvroReader): 'BUY' | 'SELL' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 66 && bytes[at + 2] === 85 && bytes[at + 3] === 89) { reader.position += 4; return 'BUY'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 83 && bytes[at + 2] === 69 && bytes[at + 3] === 76 && bytes[at + 4] === 76) { reader.position += 5; return 'SELL'; }
  return reader.string() as never;
}

export function read_ORDER_DRIVEN_QUOTE_DRIVEN_IPO_PRIMARY_MARKET_REQUEST_FOR_QUOTE_CONDITIONAL_UNCROSSING_OTHER(
  reader: AvroReader,
):
  | 'ORDER_DRIVEN'
  | 'QUOTE_DRIVEN'
  | 'IPO'
  | 'PRIMARY_MARKET'
  | 'REQUEST_FOR_QUOTE'
  | 'CONDITIONAL_UNCROSSING'
  | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 24 && bytes[at + 1] === 79 && bytes[at + 2] === 82 && bytes[at + 3] === 68 && bytes[at + 4] === 69 && bytes[at + 5] === 82 && bytes[at + 6] === 95 && bytes[at + 7] === 68 && bytes[at + 8] === 82 && bytes[at + 9] === 73 && bytes[at + 10] === 86 && bytes[at + 11] === 69 && bytes[at + 12] === 78) { reader.position += 13; return 'ORDER_DRIVEN'; }
  // prettier-ignore
  if (bytes[at + 0] === 24 && bytes[at + 1] === 81 && bytes[at + 2] === 85 && bytes[at + 3] === 79 && bytes[at + 4] === 84 && bytes[at + 5] === 69 && bytes[at + 6] === 95 && bytes[at + 7] === 68 && bytes[at + 8] === 82 && bytes[at + 9] === 73 && bytes[at + 10] === 86 && bytes[at + 11] === 69 && bytes[at + 12] === 78) { reader.position += 13; return 'QUOTE_DRIVEN'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 73 && bytes[at + 2] === 80 && bytes[at + 3] === 79) { reader.position += 4; return 'IPO'; }
  // prettier-ignore
  if (bytes[at + 0] === 28 && bytes[at + 1] === 80 && bytes[at + 2] === 82 && bytes[at + 3] === 73 && bytes[at + 4] === 77 && bytes[at + 5] === 65 && bytes[at + 6] === 82 && bytes[at + 7] === 89 && bytes[at + 8] === 95 && bytes[at + 9] === 77 && bytes[at + 10] === 65 && bytes[at + 11] === 82 && bytes[at + 12] === 75 && bytes[at + 13] === 69 && bytes[at + 14] === 84) { reader.position += 15; return 'PRIMARY_MARKET'; }
  // prettier-ignore
  if (bytes[at + 0] === 34 && bytes[at + 1] === 82 && bytes[at + 2] === 69 && bytes[at + 3] === 81 && bytes[at + 4] === 85 && bytes[at + 5] === 69 && bytes[at + 6] === 83 && bytes[at + 7] === 84 && bytes[at + 8] === 95 && bytes[at + 9] === 70 && bytes[at + 10] === 79 && bytes[at + 11] === 82 && bytes[at + 12] === 95 && bytes[at + 13] === 81 && bytes[at + 14] === 85 && bytes[at + 15] === 79 && bytes[at + 16] === 84 && bytes[at + 17] === 69) { reader.position += 18; return 'REQUEST_FOR_QUOTE'; }
  // prettier-ignore
  if (bytes[at + 0] === 44 && bytes[at + 1] === 67 && bytes[at + 2] === 79 && bytes[at + 3] === 78 && bytes[at + 4] === 68 && bytes[at + 5] === 73 && bytes[at + 6] === 84 && bytes[at + 7] === 73 && bytes[at + 8] === 79 && bytes[at + 9] === 78 && bytes[at + 10] === 65 && bytes[at + 11] === 76 && bytes[at + 12] === 95 && bytes[at + 13] === 85 && bytes[at + 14] === 78 && bytes[at + 15] === 67 && bytes[at + 16] === 82 && bytes[at + 17] === 79 && bytes[at + 18] === 83 && bytes[at + 19] === 83 && bytes[at + 20] === 73 && bytes[at + 21] === 78 && bytes[at + 22] === 71) { reader.position += 23; return 'CONDITIONAL_UNCROSSING'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_FUTURE_OPTION_UNDERLYING_OTHER(reader: AvroReader): 'FUTURE' | 'OPTION' | 'UNDERLYING' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 70 && bytes[at + 2] === 85 && bytes[at + 3] === 84 && bytes[at + 4] === 85 && bytes[at + 5] === 82 && bytes[at + 6] === 69) { reader.position += 7; return 'FUTURE'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 79 && bytes[at + 2] === 80 && bytes[at + 3] === 84 && bytes[at + 4] === 73 && bytes[at + 5] === 79 && bytes[at + 6] === 78) { reader.position += 7; return 'OPTION'; }
  // prettier-ignore
  if (bytes[at + 0] === 20 && bytes[at + 1] === 85 && bytes[at + 2] === 78 && bytes[at + 3] === 68 && bytes[at + 4] === 69 && bytes[at + 5] === 82 && bytes[at + 6] === 76 && bytes[at + 7] === 89 && bytes[at + 8] === 73 && bytes[at + 9] === 78 && bytes[at + 10] === 71) { reader.position += 11; return 'UNDERLYING'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_CALL_PUT_OTHER(reader: AvroReader): 'CALL' | 'PUT' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 67 && bytes[at + 2] === 65 && bytes[at + 3] === 76 && bytes[at + 4] === 76) { reader.position += 5; return 'CALL'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 80 && bytes[at + 2] === 85 && bytes[at + 3] === 84) { reader.position += 4; return 'PUT'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_EUROPEAN_AMERICAN_ASIAN_BERMUDAN_PERIODIC_OTHER(
  reader: AvroReader,
): 'EUROPEAN' | 'AMERICAN' | 'ASIAN' | 'BERMUDAN' | 'PERIODIC' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 69 && bytes[at + 2] === 85 && bytes[at + 3] === 82 && bytes[at + 4] === 79 && bytes[at + 5] === 80 && bytes[at + 6] === 69 && bytes[at + 7] === 65 && bytes[at + 8] === 78) { reader.position += 9; return 'EUROPEAN'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 65 && bytes[at + 2] === 77 && bytes[at + 3] === 69 && bytes[at + 4] === 82 && bytes[at + 5] === 73 && bytes[at + 6] === 67 && bytes[at + 7] === 65 && bytes[at + 8] === 78) { reader.position += 9; return 'AMERICAN'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 65 && bytes[at + 2] === 83 && bytes[at + 3] === 73 && bytes[at + 4] === 65 && bytes[at + 5] === 78) { reader.position += 6; return 'ASIAN'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 66 && bytes[at + 2] === 69 && bytes[at + 3] === 82 && bytes[at + 4] === 77 && bytes[at + 5] === 85 && bytes[at + 6] === 68 && bytes[at + 7] === 65 && bytes[at + 8] === 78) { reader.position += 9; return 'BERMUDAN'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 80 && bytes[at + 2] === 69 && bytes[at + 3] === 82 && bytes[at + 4] === 73 && bytes[at + 5] === 79 && bytes[at + 6] === 68 && bytes[at + 7] === 73 && bytes[at + 8] === 67) { reader.position += 9; return 'PERIODIC'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_CASH_PHYSICAL_OPTIONAL_OTHER(reader: AvroReader): 'CASH' | 'PHYSICAL' | 'OPTIONAL' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 67 && bytes[at + 2] === 65 && bytes[at + 3] === 83 && bytes[at + 4] === 72) { reader.position += 5; return 'CASH'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 80 && bytes[at + 2] === 72 && bytes[at + 3] === 89 && bytes[at + 4] === 83 && bytes[at + 5] === 73 && bytes[at + 6] === 67 && bytes[at + 7] === 65 && bytes[at + 8] === 76) { reader.position += 9; return 'PHYSICAL'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 79 && bytes[at + 2] === 80 && bytes[at + 3] === 84 && bytes[at + 4] === 73 && bytes[at + 5] === 79 && bytes[at + 6] === 78 && bytes[at + 7] === 65 && bytes[at + 8] === 76) { reader.position += 9; return 'OPTIONAL'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_ORDER_BOOK_QUOTE_DRIVEN_DARK_BOOK_OFF_BOOK_PERIODIC_AUCTION_REQUEST_FOR_QUOTE_HYBRID_OTHER(
  reader: AvroReader,
):
  | 'ORDER_BOOK'
  | 'QUOTE_DRIVEN'
  | 'DARK_BOOK'
  | 'OFF_BOOK'
  | 'PERIODIC_AUCTION'
  | 'REQUEST_FOR_QUOTE'
  | 'HYBRID'
  | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 20 && bytes[at + 1] === 79 && bytes[at + 2] === 82 && bytes[at + 3] === 68 && bytes[at + 4] === 69 && bytes[at + 5] === 82 && bytes[at + 6] === 95 && bytes[at + 7] === 66 && bytes[at + 8] === 79 && bytes[at + 9] === 79 && bytes[at + 10] === 75) { reader.position += 11; return 'ORDER_BOOK'; }
  // prettier-ignore
  if (bytes[at + 0] === 24 && bytes[at + 1] === 81 && bytes[at + 2] === 85 && bytes[at + 3] === 79 && bytes[at + 4] === 84 && bytes[at + 5] === 69 && bytes[at + 6] === 95 && bytes[at + 7] === 68 && bytes[at + 8] === 82 && bytes[at + 9] === 73 && bytes[at + 10] === 86 && bytes[at + 11] === 69 && bytes[at + 12] === 78) { reader.position += 13; return 'QUOTE_DRIVEN'; }
  // prettier-ignore
  if (bytes[at + 0] === 18 && bytes[at + 1] === 68 && bytes[at + 2] === 65 && bytes[at + 3] === 82 && bytes[at + 4] === 75 && bytes[at + 5] === 95 && bytes[at + 6] === 66 && bytes[at + 7] === 79 && bytes[at + 8] === 79 && bytes[at + 9] === 75) { reader.position += 10; return 'DARK_BOOK'; }
  // prettier-ignore
  if (bytes[at + 0] === 16 && bytes[at + 1] === 79 && bytes[at + 2] === 70 && bytes[at + 3] === 70 && bytes[at + 4] === 95 && bytes[at + 5] === 66 && bytes[at + 6] === 79 && bytes[at + 7] === 79 && bytes[at + 8] === 75) { reader.position += 9; return 'OFF_BOOK'; }
  // prettier-ignore
  if (bytes[at + 0] === 32 && bytes[at + 1] === 80 && bytes[at + 2] === 69 && bytes[at + 3] === 82 && bytes[at + 4] === 73 && bytes[at + 5] === 79 && bytes[at + 6] === 68 && bytes[at + 7] === 73 && bytes[at + 8] === 67 && bytes[at + 9] === 95 && bytes[at + 10] === 65 && bytes[at + 11] === 85 && bytes[at + 12] === 67 && bytes[at + 13] === 84 && bytes[at + 14] === 73 && bytes[at + 15] === 79 && bytes[at + 16] === 78) { reader.position += 17; return 'PERIODIC_AUCTION'; }
  // prettier-ignore
  if (bytes[at + 0] === 34 && bytes[at + 1] === 82 && bytes[at + 2] === 69 && bytes[at + 3] === 81 && bytes[at + 4] === 85 && bytes[at + 5] === 69 && bytes[at + 6] === 83 && bytes[at + 7] === 84 && bytes[at + 8] === 95 && bytes[at + 9] === 70 && bytes[at + 10] === 79 && bytes[at + 11] === 82 && bytes[at + 12] === 95 && bytes[at + 13] === 81 && bytes[at + 14] === 85 && bytes[at + 15] === 79 && bytes[at + 16] === 84 && bytes[at + 17] === 69) { reader.position += 18; return 'REQUEST_FOR_QUOTE'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 72 && bytes[at + 2] === 89 && bytes[at + 3] === 66 && bytes[at + 4] === 82 && bytes[at + 5] === 73 && bytes[at + 6] === 68) { reader.position += 7; return 'HYBRID'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_NEW_CANCEL_AMEND_RESTATE_SUMMARY_PACKAGE(
  reader: AvroReader,
): 'NEW' | 'CANCEL' | 'AMEND' | 'RESTATE' | 'SUMMARY' | 'PACKAGE' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 78 && bytes[at + 2] === 69 && bytes[at + 3] === 87) { reader.position += 4; return 'NEW'; }
  // prettier-ignore
  if (bytes[at + 0] === 12 && bytes[at + 1] === 67 && bytes[at + 2] === 65 && bytes[at + 3] === 78 && bytes[at + 4] === 67 && bytes[at + 5] === 69 && bytes[at + 6] === 76) { reader.position += 7; return 'CANCEL'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 65 && bytes[at + 2] === 77 && bytes[at + 3] === 69 && bytes[at + 4] === 78 && bytes[at + 5] === 68) { reader.position += 6; return 'AMEND'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 82 && bytes[at + 2] === 69 && bytes[at + 3] === 83 && bytes[at + 4] === 84 && bytes[at + 5] === 65 && bytes[at + 6] === 84 && bytes[at + 7] === 69) { reader.position += 8; return 'RESTATE'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 83 && bytes[at + 2] === 85 && bytes[at + 3] === 77 && bytes[at + 4] === 77 && bytes[at + 5] === 65 && bytes[at + 6] === 82 && bytes[at + 7] === 89) { reader.position += 8; return 'SUMMARY'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 80 && bytes[at + 2] === 65 && bytes[at + 3] === 67 && bytes[at + 4] === 75 && bytes[at + 5] === 65 && bytes[at + 6] === 71 && bytes[at + 7] === 69) { reader.position += 8; return 'PACKAGE'; }
  return reader.string() as never;
}

export function read_SET_CLEAR(reader: AvroReader): 'SET' | 'CLEAR' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 83 && bytes[at + 2] === 69 && bytes[at + 3] === 84) { reader.position += 4; return 'SET'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 67 && bytes[at + 2] === 76 && bytes[at + 3] === 69 && bytes[at + 4] === 65 && bytes[at + 5] === 82) { reader.position += 6; return 'CLEAR'; }
  return reader.string() as never;
}

export function read_NONE_BUY_SELL_OTHER(reader: AvroReader): 'NONE' | 'BUY' | 'SELL' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 78 && bytes[at + 2] === 79 && bytes[at + 3] === 78 && bytes[at + 4] === 69) { reader.position += 5; return 'NONE'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 66 && bytes[at + 2] === 85 && bytes[at + 3] === 89) { reader.position += 4; return 'BUY'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 83 && bytes[at + 2] === 69 && bytes[at + 3] === 76 && bytes[at + 4] === 76) { reader.position += 5; return 'SELL'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_LEVEL_SUMMARY(reader: AvroReader): 'LEVEL' | 'SUMMARY' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 76 && bytes[at + 2] === 69 && bytes[at + 3] === 86 && bytes[at + 4] === 69 && bytes[at + 5] === 76) { reader.position += 6; return 'LEVEL'; }
  // prettier-ignore
  if (bytes[at + 0] === 14 && bytes[at + 1] === 83 && bytes[at + 2] === 85 && bytes[at + 3] === 77 && bytes[at + 4] === 77 && bytes[at + 5] === 65 && bytes[at + 6] === 82 && bytes[at + 7] === 89) { reader.position += 8; return 'SUMMARY'; }
  return reader.string() as never;
}

export function read_LEVEL_LEVEL_AND_HIGH_LEVEL_AND_LOW_LEVEL_HIGH_AND_LOW_HIGH_LOW_PREVIOUS_CLOSE_OTHER(
  reader: AvroReader,
): 'LEVEL' | 'LEVEL_AND_HIGH' | 'LEVEL_AND_LOW' | 'LEVEL_HIGH_AND_LOW' | 'HIGH' | 'LOW' | 'PREVIOUS_CLOSE' | 'OTHER' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 76 && bytes[at + 2] === 69 && bytes[at + 3] === 86 && bytes[at + 4] === 69 && bytes[at + 5] === 76) { reader.position += 6; return 'LEVEL'; }
  // prettier-ignore
  if (bytes[at + 0] === 28 && bytes[at + 1] === 76 && bytes[at + 2] === 69 && bytes[at + 3] === 86 && bytes[at + 4] === 69 && bytes[at + 5] === 76 && bytes[at + 6] === 95 && bytes[at + 7] === 65 && bytes[at + 8] === 78 && bytes[at + 9] === 68 && bytes[at + 10] === 95 && bytes[at + 11] === 72 && bytes[at + 12] === 73 && bytes[at + 13] === 71 && bytes[at + 14] === 72) { reader.position += 15; return 'LEVEL_AND_HIGH'; }
  // prettier-ignore
  if (bytes[at + 0] === 26 && bytes[at + 1] === 76 && bytes[at + 2] === 69 && bytes[at + 3] === 86 && bytes[at + 4] === 69 && bytes[at + 5] === 76 && bytes[at + 6] === 95 && bytes[at + 7] === 65 && bytes[at + 8] === 78 && bytes[at + 9] === 68 && bytes[at + 10] === 95 && bytes[at + 11] === 76 && bytes[at + 12] === 79 && bytes[at + 13] === 87) { reader.position += 14; return 'LEVEL_AND_LOW'; }
  // prettier-ignore
  if (bytes[at + 0] === 36 && bytes[at + 1] === 76 && bytes[at + 2] === 69 && bytes[at + 3] === 86 && bytes[at + 4] === 69 && bytes[at + 5] === 76 && bytes[at + 6] === 95 && bytes[at + 7] === 72 && bytes[at + 8] === 73 && bytes[at + 9] === 71 && bytes[at + 10] === 72 && bytes[at + 11] === 95 && bytes[at + 12] === 65 && bytes[at + 13] === 78 && bytes[at + 14] === 68 && bytes[at + 15] === 95 && bytes[at + 16] === 76 && bytes[at + 17] === 79 && bytes[at + 18] === 87) { reader.position += 19; return 'LEVEL_HIGH_AND_LOW'; }
  // prettier-ignore
  if (bytes[at + 0] === 8 && bytes[at + 1] === 72 && bytes[at + 2] === 73 && bytes[at + 3] === 71 && bytes[at + 4] === 72) { reader.position += 5; return 'HIGH'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 76 && bytes[at + 2] === 79 && bytes[at + 3] === 87) { reader.position += 4; return 'LOW'; }
  // prettier-ignore
  if (bytes[at + 0] === 28 && bytes[at + 1] === 80 && bytes[at + 2] === 82 && bytes[at + 3] === 69 && bytes[at + 4] === 86 && bytes[at + 5] === 73 && bytes[at + 6] === 79 && bytes[at + 7] === 85 && bytes[at + 8] === 83 && bytes[at + 9] === 95 && bytes[at + 10] === 67 && bytes[at + 11] === 76 && bytes[at + 12] === 79 && bytes[at + 13] === 83 && bytes[at + 14] === 69) { reader.position += 15; return 'PREVIOUS_CLOSE'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 79 && bytes[at + 2] === 84 && bytes[at + 3] === 72 && bytes[at + 4] === 69 && bytes[at + 5] === 82) { reader.position += 6; return 'OTHER'; }
  return reader.string() as never;
}

export function read_BID_ASK_CROSS(reader: AvroReader): 'BID' | 'ASK' | 'CROSS' {
  const { bytes, position: at } = reader;
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 66 && bytes[at + 2] === 73 && bytes[at + 3] === 68) { reader.position += 4; return 'BID'; }
  // prettier-ignore
  if (bytes[at + 0] === 6 && bytes[at + 1] === 65 && bytes[at + 2] === 83 && bytes[at + 3] === 75) { reader.position += 4; return 'ASK'; }
  // prettier-ignore
  if (bytes[at + 0] === 10 && bytes[at + 1] === 67 && bytes[at + 2] === 82 && bytes[at + 3] === 79 && bytes[at + 4] === 83 && bytes[at + 5] === 83) { reader.position += 6; return 'CROSS'; }
  return reader.string() as never;
}
