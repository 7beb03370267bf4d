/** `dev.ts build` writes `_fresh/`. With flags or nothing, it runs the development server. */
import "./lib/cli/require-deno.ts";
import { globSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "rolldown";
import { Builder } from "fresh/dev";
import { exitOnUserError } from "./lib/cli/exit.ts";
import { TRIMMED_LIBRARY } from "./lib/cli/folders.ts";
import { fingerprintSources, recordBuild } from "./lib/cli/freshness.ts";

const TARGET = ["chrome111", "firefox114", "safari16.4"];
/** No dot-folder: Fresh serves nothing from one. */
const GENERATED = "_generated/static";

/** Fresh's builder bundles no workers. */
async function bundleWorkers(): Promise<void> {
  rmSync(GENERATED, { recursive: true, force: true });
  Deno.mkdirSync(GENERATED, { recursive: true });
  for (const file of globSync("lib/**/*.worker.ts")) {
    await build({
      input: { [basename(file, ".worker.ts")]: file },
      platform: "browser",
      tsconfig: false,
      transform: { target: TARGET },
      logLevel: "silent",
      output: { dir: `${GENERATED}/workers`, minify: true, comments: false },
    });
  }
}

async function trimClientLibrary(): Promise<void> {
  await build({
    input: "@kubernetes/client-node/dist/config.js",
    platform: "node",
    tsconfig: false,
    // The package does not say that its generated code can be left out where it is unused.
    treeshake: { moduleSideEffects: (file) => !/[\\/]dist[\\/]gen[\\/]/.test(file) },
    logLevel: "silent",
    output: { file: TRIMMED_LIBRARY, minify: true, comments: false },
  });
}

const builder = new Builder({ target: TARGET, staticDir: ["static", GENERATED] });

if (Deno.args[0] === "build") {
  const fingerprint = fingerprintSources();
  await bundleWorkers();
  await trimClientLibrary();
  await builder.build();
  recordBuild(fingerprint);
} else {
  const { prepareDevServer } = await import("./lib/cli/develop.ts");
  await prepareDevServer(Deno.args).catch(exitOnUserError);
  await bundleWorkers();
  await builder.listen(() => import("./main.ts"));
}
