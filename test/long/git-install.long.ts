import { outputOf } from '../support/program';
import { copyProject } from '../support/scratch';
import { describePackage } from '../tooling/installed-package';

async function gitUrl(scratch: () => string): Promise<string> {
  const cwd = copyProject(scratch());
  const git = (...args: string[]) =>
    outputOf('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], { cwd });
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '--no-verify', '--message', 'The project');
  return `git+file://${cwd}`;
}

describePackage('a git URL', gitUrl);
