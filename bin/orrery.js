#!/usr/bin/env node
/** What npm installs as `orrery`: it finds Deno, and runs lib/cli/main.ts with it. */
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { constants, homedir, tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { denoVersionError } from "../lib/cli/deno-version.js";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const manifest = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));

function fail(message) {
  console.error(`orrery: ${message}`);
  process.exit(1);
}

function findPackage(name, from = root) {
  const folders = createRequire(join(from, "package.json")).resolve.paths(name) ?? [];
  const found = folders.map((folder) => join(folder, name)).find((path) => fs.existsSync(path));
  return found && fs.realpathSync(found);
}

/** The program lies in a package for each platform, so no install script has to have run. */
function findDeno() {
  const { platform, arch } = process;
  const target = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
  const folder = findPackage(target, findPackage("deno"));
  return folder ? join(folder, platform === "win32" ? "deno.exe" : "deno") : denoOnPath();
}

/** Checked here as well, since a very old Deno cannot even read Orrery's configuration. */
function denoOnPath() {
  const { stdout } = spawnSync("deno", ["--version"], { encoding: "utf8" });
  const version = /^deno (\S+)/.exec(stdout ?? "")?.[1];
  const versionError = version && denoVersionError(version);
  return versionError ? fail(versionError) : "deno";
}

function filesUnder(path) {
  if (!fs.statSync(join(root, path)).isDirectory()) return [path];
  return fs.readdirSync(join(root, path)).sort().flatMap((name) => filesUnder(join(path, name)));
}

/** Copies the source to `folder`, linked to the dependencies that npm installed. */
function layOut(folder, files, dependencies) {
  for (const file of files) {
    fs.mkdirSync(dirname(join(folder, file)), { recursive: true });
    fs.writeFileSync(join(folder, file), fs.readFileSync(join(root, file)));
  }
  for (const [name, path] of dependencies) {
    const link = join(folder, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(path, link, "junction");
  }
  const config = JSON.parse(fs.readFileSync(join(root, "deno.json"), "utf8"));
  const imports = Object.fromEntries(
    Object.entries(config.imports).filter(([, target]) => !target.startsWith("npm:")),
  );
  const installed = { ...config, imports, nodeModulesDir: "manual", lock: false };
  fs.writeFileSync(join(folder, "deno.json"), JSON.stringify(installed));
}

/**
 * Deno runs no TypeScript inside node_modules, and an installed package may not be writable. So
 * Orrery runs, and builds itself once, in the user's cache.
 */
function prepareWorkingCopy() {
  const files = ["package.json", ...manifest.files].flatMap(filesUnder);
  const dependencies = Object.keys(manifest.dependencies).map((name) => [
    name,
    findPackage(name) ?? fail(`The package ${name} is missing. Install Orrery again.`),
  ]);
  const hash = createHash("sha256").update(JSON.stringify([files, dependencies]));
  for (const file of files) hash.update(fs.readFileSync(join(root, file)));
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "orrery");
  const folder = join(cache, `${manifest.version}-${hash.digest("hex").slice(0, 12)}`);
  if (fs.existsSync(folder)) return folder;

  let draft;
  try {
    fs.mkdirSync(cache, { recursive: true });
    draft = fs.mkdtempSync(`${folder}-`);
    layOut(draft, files, dependencies);
    fs.renameSync(draft, folder);
    return folder;
  } catch {
    if (draft) fs.rmSync(draft, { recursive: true, force: true });
  }
  // Another run got there first, or the cache cannot be written.
  if (fs.existsSync(folder)) return folder;
  const temporary = fs.mkdtempSync(join(tmpdir(), "orrery-"));
  process.on("exit", () => fs.rmSync(temporary, { recursive: true, force: true }));
  layOut(temporary, files, dependencies);
  return temporary;
}

function findProject() {
  try {
    return root.split(sep).includes("node_modules") ? prepareWorkingCopy() : root;
  } catch (error) {
    fail(`Cannot unpack itself (${error.message}). Set XDG_CACHE_HOME to a writable folder.`);
  }
}

const project = findProject();
const entry = join(project, "lib", "cli", "main.ts");
// The same V8 flags and variable as the start task, which limit the server's memory.
const { tasks } = JSON.parse(fs.readFileSync(join(root, "deno.json"), "utf8"));
const [heapFlags] = /--v8-flags=\S+/.exec(tasks.start);
const [, variable, value] = /^(\w+)=(\S+)/.exec(tasks.start);
const env = {
  [variable]: value,
  ...process.env,
  INIT_CWD: process.cwd(),
  DENO_NO_UPDATE_CHECK: "1",
};
const child = spawn(
  findDeno(),
  ["run", "-A", heapFlags, "--config", join(project, "deno.json"), entry, ...process.argv.slice(2)],
  { stdio: "inherit", env },
);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", (error) => {
  fail(`Cannot run Deno (${error.message}). Install Orrery with its optional dependencies.`);
});
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
