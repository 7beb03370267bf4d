import { resolve } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { ensureBuilt } from "../../lib/cli/freshness.ts";

export const ROOT = resolve(import.meta.dirname!, "../..");
const [HEAP_FLAGS] = /--v8-flags=\S+/.exec(config.tasks.start)!;
const [, MALLOC_VARIABLE, MALLOC_VALUE] = /^(\w+)=(\S+)/.exec(config.tasks.start)!;
const ORRERY = [Deno.execPath(), "run", "-A", HEAP_FLAGS, `${ROOT}/lib/cli/main.ts`];
const START_TIMEOUT_MS = 120_000;

export interface ProcessOptions {
  args?: readonly string[];
  env?: Record<string, string>;
  cwd?: string;
  stdin?: string | Uint8Array;
  /** The program and its first arguments. Default: this checkout's `orrery`. */
  command?: readonly string[];
}

export interface RunningOrrery extends AsyncDisposable {
  /** With the base path, and no slash at the end. */
  url: string;
  pid: number;
  /** Standard output and standard error so far. */
  output(): string;
  stop(signal?: Deno.Signal): Promise<Deno.CommandStatus>;
}

export function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Polls until `probe` gives something truthy. A probe that throws is tried again. */
export async function waitFor<T>(
  what: string,
  probe: () => T | Promise<T>,
  timeoutMs = 60_000,
): Promise<NonNullable<T>> {
  const deadline = Date.now() + timeoutMs;
  let cause: unknown;
  do {
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    await new Promise((resume) => setTimeout(resume, 50));
  } while (Date.now() < deadline);
  throw new Error(`Timed out waiting for ${what}`, { cause });
}

let denoDir: string | undefined;

/** Deno's cache lies under the real home folder, which the child does not get. */
function findDenoDir(): string {
  const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json"], cwd: "/" });
  return denoDir ??= JSON.parse(new TextDecoder().decode(info.outputSync().stdout)).denoDir;
}

/** Starts a process with an empty home, and none of this machine's cluster or proxy settings. */
function spawnIsolated({ command = ORRERY, args = [], env, cwd, stdin }: ProcessOptions) {
  const home = Deno.makeTempDirSync({ prefix: "orrery-home-" });
  const child = new Deno.Command(command[0], {
    args: [...command.slice(1), ...args],
    cwd: cwd ?? ROOT,
    clearEnv: true,
    env: {
      PATH: Deno.env.get("PATH") ?? "",
      HOME: home,
      DENO_DIR: findDenoDir(),
      DENO_NO_UPDATE_CHECK: "1",
      NO_COLOR: "1",
      [MALLOC_VARIABLE]: MALLOC_VALUE,
      ...env,
    },
    stdin: stdin === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // A child that refuses its input may close the pipe early.
  if (stdin !== undefined) {
    new Blob([stdin as BlobPart]).stream().pipeTo(child.stdin).catch(() => {});
  }

  const text = { stdout: "", stderr: "" };
  const reading = (["stdout", "stderr"] as const).map(async (name) => {
    for await (const chunk of child[name].pipeThrough(new TextDecoderStream())) text[name] += chunk;
  });
  let running = true;
  const kill = (signal: Deno.Signal = "SIGKILL") => {
    if (running) child.kill(signal);
  };
  const killLeftover = () => kill();
  globalThis.addEventListener("unload", killLeftover);
  const finished = child.status.then(async (status) => {
    running = false;
    globalThis.removeEventListener("unload", killLeftover);
    await Promise.all(reading);
    await Deno.remove(home, { recursive: true });
    return status;
  });
  return { pid: child.pid, text, kill, finished, isRunning: () => running };
}

/** Runs the command to its end. */
export async function runOrrery(options: ProcessOptions = {}) {
  await ensureBuilt();
  const { text, kill, finished } = spawnIsolated(options);
  const timer = setTimeout(kill, START_TIMEOUT_MS);
  const { code } = await finished;
  clearTimeout(timer);
  return { code, ...text };
}

/** Starts the app, or its proxy, on a free port unless `args` name one, and waits for its address. */
export async function startOrrery(options: ProcessOptions = {}): Promise<RunningOrrery> {
  await ensureBuilt();
  const child = spawnIsolated({ ...options, env: { ORRERY_PORT: "0", ...options.env } });
  const output = () => child.text.stdout + child.text.stderr;
  const stop = async (signal: Deno.Signal = "SIGTERM") => {
    child.kill(signal);
    const timer = setTimeout(child.kill, 10_000);
    return await child.finished.finally(() => clearTimeout(timer));
  };
  const address = () => /(?:is at|Listening on) (https?:\S+?)\/?\s/.exec(output())?.[1];
  await waitFor("an address", () => address() || !child.isRunning(), START_TIMEOUT_MS)
    .catch(() => {});
  const url = address();
  if (!url) {
    await stop("SIGKILL");
    throw new Error(`Orrery did not start:\n${output()}`);
  }
  return {
    url,
    pid: child.pid,
    output,
    stop,
    [Symbol.asyncDispose]: async () => void await stop(),
  };
}
