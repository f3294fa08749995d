import { EventLog, type TradeEvent } from '@tickbridge/events';
import { type FileDay, noProgress, withdraw } from '@tickbridge/nexthistory';
import type { Run } from './run';

/** Makes each of these days ready to be loaded afresh, unless this run has loaded it. */
export async function replaceDays(days: readonly FileDay[], run: Run): Promise<void> {
  for (const day of days) {
    const mark = run.marks.day(day);
    if (mark === null || run.loaded.has(day.key)) continue;
    const { source, revision, books, from } = mark;
    run.loaded.add(day.key);
    run.marks.setDay(day, { ...noProgress(source, revision + 1), books });
    if (day.kind === 'TRADE') run.marks.set('withdrawal', day.key, { source, from });
  }
  await finishWithdrawals(run);
}

/** Cancels what stands of the replaced days' trades. It must end before their new rows are published. */
export async function finishWithdrawals(run: Run): Promise<void> {
  const log = new EventLog((batch) => run.publish(batch));
  for (const [key, { source, from }] of run.marks.all('withdrawal')) {
    const standing = new Map<string | null, TradeEvent>();
    for await (const trade of run.readBack.events('trades', from)) {
      if (trade.action === 'CANCEL') standing.delete(trade.originalTradeId);
      else if (trade.tradeId.startsWith(`${source}:`)) standing.set(trade.tradeId, trade);
    }
    for (const trade of standing.values()) {
      withdraw(log, trade);
      log.boundary();
      if (run.target.congested) await run.target.drained();
    }
    log.flush();
    run.marks.set('withdrawal', key, null);
  }
  run.publish();
}
