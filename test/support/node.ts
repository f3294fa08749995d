import { prerequisite } from '../../deploy/local-stack';

/** The path of a Node.js of that major version, which is installed if need be. */
export function nodeOfVersion(major: number) {
  const fit = (version: string) => version.startsWith(`v${major}.`);
  return prerequisite({
    title: `Node.js ${major}`,
    program: 'node',
    probe: ['--version'],
    fit,
    conda: [`nodejs=${major}`],
  });
}
