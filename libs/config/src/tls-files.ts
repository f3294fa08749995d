import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { resolve } from 'node:path';
import type { Problem } from './config-error';
import type { Config } from './schema';
import type { TlsConfig } from './server-keys';
import { readTextFile } from './text-file';

const PEM = '-----BEGIN ';
const CERTIFICATES = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;
const CONVERT = 'convert a DER file or a Java key store with openssl';

type Fault = [key: keyof TlsConfig, cause: string];

/** Replaces each TLS file by its content, and finds now what a handshake would report only as a code. */
export function readTlsFiles(config: Config, folder: string): Problem[] {
  return (['kafka', 'registry', 'redis'] as const).flatMap((server) => {
    const ssl = config[server]?.ssl;
    if (ssl === undefined) return [];
    const unread = read(ssl, folder);
    const faults = unread.length > 0 ? unread : [...checkAuthority(ssl), ...checkIdentity(ssl)];
    return faults.map(([key, cause]) => ({ path: [server, 'ssl', key], cause }));
  });
}

function read(ssl: TlsConfig, folder: string): Fault[] {
  return (['ca', 'cert', 'key'] as const).flatMap((key): Fault[] => {
    const value = ssl[key];
    if (value === undefined || value.includes(PEM)) return [];
    try {
      ssl[key] = readTextFile(resolve(folder, value));
      return [];
    } catch (error) {
      const { message } = error as Error;
      return [[key, `must be PEM text or a file: ${message}${message.includes('text file') ? `; ${CONVERT}` : ''}`]];
    }
  });
}

/** None if any is damaged. Node would skip those without a word. */
function certificatesIn(pem: string): X509Certificate[] {
  try {
    return (pem.match(CERTIFICATES) ?? []).map((each) => new X509Certificate(each));
  } catch {
    return [];
  }
}

function checkAuthority({ ca }: TlsConfig): Fault[] {
  return ca === undefined || certificatesIn(ca).length > 0 ? [] : [['ca', `is not a PEM certificate; ${CONVERT}`]];
}

function checkIdentity({ cert, key, passphrase }: TlsConfig): Fault[] {
  if (cert === undefined && key === undefined) return [];
  if (cert === undefined || key === undefined) return [[cert ? 'key' : 'cert', 'is missing: cert and key go together']];
  const certificate = certificatesIn(cert).at(0);
  if (certificate === undefined) return [['cert', `is not a PEM certificate; ${CONVERT}`]];
  if (Date.parse(certificate.validTo) < Date.now()) return [['cert', `expired on ${certificate.validTo}: renew it`]];
  let privateKey: KeyObject;
  try {
    privateKey = createPrivateKey({ key, passphrase: passphrase ?? '' });
  } catch {
    if (!key.includes('ENCRYPTED')) return [['key', `is not a PEM private key; ${CONVERT}`]];
    return [
      ['passphrase', passphrase === undefined ? 'is missing, and the key is encrypted' : 'does not open the key'],
    ];
  }
  return certificate.checkPrivateKey(privateKey) ? [] : [['key', 'is not the key of the certificate in cert']];
}
