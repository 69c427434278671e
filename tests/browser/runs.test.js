import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { circuit, dataset, drawnFigures, launch, openTab, qcds, scratchFolder, serveStore, storeFixture } from "./lab.js";

const browser = await launch();
after(() => browser.close());

const PHONE_WIDTHS = [360, 390];
const UNBROKEN = "a_name_without_any_place_to_break_it_that_is_far_wider_than_any";

/** The first release's store has the runs 1, 2, 3, 7 and 9, from about 20:00 on 19 December in Phoenix. */
const old = (number) => `20261220-000${number}`;

/** Nothing reaches past the screen or its own box, and nothing has to be scrolled sideways. */
async function assertFitsPhones(page, name) {
  await drawnFigures(page);
  await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
  for (const width of PHONE_WIDTHS) {
    await page.setViewportSize({ width, height: 800 });
    const tooWide = await page.evaluate((screen) => [...document.querySelectorAll("html, body *:not(input, select, option, textarea)")]
      .filter((element) => element.getBoundingClientRect().right > screen + 0.5 || element.scrollWidth > element.clientWidth + 1)
      .map((element) => `${element.tagName}: ${element.textContent.slice(0, 60)}`), width);
    if (process.env.QCDS_SCREENSHOTS) {
      await page.screenshot({ path: join(process.env.QCDS_SCREENSHOTS, `${width}-${name.replace(/\W+/g, "-")}.png`), fullPage: true });
    }

    assert.deepEqual(tooWide, [], `${name} at ${width} pixels`);
  }
}

async function assertEveryJobFits(page, lab) {
  for (const { job_id: id, kind } of (await lab.qcds("jobs", "list")).jobs) {
    await page.goto(`${lab.web}/jobs/${id}`);
    await assertFitsPhones(page, `${kind} ${id}`);
  }
}

test("a run is tagged, annotated, found, compared and deleted", async (t) => {
  const lab = await serveStore(t, storeFixture(1));
  const { page, problems } = await openTab(t, browser);
  const [tag, note] = ["<i>50%</i> & up", "\n</textarea><img src=x onerror=alert(1)>\nsecond line"];
  const submit = (name) => Promise.all([page.waitForEvent("load"), page.getByRole("button", { name }).click()]);
  const listed = async () => (await page.locator("#found tbody input").evaluateAll((all) => all.map(({ value }) => value.at(-1)))).join("");

  await page.goto(`${lab.web}/jobs/${old(3)}`);
  await page.getByText("Edit tags and note").click();
  await page.getByLabel("New tag").fill(tag);
  await submit("Add tag");
  await page.getByText("Edit tags and note").click();
  await page.getByLabel("Note").fill(note);

  // The page refreshes itself meanwhile, and what has been typed must stay.
  await lab.qcds("runs", "tag", old(3), "slip");
  await page.getByRole("button", { name: "Remove slip" }).waitFor();
  await submit("Save the note");
  assert.deepEqual([await page.locator("#note").textContent(), await page.locator("textarea").inputValue()], [note, note]);
  await page.getByText("Edit tags and note").click();
  await submit("Remove slip");
  assert.deepEqual((await lab.qcds("runs", "show", old(3))).tags, [tag]);

  await page.getByRole("link", { name: tag }).click();
  await page.waitForURL("**/runs?*");
  assert.equal(await listed(), "3");
  await page.getByLabel("Tag", { exact: true }).fill("");
  await page.getByLabel("Until").fill("2026-12-19");
  await submit("Search");
  assert.equal(await listed(), "97321");

  await page.getByLabel(`Tick ${old(1)}`).check();
  await page.getByLabel(`Tick ${old(7)}`).check();
  await submit("Compare two");
  assert.match(await page.locator("#calibration").textContent(), /t1_us3030\.611\+0\.611/);

  await page.goto(`${lab.web}/runs`);
  await page.getByLabel(`Tick ${old(3)}`).check();
  await submit("Delete ticked…");
  assert.equal((await lab.qcds("runs", "list")).runs.length, 5);
  await submit("Delete for good");
  await assertFitsPhones(page, "deleted");
  await page.goto(`${lab.web}/runs`);
  assert.equal(await listed(), "9721");
  assert.deepEqual(problems, []);
});

test("every page fits a phone", async (t) => {
  const lab = await serveStore(t, storeFixture(1));
  const { page } = await openTab(t, browser);
  await lab.qcds("runs", "tag", old(1), "good", "cooldown 7", UNBROKEN);
  await lab.qcds("runs", "note", old(1), `The pump was retuned before this.\n${UNBROKEN}${UNBROKEN}`);
  await lab.qcds("run", circuit, "--dataset", dataset, "--shots", "1");
  await lab.qcds("listen", circuit, "--shots", "200");
  await assertEveryJobFits(page, lab);
  for (const path of [
    "/", "/runs", "/runs?search=absent", "/runs/new", "/runs/diff", `/runs/diff?run=${old(1)}&run=${old(7)}`, `/runs/delete?run=${old(1)}`,
    "/calibration", `/jobs/${old(1)}/pulses`, `/jobs/${UNBROKEN}`,
  ]) {
    await page.goto(lab.web + path);
    await assertFitsPhones(page, `page ${path}`);
  }

  const report = join(scratchFolder(), "report.html");
  await lab.qcds("report", old(1), "--out", report);
  await page.goto(pathToFileURL(report).href);
  await assertFitsPhones(page, "report");
  await assertEveryJobFits(page, await serveStore(t, storeFixture(2)));
});

test("signing in and a busy queue fit a phone", async (t) => {
  const tokens = join(scratchFolder(), "tokens.json");
  const { token } = await qcds("token", "add", "night-shift-operator", "--role", "operator", "--file", tokens);
  const lab = await serveStore(t, scratchFolder(), "simulator.real_time=true", `service.tokens=${tokens}`, `lab.device=${UNBROKEN}`);
  const { page } = await openTab(t, browser);
  await page.goto(lab.web);
  await assertFitsPhones(page, "sign in");
  await page.getByLabel("Token").fill(token);
  await page.getByRole("button", { name: "Sign in" }).click();
  for (const name of ["running", UNBROKEN]) {
    await page.getByRole("link", { name: "New run" }).click();
    await page.getByLabel("Circuit").setInputFiles(circuit);
    await page.getByLabel("Dataset").setInputFiles(dataset);
    await page.getByLabel("Shots a point").fill("5000");
    await page.getByLabel("Name").fill(name);
    await page.getByRole("button", { name: "Queue the run" }).click();
    await page.waitForURL("**/jobs/*");
  }

  await assertFitsPhones(page, "queued run");
  await page.goto(lab.web);
  await assertFitsPhones(page, "busy queue");
});
