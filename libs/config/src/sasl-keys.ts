import { z } from 'zod';
import { section } from './section';
import { httpUrl, oneOf, text } from './values';

type OAuth = { mechanism: 'oauthbearer'; extensions?: Record<string, string> };

export type SaslConfig =
  | { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string }
  | (OAuth & { token: string })
  | (OAuth & { tokenUrl: string; clientId: string; clientSecret: string; scope?: string });

/** Each way to log in: the keys that it needs, and those that it may have. */
const WAYS = {
  password: { needs: ['username', 'password'], takes: [] },
  token: { needs: ['token'], takes: ['extensions'] },
  tokenUrl: { needs: ['tokenUrl', 'clientId', 'clientSecret'], takes: ['scope', 'extensions'] },
};

export const tokenUrl = httpUrl.refine(
  (url) => !/^\w+:\/\/[^/]*@/.test(url),
  'must have no user or password in it: those are the client id and secret',
);

export const sasl = section({
  mechanism: oneOf(['plain', 'scram-sha-256', 'scram-sha-512', 'oauthbearer']),
  username: text.optional(),
  password: text.optional(),
  token: text.optional(),
  tokenUrl: tokenUrl.optional(),
  clientId: text.optional(),
  clientSecret: text.optional(),
  scope: text.optional(),
  extensions: z.record(z.string(), text, { error: 'must be a mapping of names to text' }).optional(),
}).transform((given, context) => {
  const { mechanism, ...keys } = given;
  const { needs, takes } = WAYS[mechanism !== 'oauthbearer' ? 'password' : 'token' in keys ? 'token' : 'tokenUrl'];
  const known: string[] = [...needs, ...takes];
  const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
  for (const key of needs) if (!(key in keys)) refuse(key, `is missing${key === 'tokenUrl' ? '; or give token' : ''}`);
  for (const key of Object.keys(keys)) {
    if (!known.includes(key)) refuse(key, `does not go with ${mechanism} and ${needs.join(', ')}`);
  }
  return given as SaslConfig;
});
