import { join } from 'node:path';
import { encodeMessage, encodePacket } from '@tickbridge/optiq-mdg';
import { CHANNEL, DAY, endOfDay, startOfDay, SYMBOL } from '../../libs/optiq-mdg/src/testing/rig';
import { writeRecording } from '../fill/recordings';

export const DATE = '2023-08-03';
/** Nanoseconds, at such a time as `08:00:05` in UTC. */
export const at = (time: string) => BigInt(Date.parse(`${DATE}T${time}Z`)) * 1_000_000n;

let number = 0n;
export const message = (name, fields) =>
  encodeMessage(name, { mDSeqNum: ++number, rebroadcastIndicator: 0, ...fields });

export const defined = (symbolIndex = SYMBOL) =>
  message('StandingData', { symbolIndex, optiqSegment: 1, priceDecimals: 0, quantityDecimals: 0 });

/** Each entry is [update type, price, quantity]. */
export const update = (time: string, ...entries) =>
  message('MarketUpdate', {
    ...{ eMM: 1, eventTime: at(time) },
    Updates: entries.map(([updateType, price, quantity]) => ({
      ...{ updateType, symbolIndex: SYMBOL, numberOfOrders: Number(quantity > 0) },
      ...{ price, quantity },
    })),
  });

export const report = (time: string, quantity: number, more = {}) =>
  message('FullTradeInformation', {
    ...{ symbolIndex: SYMBOL, eMM: 1, eventTime: at(time), tradeType: 1 },
    ...{ mifidExecutionID: time, mifidPrice: '5', mifidQuantity: `${quantity}`, ...more },
  });

/** A whole day of one channel on two lines, with a packet for each [time, ...messages]. */
export function writtenDay(directory: string, packets): string {
  const all = [['05:00:00', startOfDay(DAY)], ...packets, ['20:00:00', endOfDay(++number)]];
  const deliveries = all.flatMap(([time, ...messages], index) => {
    const bytes = encodePacket({ channel: CHANNEL, sequence: index + 1, sendTime: at(time), restarts: 0 }, messages);
    return [0, 1].map((line) => ({ channel: CHANNEL, line, time: Number(at(time) / 1000n), bytes }));
  });
  return writeRecording(join(directory, 'day.pcap'), deliveries);
}

/** A lit trade of 10, and a package of 100 whose leg is twice that in the same instrument. */
export function dayWithPackage(directory: string, volume: bigint, legLastQty: bigint | null = 200n): string {
  const PackageComponents = [{ legSymbolIndex: SYMBOL, legRatio: 2, legLastPx: 5n, legLastQty }];
  const structure = { eMM: 4, eventTime: at('10:00:00'), mifidExecutionID: '10:00:00', strategyCode: 'B' };
  return writtenDay(directory, [
    ['06:00:00', defined(), defined(1)],
    ['09:00:00', update('09:00:00', [24, 5n, 10n]), report('09:00:00', 10)],
    [
      '10:00:00',
      message('LISPackageStructure', { ...structure, contractSymbolIndex: 1, PackageComponents }),
      report('10:00:00', 100, { symbolIndex: 1, eMM: 4, tradeType: 4 }),
    ],
    [
      '10:00:09',
      message('Statistics', { symbolIndex: SYMBOL, NewStats: [{ statsUpdateType: 23, statsUpdateValue: volume }] }),
    ],
  ]);
}
