import type { Venue } from '@tickbridge/market';
import { MDG } from '@tickbridge/optiq-mdg';
import { UTP } from '@tickbridge/utp-md';

/** Every protocol that config, `ingest`, `replay`, `decode` and `doctor` know. The first is config's default. */
export const VENUES: readonly Venue[] = [MDG, UTP];
