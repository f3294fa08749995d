import fc from 'fast-check';

const EDGES = Array.from({ length: 63 }, (_, bit) => 1n << BigInt(bit)).flatMap((edge) => [
  edge - 1n,
  edge,
  -edge,
  -edge - 1n,
]);

/** With every place where a varint grows or a half carries. */
export const anyLong = fc.oneof(
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.constantFrom(...EDGES),
  fc.constantFrom(-(2n ** 63n), 1n - 2n ** 63n, 2n ** 63n - 1n),
);

export const anyInt = anyLong.map((value) => Number(BigInt.asIntN(32, value)));

/** On both sides of the writer's short path: ASCII or not, and 63 characters or more. */
export const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary' }),
  fc.string({ minLength: 62, maxLength: 66 }),
  fc.constantFrom('Société Générale', '\u0080', 'Ā', '€'.repeat(63), '📈'),
);
