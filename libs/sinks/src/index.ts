export { FileSink, type FileSinkOptions } from './files/file-sink';
