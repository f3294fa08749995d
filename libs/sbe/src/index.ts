export { Codec } from './codec';
export type { Message } from './codec';
export { type CodeListener, compileCodeChecker } from './codegen/code-checker';
export type { Fields, Scalar } from './codegen/decoder';
export { layoutSource, messagesSource, offsetsSource } from './codegen/typescript-source';
export * from './layout';
export { TemplateError } from './template/element';
export { readTemplate } from './template/read-template';
export { writeLong } from './longs';
