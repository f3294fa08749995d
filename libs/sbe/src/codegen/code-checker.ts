import type { FieldLayout, MessageLayout } from '../layout';
import { type Code, js, Unit } from './unit';

export interface CodeListener {
  unknownCode(field: string, code: number | string): void;
}

/** Tells the listener of each code in a decoded message that its enumeration lacks. */
export type CodeChecker = (fields: object, listener: CodeListener) => void;

/** `codesOf` gives an enumeration's codes as the keys of `Schema.enums` do. */
export function compileCodeChecker(message: MessageLayout, codesOf: (type: string) => string[]): CodeChecker {
  const unit = new Unit();
  const check = (block: Code, fields: FieldLayout[]): Code[] =>
    fields
      .filter(({ kind }) => kind === 'enum')
      .map(({ name, type, primitive }) => {
        const codes = codesOf(type).map((code) => (primitive === 'char' ? code.charCodeAt(0) : Number(code)));
        const isKnown = new Uint8Array(Math.max(0xff, ...codes) + 1);
        for (const code of codes) isKnown[code] = 1;
        return js`code = ${block}[${unit.constant(name)}];
          if (code !== null && ${unit.constant(isKnown)}[code${primitive === 'char' ? js`.charCodeAt(0)` : js``}] !== 1)
            listener.unknownCode(${unit.constant(name)}, code);`;
      });
  return unit.compile(js`function checkCodes(fields, listener) {
    let code;
    ${check(js`fields`, message.fields)}
    ${message.groups.map(({ name, fields }) => js`for (const entry of fields[${unit.constant(name)}]) { ${check(js`entry`, fields)} }`)}
  }`);
}
