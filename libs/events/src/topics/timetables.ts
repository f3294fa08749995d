import { listOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { extras, NANOS, PHASE, UNSAID } from './vocabulary';

export const TIMETABLES: TopicDefinition = {
  topic: 'timetables',
  name: 'Timetable',
  nature: 'state',
  doc: "The day's schedule for one instrument, or, keyed by channel:<id>, for every instrument of a pattern or a trading group.",
  fields: [
    optional('patternId', 'int', `The pattern, which instruments name in their markets. ${UNSAID}`),
    optional('tradingGroup', 'string', `The trading group that it applies to. ${UNSAID}`),
    required(
      'phases',
      listOf({
        name: 'TimetablePhase',
        doc: 'A change of state, or an event, that is planned for a time.',
        fields: [optional('startTime', 'timestamp', `When it is due, ${NANOS}. ${UNSAID}`), ...PHASE],
      }),
      "The whole schedule, in the exchange's order.",
    ),
    extras('Timetable'),
  ],
};
