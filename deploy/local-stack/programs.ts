/** How to recognise a program, and its packages. A package manager that has none is left out. */
export interface Prerequisite {
  title: string;
  program: string;
  /** Other names that it goes by. */
  aliases?: string[];
  /** Arguments with which a fit program succeeds, and what it then prints. */
  probe: string[];
  fit?: (output: string) => boolean;
  conda?: string[];
  apt?: string[];
  dnf?: string[];
  brew?: string;
}

const OLDEST_JAVA = 17;

export const PREREQUISITES = {
  java: {
    title: `Java ${OLDEST_JAVA} or later`,
    program: 'java',
    probe: ['-version'],
    fit: (output) => Number(/version "(\d+)/.exec(output)?.[1]) >= OLDEST_JAVA,
    conda: ['openjdk=17'],
    apt: ['default-jre-headless'],
    dnf: ['java-latest-openjdk-headless'],
    brew: 'openjdk@17',
  },
  maven: {
    title: 'Maven',
    program: 'mvn',
    probe: [],
    conda: ['maven', 'openjdk=17'],
    apt: ['maven'],
    dnf: ['maven'],
    brew: 'maven',
  },
  redis: {
    title: 'Redis',
    program: 'redis-server',
    probe: ['--version'],
    conda: ['redis-server'],
    apt: ['redis-server'],
    dnf: ['redis'],
    brew: 'redis',
  },
  python: {
    title: 'Python 3.9 or later with venv',
    program: 'python3',
    probe: ['-c', 'import sys, venv, ensurepip; sys.exit(sys.version_info < (3, 9))'],
    conda: ['python=3.11', 'pip'],
    apt: ['python3', 'python3-venv'],
    dnf: ['python3'],
    brew: 'python3',
  },
  chromium: {
    title: 'Chromium',
    program: 'chromium',
    aliases: ['chromium-browser', 'google-chrome'],
    probe: ['--version'],
    apt: ['chromium', 'fonts-dejavu-core'],
    dnf: ['chromium'],
  },
  promtool: {
    title: 'promtool',
    program: 'promtool',
    probe: ['--version'],
    apt: ['prometheus'],
    dnf: ['golang-github-prometheus'],
    brew: 'prometheus',
  },
  helm: { title: 'Helm', program: 'helm', probe: ['version'], conda: ['kubernetes-helm'], brew: 'helm' },
  etcd: { title: 'etcd', program: 'etcd', probe: ['--version'], conda: ['etcd'], apt: ['etcd-server'], brew: 'etcd' },
  kubernetes: {
    title: "Kubernetes' servers",
    program: 'kube-apiserver',
    probe: ['--version'],
    conda: ['kubernetes-server=1.34'],
  },
  buildah: { title: 'Buildah', program: 'buildah', probe: ['--version'], apt: ['buildah'], dnf: ['buildah'] },
  compose: {
    title: 'Docker Compose 2 or later',
    program: 'docker-compose',
    probe: ['version', '--short'],
    // conda-forge's build calls its version "dev".
    fit: (output) => !/^v?1\./.test(output),
    conda: ['docker-compose>=2'],
    brew: 'docker-compose',
  },
  openssl: {
    title: 'OpenSSL',
    program: 'openssl',
    probe: ['version'],
    conda: ['openssl'],
    apt: ['openssl'],
    dnf: ['openssl'],
    brew: 'openssl',
  },
  curl: { title: 'curl', program: 'curl', probe: ['--version'], conda: ['curl'], apt: ['curl'], dnf: ['curl'] },
  tcpdump: { title: 'tcpdump', program: 'tcpdump', probe: ['--version'], apt: ['tcpdump'], dnf: ['tcpdump'] },
} satisfies Record<string, Prerequisite>;

export type PrerequisiteName = keyof typeof PREREQUISITES;
