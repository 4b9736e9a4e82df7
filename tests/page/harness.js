// Makes a report with the binary that BUBBLEFINDER names. It opens it in the Firefox that FIREFOX
// names, or else in the Chromium that CHROMIUM names.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

export const example = readFileSync(new URL("../../data/example.gfa", import.meta.url), "utf8");
export const folder = mkdtempSync(join(tmpdir(), "page-"));

/** Later releases of Playwright than that of `package.json` need a later Firefox than Debian's. */
function launch() {
  if (process.env.FIREFOX === undefined) {
    return chromium.launch({
      executablePath: process.env.CHROMIUM,
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"],
    });
  }
  return firefox.launch({
    channel: "moz-firefox",
    executablePath: process.env.FIREFOX,
    firefoxUserPrefs: {
      "network.dns.disabled": true,
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
    },
  });
}

const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Shows the page to `check`. It must fetch nothing, log nothing and open no dialog. */
export async function withReport(gfa, { name = "graph.gfa", args = [], width = 1280 }, check) {
  writeFileSync(join(folder, name), gfa);
  const call = ["report", name, "-q", "-o", "page.html", ...args];
  execFileSync(process.env.BUBBLEFINDER, call, { cwd: folder, stdio: "pipe" });
  const address = pathToFileURL(join(folder, "page.html")).href;
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
  try {
    await page.goto(address);
    await ready(page);
    await check(page);
  } finally {
    await page.close();
    assert.deepEqual(faults, []);
  }
}

/** The scripts run on after the page has loaded, once they have unpacked its index. */
export async function ready(page) {
  await page.locator("#site-columns th").first().waitFor({ state: "attached" });
}

/** Runs the command that stands beside these words in a shell, and returns its output. */
export async function runCommand(page, purpose) {
  const command = await page.locator(".command", { hasText: purpose }).locator("code").innerText();
  const env = { PATH: `${dirname(process.env.BUBBLEFINDER)}:${process.env.PATH}` };
  return execFileSync("sh", ["-c", command], { cwd: folder, env, stdio: "pipe", encoding: "utf8" });
}

/** Such as `1–1,009`. */
export async function inView(page) {
  return /\d[\d,]*–[\d,]+/.exec(await page.textContent("#view"))[0];
}

export function cellsOf(page, rows) {
  const texts = (all) => all.map((row) => Array.from(row.cells, (cell) => cell.textContent));
  return page.locator(rows).evaluateAll(texts);
}

export function listedIds(page) {
  return page.locator("#site-rows a").allTextContents();
}

export async function opened(page, id) {
  const shows = (title) => document.querySelector("[open] #site-title")?.textContent === title;
  await page.waitForFunction(shows, `Site ${id}`);
}

/** A chain of SNPs, ten bases apart, between segments that are named `${prefix}0` and up. */
export function snps(prefix, count, contig) {
  const [lines, walk] = [[`S\t${prefix}0\tACGTACGTA`], [`${prefix}0+`]];
  for (let i = 0; i < 3 * count; i += 3) {
    const [from, a, b, to] = [0, 1, 2, 3].map((step) => `${prefix}${i + step}`);
    lines.push(`S\t${a}\tA`, `S\t${b}\tC`, `S\t${to}\tACGTACGTA`);
    for (const allele of [a, b]) {
      lines.push(`L\t${from}\t+\t${allele}\t+\t0M`, `L\t${allele}\t+\t${to}\t+\t0M`);
    }
    walk.push(`${a}+`, `${to}+`);
  }
  if (contig) lines.push(`P\t${contig}\t${walk.join(",")}\t*`);
  return `${lines.join("\n")}\n`;
}
