import { pathToFileURL } from "node:url";
import { useTrimmedLibrary } from "../kube/auth/library.ts";
import type { Settings } from "../server/settings.ts";
import { TRIMMED_LIBRARY } from "./folders.ts";
import { ensureBuilt } from "./freshness.ts";
import { openInstance } from "./instance.ts";
import { authorityOf, listen } from "./listen.ts";

const SERVER_ENTRY = new URL("../../_fresh/server.js", import.meta.url);
const OPENERS: Record<string, string> = { darwin: "open", windows: "explorer" };

export async function serve(settings: Settings, { open }: { open: boolean }): Promise<void> {
  // The port is taken first, so that a busy one is reported before any slow work.
  const app = Promise.withResolvers<Deno.ServeHandler>();
  const { addr } = listen(settings, async (req, info) => (await app.promise)(req, info));
  await ensureBuilt();
  useTrimmedLibrary(pathToFileURL(TRIMMED_LIBRARY));
  await openInstance(settings, addr.hostname);
  app.resolve((await import(SERVER_ENTRY.href)).default.fetch);

  const host = ["0.0.0.0", "::"].includes(addr.hostname) ? "localhost" : addr.hostname;
  const address = `http://${authorityOf(host, addr.port)}${settings.basePath}/`;
  console.log(`Orrery is at ${address}`);
  if (open) await openInBrowser(address);
}

async function openInBrowser(address: string): Promise<void> {
  const opener = Deno.env.get("BROWSER") || (OPENERS[Deno.build.os] ?? "xdg-open");
  try {
    await new Deno.Command(opener, { args: [address], stdout: "null", stderr: "null" }).output();
  } catch {
    console.error(`Could not run ${opener}. Open the address above yourself, or set BROWSER.`);
  }
}
