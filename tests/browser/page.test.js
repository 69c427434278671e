import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { changeOf, circuit, dataset, drawnFigures, launch, openTab, qcds, scratchFolder, serve } from "./lab.js";

const browser = await launch();
after(() => browser.close());

/** Paced so that a batch takes about half a second. */
const PACED = ["simulator.real_time=true", "simulator.real_time_speed=36"];
const RUN_FIGURES = ["accuracy", "predicted-response", "dataset", "readout", "roc", "probe", "pulses"];

async function startRun(page, name, shots) {
  await page.getByRole("link", { name: "New run" }).click();
  await page.getByLabel("Circuit").setInputFiles(circuit);
  await page.getByLabel("Dataset").setInputFiles(dataset);
  await page.getByLabel("Shots a point").fill(`${shots}`);
  await page.getByLabel("Name").fill(name);
  await page.getByRole("button", { name: "Queue the run" }).click();
  await page.waitForURL("**/jobs/*");
  return page.url().split("/").at(-1);
}

async function shownWindow(page) {
  return page.locator("figure img").evaluate((image) => [Number(image.dataset.from), Number(image.dataset.to)]);
}

test("a run is watched live, cancelled, zoomed into and saved as a report", async (t) => {
  const lab = await serve(t, ...PACED);
  const { page, problems } = await openTab(t, browser);
  const name = "<script>alert(1)</script><img src=x onerror=alert(2)>";
  await page.goto(lab.web);
  await page.getByText("Nothing is running or waiting").waitFor();

  const id = await startRun(page, name, 5000);
  await page.evaluate(() => (window.notReloaded = true));
  await page.locator("#accuracy .value", { hasText: "±" }).waitFor();
  await Promise.all(["#progress .detail", "#accuracy .value", "#figure-accuracy img"].map((selector) => changeOf(page, selector)));
  assert.equal(await page.evaluate(() => window.notReloaded), true);
  assert.equal(await page.locator("#name").textContent(), name);
  assert.match(await page.locator("#time").textContent(), /Time left\d/);

  await page.getByRole("link", { name: "Queue", exact: true }).click();
  await changeOf(page, `#active-${id} .progress`);
  assert.equal(await page.locator(`#active-${id} td`).nth(2).textContent(), name);
  await page.locator(`#active-${id}`).getByRole("button", { name: "Cancel" }).click();
  await page.locator("#state", { hasText: "cancelled" }).waitFor();
  const stored = await lab.qcds("runs", "show", id);
  assert.equal(stored.state, "cancelled");
  const inPhoenix = new Date(Date.parse(stored.submitted_at) - 7 * 3600_000).toISOString().slice(0, 19).replace("T", " ");
  assert.ok((await page.locator("time").allTextContents()).includes(`${inPhoenix} UTC-07:00`));
  assert.equal(await page.locator("#accuracy .value").textContent(), `${stored.accuracy.toFixed(4)} ± ${stored.accuracy_error.toFixed(4)}`);
  assert.deepEqual(await drawnFigures(page), RUN_FIGURES);

  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "report.html" }).click()]);
  const report = join(scratchFolder(), download.suggestedFilename());
  await download.saveAs(report);

  // Twelve layers of 440 ns come before the sensing pulse, which is shown with 60 ns on either side.
  await page.getByRole("link", { name: "Pulse sheet", exact: true }).click();
  assert.deepEqual(await drawnFigures(page), ["pulses"]);
  await changeOf(page, "figure img", () => page.getByRole("link", { name: "sensing" }).click());
  assert.deepEqual(await shownWindow(page), [5220, 5440]);
  const image = page.locator("figure img");
  const box = await image.boundingBox();
  const [left, right] = await image.evaluate(({ dataset: axes }) => [Number(axes.left), Number(axes.right)]);
  const across = (share) => box.x + box.width * (left + share * (right - left));
  await page.mouse.move(across(0.25), box.y + 200);
  await page.mouse.down();
  await page.mouse.move(across(0.5), box.y + 200);
  await changeOf(page, "figure img", () => page.mouse.up());
  assert.deepEqual((await shownWindow(page)).map(Math.round), [5275, 5330]);
  await changeOf(page, "figure img", () => page.goBack());
  assert.deepEqual(await shownWindow(page), [5220, 5440]);

  await page.goto(lab.web);
  assert.deepEqual(problems, []);
  await lab.stop();
  await page.getByText("The service does not answer").waitFor();

  const offline = await openTab(t, browser);
  await offline.page.goto(pathToFileURL(report).href);
  assert.deepEqual(await drawnFigures(offline.page), RUN_FIGURES);
  assert.equal(await offline.page.locator("#name").textContent(), name);
  assert.deepEqual(offline.problems, []);
});

test("a calibration shows its fit and its history, and is rolled back", async (t) => {
  const lab = await serve(t, "simulator.pi_amplitude=0.55");
  const { page, problems } = await openTab(t, browser);
  await page.goto(`${lab.web}/calibration`);
  await page.getByText("has not been calibrated").waitFor();

  await page.getByLabel("What to calibrate").selectOption("pi-amplitude");
  await page.getByRole("button", { name: "Calibrate" }).click();
  await page.locator("#state", { hasText: "completed" }).waitFor();
  assert.match(await page.locator("#routine-pi-amplitude").textContent(), /accepted[^]*π amplitude0\.5[45]\d* ± /);
  assert.deepEqual(await drawnFigures(page), ["pi-amplitude"]);

  await page.getByRole("link", { name: "Calibration", exact: true }).click();
  await page.locator("#version-1", { hasText: "in force" }).waitFor();
  assert.deepEqual(await drawnFigures(page), ["history"]);
  await page.getByRole("button", { name: "Roll back to this" }).click();
  await page.locator("#version-0 .badge").waitFor();
  assert.equal((await lab.qcds("calibrations", "show")).values.pi_amplitude, 0.5);
  assert.deepEqual(problems, []);
});

test("a training shows its curve while it runs, and its circuit once it is stopped", async (t) => {
  const lab = await serve(t);
  const { page, problems } = await openTab(t, browser);
  const out = join(scratchFolder(), "circuit.json");
  const stopped = assert.rejects(lab.qcds("train", "--dataset", dataset, "--depth", "4", "--evaluations", "10000000", "--out", out));
  await page.goto(lab.web);
  await page.locator("#active tbody a").click();
  await changeOf(page, "#figure-training img");

  await page.getByRole("button", { name: "Cancel" }).click();
  await page.locator("#state", { hasText: "cancelled" }).waitFor();
  assert.deepEqual(await drawnFigures(page), ["training", "predicted-response", "probe"]);
  await page.getByRole("link", { name: "circuit.json" }).waitFor();
  await stopped;
  assert.deepEqual(problems, []);
});

test("a signed-in operator's browser does not obey another site", async (t) => {
  const tokens = join(scratchFolder(), "tokens.json");
  const { token } = await qcds("token", "add", "operator", "--role", "operator", "--file", tokens);
  const lab = await serve(t, ...PACED, `service.tokens=${tokens}`);
  const { page } = await openTab(t, browser);
  await page.goto(`${lab.web}/calibration`);
  await page.getByLabel("Token").fill(token);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("heading", { name: "Values in force" }).waitFor();

  // Another port of the same host is the hard case: the browser sends it the cookie.
  const form = `<form method="post" action="${lab.web}/calibration/pin"><button>Win a prize</button></form>`;
  const other = createServer((_, response) => response.setHeader("content-type", "text/html").end(form)).listen(0, "127.0.0.1");
  t.after(() => other.close().closeAllConnections());
  await once(other, "listening");
  await page.goto(`http://127.0.0.1:${other.address().port}`);
  await page.getByRole("button").click();
  await page.getByText("The request came from another site").waitFor();

  await page.goto(`${lab.web}/calibration`);
  await page.getByRole("button", { name: "Pin this version" }).click();
  await page.getByText("is pinned").waitFor();
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.getByLabel("Token").waitFor();
});

test("a thousand stored runs and a run of 3,000 points make no larger a page", async (t) => {
  const lab = await serve(t);
  const { page, problems } = await openTab(t, browser);
  const form = new FormData();
  form.set("circuit", new Blob(['{"format": "qcds-circuit/1", "layers": [], "final_rotation": {"theta": 1, "phi": 0}}']), "none.json");
  form.set("dataset", new Blob(["alpha_x,alpha_p,label\n0,0,A\n1,0,B\n"]), "two.csv");
  form.set("shots", "1");
  for (let run = 0; run < 1000; run++) {
    assert.equal((await fetch(`${lab.web}/runs`, { method: "POST", body: form, redirect: "manual" })).status, 303);
  }

  const map = await lab.qcds("map", circuit, "--shots", "4");
  assert.equal(map.points, 3000);
  for (const path of ["/", `/jobs/${map.run_id}`]) {
    await page.goto(lab.web + path);
    const { elements, pageMs, figuresMs } = await page.evaluate(() => {
      const [timing] = performance.getEntriesByType("navigation");
      return { elements: document.querySelectorAll("*").length, pageMs: timing.domInteractive, figuresMs: timing.loadEventStart };
    });
    t.diagnostic(`${path}: ${elements} elements, usable after ${pageMs.toFixed(0)} ms, all figures after ${figuresMs.toFixed(0)} ms`);
    assert.ok(elements < 1000, `${path} has ${elements} elements`);
  }

  assert.deepEqual(await drawnFigures(page), ["response", "predicted-response", "readout", "probe", "pulses"]);
  await page.goto(lab.web);
  await page.getByRole("link", { name: "Older" }).click();
  await page.getByRole("link", { name: "Newest" }).waitFor();
  assert.match(await page.locator("#stored tbody a").first().textContent(), /-0951$/);
  assert.deepEqual(problems, []);
});
