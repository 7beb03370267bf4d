/** Loads the Kubernetes client library on first use: the demo and saved files have no need of it. */
import type { KubeConfig } from "@kubernetes/client-node";

let trimmedCopy: URL | undefined;

/**
 * The library loads its typed client for every API, which Orrery never calls. The build makes a
 * copy without that, which loads sooner and takes 20 to 40 MB less.
 */
export function useTrimmedLibrary(file: URL): void {
  trimmedCopy = file;
}

export async function newKubeConfig(): Promise<KubeConfig> {
  const library: { KubeConfig: typeof KubeConfig } = trimmedCopy
    ? await import(trimmedCopy.href)
    : await import("@kubernetes/client-node/dist/config.js");
  return new library.KubeConfig();
}
