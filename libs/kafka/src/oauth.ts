import type { Mechanism } from 'kafkajs';
import { AccessTokens } from './access-tokens';
import { LoginRefused, messageOf } from './kafka-error';
import type { OAuthSettings } from './settings';

const LENGTH_BYTES = 4;

/** SASL OAUTHBEARER, as in RFC 7628. kafkajs's own takes a broker's refusal for a welcome. */
export function oauthBearer(settings: OAuthSettings): Mechanism {
  return {
    mechanism: 'oauthbearer',
    authenticationProvider: ({ saslAuthenticate }) => ({
      async authenticate() {
        const { value, extensions = settings.extensions } = await tokenOf(settings);
        const pairs = Object.entries({ auth: `Bearer ${value}`, ...extensions }).map((pair) => `${pair.join('=')}\x01`);
        const message = Buffer.from(`${'\0'.repeat(LENGTH_BYTES)}n,,\x01${pairs.join('')}\x01`);
        message.writeInt32BE(message.length - LENGTH_BYTES);
        // A broker that takes the token has nothing to say.
        const objection = await saslAuthenticate({
          request: { encode: () => message },
          response: { decode: (bytes) => bytes.subarray(LENGTH_BYTES), parse: String },
        }).catch(messageOf);
        if (!objection) return;
        if ('tokenUrl' in settings) AccessTokens.of(settings).forget();
        throw new LoginRefused(`SASL OAUTHBEARER authentication failed: ${objection}`);
      },
    }),
  };
}

async function tokenOf(settings: OAuthSettings): Promise<{ value: string; extensions?: Record<string, string> }> {
  if ('oauthBearerProvider' in settings) return settings.oauthBearerProvider();
  return { value: 'tokenUrl' in settings ? await AccessTokens.of(settings).current() : settings.token.trim() };
}
