import { oneOf, optional, type TopicDefinition } from '../codegen/fields';

export const STATUS: TopicDefinition = {
  topic: 'status',
  name: 'Status',
  nature: 'state',
  doc: 'The trading state of an instrument.',
  fields: [optional('state', oneOf('CALL', 'CONTINUOUS', 'HALTED', 'CLOSED', 'OTHER'), 'The trading state.')],
};
