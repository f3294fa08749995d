import { pythonWith } from '../../deploy/local-stack';

/** A Python with Confluent's client, which shares no code with ours. */
export function interopPython(): Promise<string> {
  return pythonWith(['confluent-kafka[avro,schemaregistry]==2.16.2']);
}
