// Makes a report with the binary that BUBBLEFINDER names, and opens it in the one that CHROMIUM names.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const folder = mkdtempSync(join(tmpdir(), "page-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"],
});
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
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  try {
    await page.goto(address);
    await check(page);
  } finally {
    await page.close();
    assert.deepEqual(faults, []);
  }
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
