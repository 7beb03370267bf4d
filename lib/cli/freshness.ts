import { createHash } from "node:crypto";
import { existsSync, globSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, UserError } from "../model/errors.ts";
import { PROJECT_ROOT, TRIMMED_LIBRARY } from "./folders.ts";

const SOURCES = ["{dev.ts,main.ts,deno.json,deno.lock}", "{islands,lib,routes,static}/**/*"];
const STAMP = join(PROJECT_ROOT, "_fresh", "sources.sha256");

/** Hashes content, since a checkout or a copy into an image changes file times. */
export function fingerprintSources(): string {
  const hash = createHash("sha256");
  for (const file of globSync(SOURCES, { cwd: PROJECT_ROOT }).sort()) {
    const path = join(PROJECT_ROOT, file);
    if (statSync(path).isFile()) hash.update(`${file}\0`).update(readFileSync(path));
  }
  return hash.digest("hex");
}

export function recordBuild(fingerprint: string): void {
  Deno.writeTextFileSync(STAMP, fingerprint);
}

function isBuilt(): boolean {
  return [STAMP, join(PROJECT_ROOT, "_fresh", "server.js"), TRIMMED_LIBRARY].every(existsSync) &&
    readFileSync(STAMP, "utf8") === fingerprintSources();
}

/** Builds when `_fresh/` is missing or stale, in a subprocess so that its memory is freed. */
export async function ensureBuilt(): Promise<void> {
  if (isBuilt()) return;
  using lock = openLock();
  await lock.lock(true);
  if (isBuilt()) return;
  console.error("Building Orrery…");
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "dev.ts", "build"],
    cwd: PROJECT_ROOT,
    stdin: "null",
  }).spawn().status;
  if (!success) throw new UserError("The build failed, for the reason above.");
}

function openLock(): Deno.FsFile {
  const folder = join(PROJECT_ROOT, "_generated");
  try {
    Deno.mkdirSync(folder, { recursive: true });
    return Deno.openSync(join(folder, "build.lock"), { create: true, write: true });
  } catch (error) {
    throw new UserError(
      `Orrery has to be built, but cannot write to ${PROJECT_ROOT} (${messageOf(error)}). ` +
        `Run "deno task build" where it can.`,
    );
  }
}
