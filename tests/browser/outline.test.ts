import assert from "node:assert/strict";
import type { Browser } from "playwright-core";
import { launchBrowser } from "../support/browser.ts";
import { startOrrery, waitFor } from "../support/orrery.ts";
import { inPage } from "../support/page-state.ts";
import { collectErrors, waitForFirstFrame } from "../support/pages.ts";

/** A page whose stream waits until it is released. */
async function openHeld(browser: Browser, url: string) {
  const page = await browser.newPage({ reducedMotion: "reduce" });
  const { promise, resolve: release } = Promise.withResolvers<void>();
  await page.route("**/api/stream*", (route) => promise.then(() => route.continue()));
  const errors = collectErrors(page);
  await page.goto(url);
  const isSettled = () => page.evaluate("performance.getEntriesByName('orrery:settled').length");
  return { page, errors, release, isSettled };
}

Deno.test("a large cluster opens with its outline", async (t) => {
  await using app = await startOrrery({
    args: ["--demo", "--demo-pods", "9000", "--demo-churn", "0"],
  });
  const get = (path: string) => fetch(app.url + path);
  await waitFor("the demo", async () => await (await get("/readyz")).text() === "ok\n");
  // Hosts outside the cluster come with the first report, and need room too.
  await waitFor("traffic", async () => (await (await get("/api/traffic")).json()).flows.length);
  const { resources } = await (await get("/api/graph")).json();
  const inShop = resources.filter(({ namespace }) => namespace === "shop");
  const held = new Set(
    resources.filter(({ role }) => role === "service").map(({ namespace }) => namespace),
  );
  const namespaces = resources.filter(({ role, name }) => role === "namespace" && held.has(name))
    .map(({ uid }) => uid);
  await using browser = await launchBrowser();

  for (const map of ["topology", "holodeck"]) {
    await t.step(`${map} draws it before the stream, and no group moves after`, async () => {
      const { page, errors, release, isSettled } = await openHeld(browser, `${app.url}/${map}`);
      const places = () =>
        inPage(
          page,
          ({ view }, uids) => uids.map((it) => view.renderer.value.locate(it)),
          namespaces,
        );
      await waitForFirstFrame(page);
      await page.getByRole("button", { name: /recommendations.*CrashLoopBackOff/ }).waitFor();
      await page.getByRole("progressbar", { name: "Loading" }).waitFor();
      assert.equal(await inPage(page, ({ store }) => store.received.value), 0);
      assert.equal(await isSettled(), 0);
      const before = await places();
      assert.ok(before.length > 20 && before.every(Boolean));
      release();
      await waitFor("the rest", isSettled);
      assert.ok(await inPage(page, ({ store }) => store.graph.tally.pods) > 8000);
      const moves = (await places()).map(({ x, y }, i) =>
        Math.hypot(x - before[i].x, y - before[i].y)
      );
      assert.deepEqual(moves.filter((pixels) => pixels > 1), []);
      const unplaced = await inPage(
        page,
        ({ store, view }) =>
          [...store.graph.ofKind("Service"), ...store.graph.ofKind("Node")]
            .filter(({ uid }) => !view.renderer.value.locate(uid)).map(({ name }) => name),
      );
      assert.deepEqual(unplaced, []);
      const scopeTo = (scope) =>
        inPage(page, ({ view }, it) => void (view.scope.value = it), scope);
      await scopeTo({ type: "namespace", name: "shop" });
      await waitFor("shop alone", async () => !(await places()).every(Boolean));
      await scopeTo(undefined);
      await waitFor(
        "the same map again",
        async () =>
          (await places()).every((at, i) =>
            at && Math.hypot(at.x - before[i].x, at.y - before[i].y) < 2
          ),
      );
      assert.deepEqual(errors, []);
      await page.close();
    });
  }

  for (const map of ["topology", "holodeck"]) {
    await t.step(
      `${map}: what is looked at comes first, and the stream has the last word`,
      async () => {
        const url = `${app.url}/${map}?in=namespace:shop`;
        const { page, errors, release, isSettled } = await openHeld(browser, url);
        const { uid } = inShop.find(({ role }) => role === "service");
        await waitFor(
          "shop",
          () => inPage(page, ({ view }, it) => view.renderer.value?.locate(it), uid),
        );
        // HoloDeck knows places before it has drawn them.
        if (map === "holodeck") await waitForFirstFrame(page);
        assert.equal(await isSettled(), 0);
        await inPage(page, ({ store }, it) => {
          const gone = { ...store.graph.get(it), uid: "gone", name: "gone" };
          store.apply({ upserts: [gone], removals: [] });
        }, uid);
        release();
        await waitFor("the rest", isSettled);
        assert.equal(await inPage(page, ({ store }) => store.graph.get("gone")), undefined);
        assert.deepEqual(errors, []);
        await page.close();
      },
    );
  }

  await t.step("too many groups are refused", async () => {
    const response = await get(`/api/early?${"node=a&".repeat(51)}`);
    assert.equal(response.status, 400);
    assert.match((await response.json()).error, /at most 50/);
  });
});
