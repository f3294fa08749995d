import { ConfigError } from './config-error';
import type { SaslConfig } from './sasl-keys';
import { readTextFile } from './text-file';
import type { Environment } from './variables';

/** No flag takes a secret, since every user of the host can read a command line. */
export function clientLogin(tokenUrl: string, environment: Environment): SaslConfig {
  const { TICKBRIDGE_OAUTH_CLIENT_ID: id, TICKBRIDGE_OAUTH_CLIENT_SECRET: secret } = environment;
  if (!id || !secret) {
    throw new ConfigError('--oauth-url needs TICKBRIDGE_OAUTH_CLIENT_ID and TICKBRIDGE_OAUTH_CLIENT_SECRET to be set');
  }
  const scope = environment.TICKBRIDGE_OAUTH_SCOPE;
  return { mechanism: 'oauthbearer', tokenUrl, clientId: id.trim(), clientSecret: secret.trim(), scope };
}

/** Its token is what the file holds at each login, or else last did. */
export function tokenFileLogin(file: string): SaslConfig {
  const read = (): string => {
    const text = readTextFile(file).trim();
    if (text === '') throw new Error('is empty');
    return text;
  };
  let token: string;
  try {
    token = read();
  } catch (error) {
    throw new ConfigError(`--oauth-token-file ${file}: ${(error as Error).message}`);
  }
  return {
    mechanism: 'oauthbearer',
    get token() {
      try {
        return (token = read());
      } catch {
        // Whoever renews it may be writing it just now.
        return token;
      }
    },
  };
}
