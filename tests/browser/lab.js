// A real qcds server on a store of its own, and a headless Chromium to look at it.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { chromium } from "playwright-core";

const root = resolve(import.meta.dirname, "../..");
const executable = process.env.QCDS_COMMAND || join(root, "artifacts/bin/Qcds.Lab.Cli/release/qcds");

/** Turns a hang into a failure. It is no measure of speed. */
const PATIENCE_MS = 120000;

/** A copy of a stored fixture, which has a finished job of most kinds. */
export function storeFixture(version) {
  const folder = scratchFolder();
  copyFileSync(join(root, `tests/Qcds.Lab.Cli.Tests/fixtures/store-v${version}/qcds.db`), join(folder, "qcds.db"));
  return folder;
}

export const circuit = join(root, "examples/spiral-depth12.circuit.json");
export const dataset = join(root, "examples/spiral-test.csv");

export async function qcds(...args) {
  const { stdout } = await promisify(execFile)(executable, [...args, "--json"], { timeout: PATIENCE_MS });
  return JSON.parse(stdout);
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "qcds-browser-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The server stops when the test ends. */
export function serve(test, ...edits) {
  return serveStore(test, scratchFolder(), ...edits);
}

export async function serveStore(test, store, ...edits) {
  const settings = ["service.log_level=error", ...edits].flatMap((edit) => ["--set", edit]);
  const args = ["serve", "--listen", "127.0.0.1:0", "--data", store, "--seed", "1", "--json", ...settings];
  const server = spawn(executable, args, { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(server, "exit");
  const stop = () => (server.kill(), exited);
  test.after(stop);
  for await (const line of createInterface(server.stdout)) {
    const { url, web_url: web } = JSON.parse(line);
    return { web, stop, qcds: (...command) => qcds(...command, "--server", url) };
  }

  throw new Error("qcds serve ended without printing its address.");
}

export function launch() {
  const places = process.env.PATH.split(delimiter).flatMap((folder) => ["chromium", "google-chrome"].map((name) => join(folder, name)));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? places.find(existsSync),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
  });
}

/**
 * A tab that says yes to every confirmation.
 * `problems` gets each console error, any other dialog, and any request that leaves the machine.
 */
export async function openTab(test, browser) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, timezoneId: "America/Phoenix" });
  const problems = [];
  test.after(() => page.close());
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => /^(http:\/\/127\.0\.0\.1:|data:|file:)/.test(request.url()) || problems.push(request.url()));
  page.on("dialog", (dialog) => (dialog.type() === "confirm" || problems.push(`${dialog.type()}: ${dialog.message()}`), dialog.accept()));
  return { page, problems };
}

/** Waits until the element's text, or its picture, is no longer what it was before `action`. */
export async function changeOf(page, selector, action) {
  const now = await page.locator(selector).evaluate((element) => element.src ?? element.textContent);
  await action?.();
  await page.waitForFunction(([where, before]) => {
    const element = document.querySelector(where);
    return (element.src ?? element.textContent) !== before;
  }, [selector, now]);
}

/** The names of the page's figures, once all of them are drawn. */
export async function drawnFigures(page) {
  await page.waitForFunction(() => [...document.images].every((image) => image.complete));
  return page.locator("figure:has(img)").evaluateAll((figures) =>
    figures.filter((figure) => figure.querySelector("img").naturalWidth > 0).map((figure) => figure.id.replace("figure-", "")));
}
