import { resolve } from "node:path";

export const PROJECT_ROOT: string = resolve(import.meta.dirname!, "../..");
/** Where the build puts its copy of the Kubernetes client library. */
export const TRIMMED_LIBRARY: string = resolve(PROJECT_ROOT, "_generated/server/kube-config.js");

/** Where the command was typed. `deno task` moves to the project and notes that in `INIT_CWD`. */
export function callerFolder(): string {
  const current = Deno.cwd();
  return current === PROJECT_ROOT ? Deno.env.get("INIT_CWD") || current : current;
}
