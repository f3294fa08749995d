export { type Compression, compressionOf, FileContent, STANDARD_INPUT } from './file-content';
export { FileFault } from './file-fault';
