import { z } from 'zod';
import { InstrumentPath, StreamRequest } from '../api/requests';
import * as shapes from '../api/shapes';
import type { Route } from './routes';

export const STREAM_PATH = '/v1/stream';

const REFERENCE = '#/components/schemas/';
const NAMES = new Map<z.ZodType, string>(Object.entries(shapes).map(([name, shape]) => [shape, name]));

interface JsonSchema {
  properties?: Record<string, { description?: string }>;
}

function answer(description: string, shape: z.ZodType): object {
  return { description, content: { 'application/json': { schema: { $ref: REFERENCE + NAMES.get(shape) } } } };
}

const REFUSALS = {
  400: answer('A parameter is wrong.', shapes.Problem),
  401: answer('The token is missing or wrong.', shapes.Problem),
  403: answer('The Host or Origin header is refused.', shapes.Problem),
  404: answer('There is no such instrument or book.', shapes.Problem),
  409: answer('Several listings have this name.', shapes.Problem),
  503: answer('A server that holds the answer is away.', shapes.Problem),
};

function parametersOf(shape: z.ZodObject, place: 'path' | 'query'): object[] {
  const { properties = {} } = z.toJSONSchema(shape) as JsonSchema;
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: place,
    required: place === 'path',
    description: schema.description,
    schema,
  }));
}

function operationOf({ name, path, summary, query, answer: shape }: Route): object {
  const parameters = [
    ...(path.includes('{') ? parametersOf(InstrumentPath, 'path') : []),
    ...parametersOf(query, 'query'),
  ];
  return { operationId: name, summary, parameters, responses: { 200: answer(summary, shape), ...REFUSALS } };
}

function componentSchemas(): object {
  const registry = z.registry<{ id: string }>();
  for (const [shape, id] of NAMES) registry.add(shape, { id });
  const all = {
    ...z.toJSONSchema(registry, { uri: (id) => REFERENCE + id }).schemas,
    StreamRequest: z.toJSONSchema(StreamRequest, { io: 'input' }),
  };
  return Object.fromEntries(
    Object.entries(all).map(([name, schema]) => [name, { ...schema, $id: undefined, $schema: undefined }]),
  );
}

export function describeApi(routes: Route[], version: string): object {
  const ready = (description: string): object => answer(description, shapes.Readiness);
  const probe = (operationId: string, summary: string, responses: object): object => ({
    get: { operationId, summary, security: [], responses },
  });
  return {
    openapi: '3.1.0',
    info: {
      title: 'tickbridge gateway',
      version,
      description: 'Read-only access to order books and feed health. Every 64-bit integer is a decimal string.',
    },
    security: [{}, { token: [] }],
    paths: {
      ...Object.fromEntries(routes.map((route) => [route.path, { get: operationOf(route) }])),
      [STREAM_PATH]: {
        get: {
          operationId: 'stream',
          summary: 'A WebSocket of books, trades and phases',
          description: 'The client sends StreamRequest and receives StreamMessage, each as JSON text.',
          responses: {
            101: { description: 'The WebSocket is open.' },
            400: answer('The request is not a WebSocket upgrade.', shapes.Problem),
            401: REFUSALS[401],
            403: REFUSALS[403],
          },
        },
      },
      '/healthz': probe('isAlive', 'Whether the process runs', { 200: { description: 'It does.' } }),
      '/readyz': probe('isReady', 'Whether it has started', { 200: ready('It has.'), 503: ready('Not yet.') }),
    },
    components: { schemas: componentSchemas(), securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}
