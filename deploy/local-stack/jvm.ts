/** For a quick start on few cores: the simple compiler and collector. No performance file is left in /tmp. */
export const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData', '-Xshare:auto'];

/** For benchmarks, where a broker must run as it does in production. */
export const FULL_SPEED_JVM = ['-XX:+UseG1GC', '-XX:MaxGCPauseMillis=20', '-XX:-UsePerfData'];

/** Keeps a server on IPv4, and the native libraries that it unpacks in its own directory. */
export function confinedTo(directory: string): string[] {
  return ['-Djava.net.preferIPv4Stack=true', `-Djava.io.tmpdir=${directory}`];
}
