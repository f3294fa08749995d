import type * as layouts from '../wire/layouts';
import type { Mapper } from './outlet';

/** Each page is an event of its own, so that a lost one holds back no other. The extras number them. */
export const mail: Mapper<typeof layouts.Mail> = (reading, subject, out) =>
  out.publish('notices', subject, {
    noticeType: 'MAIL',
    noticeTypeCode: 523,
    title: reading.text('title'),
    text: reading.text('text')?.replaceAll('@', '\n').replaceAll('#', '\f'),
    extras: reading.extras(),
  });

export const noticeOfInterest: Mapper<typeof layouts.NoticeOfInterest> = (reading, subject, out) =>
  out.publish('notices', subject, { noticeType: 'OTHER', noticeTypeCode: 246, extras: reading.extras() });

/** Each of a session's three parts has a call, an opening auction, trading until its close, and that close. */
export const sessionTimetable: Mapper<typeof layouts.SessionTimetable> = (reading, subject, out) => {
  const steps = ([1, 2, 3] as const).flatMap((session) => {
    const [opening, closing] = [reading.time(`timeOpening${session}`), reading.time(`timeClosing${session}`)];
    return [
      { session, state: 'CALL' as const, startTime: reading.time(`timePreOpening${session}`) },
      { session, state: 'UNCROSSING' as const, startTime: opening },
      { session, state: 'CONTINUOUS' as const, startTime: closing === opening ? null : opening },
      { session, state: 'CLOSED' as const, startTime: closing },
    ];
  });
  const end = {
    state: 'CLOSED' as const,
    scheduledEvent: 'END_OF_TRADING' as const,
    startTime: reading.time('eodTime'),
  };
  out.publish('timetables', subject, {
    tradingGroup: reading.text('instrumentGroupCode'),
    phases: [...steps, end].filter(({ startTime }) => startTime !== null),
    extras: reading.extras(),
  });
};
