import { createPrivateKey } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK, prerequisite } from '../../deploy/local-stack';
import { outputOf } from '../support/program';

export const PASSPHRASE = 'hush-passphrase';

/**
 * Writes NAME.crt and NAME.key for `ca`, for `server` and `client`, which it signs, and for `stranger`, which signs
 * itself. locked.key is the client's key under the passphrase, and server.pem is the server's key and certificate.
 */
export async function makeCertificates(directory: string) {
  const openssl = await prerequisite('openssl');
  const read = (name: string) => readFileSync(join(directory, name), 'utf8');
  const make = (name: string, ...more: string[]) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    const args = ['req', '-x509', ...key, '-out', `${name}.crt`, '-subj', `/CN=${name}`, '-days', '2', ...more];
    return outputOf(openssl, args, { cwd: directory });
  };
  const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];
  await make('ca');
  await make('stranger');
  await make('server', ...signed, '-addext', `subjectAltName=IP:${LOOPBACK},DNS:servers.test`);
  await make('client', ...signed);
  const locked = { type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: PASSPHRASE } as const;
  writeFileSync(join(directory, 'locked.key'), createPrivateKey(read('client.key')).export(locked));
  writeFileSync(join(directory, 'server.pem'), read('server.key') + read('server.crt'));
  return { path: (name: string) => join(directory, name), read };
}

export type Certificates = Awaited<ReturnType<typeof makeCertificates>>;
