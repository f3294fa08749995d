import { Command } from 'commander';
// The version belongs to the package, which is no library and has no alias.
// eslint-disable-next-line @nx/enforce-module-boundaries
import { version } from '../../../package.json';
import { registerArchive } from './commands/archive';
import { registerBackfill } from './commands/backfill';
import { registerBook } from './commands/book';
import { registerDecode } from './commands/decode';
import { registerDoctor } from './commands/doctor';
import { registerGateway } from './commands/gateway';
import { registerHistory } from './commands/history';
import { registerIngest } from './commands/ingest';
import { registerOrderTap } from './commands/order-tap';
import { registerRegisterSchemas } from './commands/register-schemas';
import { registerReconcile } from './commands/reconcile';
import { registerReplay } from './commands/replay';
import { registerSimulate } from './commands/simulate';
import { registerTail } from './commands/tail';
import { registerVerify } from './commands/verify';

const EPILOGUE = `
Exit status:
  0  done
  1  failed, or finished with input that could not be read
  2  wrong usage or config

Run "tickbridge <command> --help" for a command's options.`;

/** Commander quotes a word that it refuses, which may be `--tokne=…` or a URL with a password. */
function withoutSecrets(text: string): string {
  return text.replace(/(unknown option '--[\w-]+=).*'/, "$1…'").replace(/\/\/.*@/g, '//…@');
}

/** Commands load what they need when they run, so that help is instant. */
export function createProgram(): Command {
  // Commands inherit these settings when they are made with `program.command`.
  const program = new Command('tickbridge')
    .description('A feed handler for Euronext: Optiq multicast in, Avro on Kafka and order books in Redis out.')
    .version(version)
    .addHelpText('after', EPILOGUE)
    .configureOutput({ outputError: (text, write) => write(withoutSecrets(text)) })
    .showHelpAfterError('(add --help for usage)')
    .exitOverride();
  registerIngest(program);
  registerReplay(program);
  registerBackfill(program);
  registerOrderTap(program);
  registerArchive(program);
  registerDecode(program);
  registerSimulate(program);
  registerBook(program);
  registerTail(program);
  registerHistory(program);
  registerReconcile(program);
  registerGateway(program);
  registerDoctor(program);
  registerVerify(program);
  registerRegisterSchemas(program);
  return program;
}
