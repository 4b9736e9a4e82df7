// The report, as a reader uses it. `tests/cli/report.rs` starts these tests.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { folder, listedIds, opened, snps, withReport } from "./harness.js";

const example = readFileSync(new URL("../../data/example.gfa", import.meta.url), "utf8");

test("the table sorts, filters and searches", () =>
  withReport(example, {}, async (page) => {
    assert.deepEqual(await listedIds(page), [">4>9", ">9>11", ">1>4", ">5>8", ">11>13"]);
    await page.getByRole("button", { name: "Start" }).click();
    assert.deepEqual(await listedIds(page), [">1>4", ">4>9", ">5>8", ">9>11", ">11>13"]);
    await page.selectOption("#class-filter", "snp");
    assert.deepEqual(await listedIds(page), [">1>4", ">5>8"]);
    await page.check("#top-filter");
    assert.deepEqual(await listedIds(page), [">1>4"]);
    await page.click("#clear-filters");
    await page.fill("#size-filter", "8");
    assert.deepEqual(await listedIds(page), [">4>9", ">9>11"]);
    await page.click("#clear-filters");
    for (const [sought, ids] of [
      ["chr1:1,035", [">4>9", ">5>8"]],
      ["ref#0#chr1:1016-1030", []],
      [">11", [">9>11", ">11>13"]],
    ]) {
      await page.fill("#search", sought);
      assert.deepEqual(await listedIds(page), ids, sought);
    }
  }));

test("the track zooms by button, key, wheel and drag, and the table follows", () =>
  withReport(snps("", 100, "chr1"), {}, async (page) => {
    const view = async () => (await page.textContent("#view")).split(" ")[1];
    assert.equal(await view(), "0–1,009");
    await page.click("#zoom-in");
    assert.equal(await view(), "252–757");
    assert.match(await page.textContent("#site-count"), /^50 sites in chr1/);
    await page.press("#track", "ArrowLeft");
    assert.equal(await view(), "126–631");
    await page.press("#track", "0");

    const { x, y, width } = await page.locator("#track").boundingBox();
    await page.mouse.move(x + width / 2, y + 40);
    await page.mouse.down();
    await page.mouse.move(x + width + 5, y + 40, { steps: 3 });
    await page.mouse.up();
    assert.match(await view(), /^50\d–1,009$/);
    await page.mouse.move(x + width / 2, y + 40);
    await page.mouse.wheel(0, -200);
    await page.getByText(/^25\d bp in view/).waitFor();

    await page.fill("#search", "chr1:10");
    await page.getByRole("link", { name: ">0>3: snp" }).click();
    await opened(page, ">0>3");
  }));

test("a site shows its picture, its alleles and its relatives, and has a link", () =>
  withReport(example, {}, async (page) => {
    await page.getByRole("link", { name: ">4>9", exact: true }).click();
    await opened(page, ">4>9");
    const rows = page.locator("#alleles tbody tr");
    const cells = (all) => all.map((row) => Array.from(row.cells, (cell) => cell.textContent));
    assert.deepEqual(await rows.evaluateAll(cells), [
      ["reference", "9", "2", "", "CAGTCGGAT"],
      ["2", "0", "1", "", "–"],
      ["3", "9", "1", "", "CAGTTGGAT"],
    ]);
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#save-picture")]);
    assert.match(readFileSync(await saved.path(), "utf8"), /^<svg .*site &gt;4&gt;9/);
    await page.locator("#picture .listed rect").click({ position: { x: 6, y: 6 } });
    await opened(page, ">5>8");
    await page.reload();
    await opened(page, ">5>8");
    await page.locator("#relatives a").click();
    await opened(page, ">4>9");
    await page.goBack();
    await opened(page, ">5>8");
  }));

test("the keyboard alone opens a site, moves on and closes it", () =>
  withReport(example, {}, async (page) => {
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    for (let presses = 0; (await focused()) !== ">4>9"; presses++) {
      assert.ok(presses < 40);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
    await opened(page, ">4>9");
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("Enter");
    await opened(page, ">9>11");
    await page.keyboard.press("Escape");
    await page.locator("#site").waitFor({ state: "hidden" });
  }));

test("nothing sticks out of a phone's screen", () =>
  withReport(example + snps("b", 40, "ref#0#chr2"), { width: 360 }, async (page) => {
    const overhang = (element) => element.scrollWidth - element.clientWidth;
    assert.equal(await page.locator("html").evaluate(overhang), 0);
    await page.getByRole("link", { name: ">4>9", exact: true }).click();
    await opened(page, ">4>9");
    assert.equal(await page.locator("#site").evaluate(overhang), 0);
  }));

test("with no paths, components take the place of contigs", () =>
  withReport(snps("a", 3) + snps("b", 2), {}, async (page) => {
    assert.equal(await page.textContent("#reference"), "No reference");
    assert.equal(await page.textContent("#overview-title"), "2 components");
    await page.getByRole("button", { name: "component of b0" }).click();
    assert.deepEqual(await listedIds(page), [">b0>b3", ">b3>b6"]);
    await page.locator("#site-rows tr").first().click();
    await opened(page, ">b0>b3");
    assert.match(await page.textContent("#alleles"), /no paths/);
  }));

test("of thousands of contigs, it says what it leaves out", () => {
  const contigs = Array.from({ length: 2500 }, (_, i) => snps(`c${i}_`, 1, `ref#0#c${i}`));
  return withReport(contigs.join(""), { args: ["--max-sites", "50"] }, async (page) => {
    assert.match(await page.textContent("#left-out"), /50 of 2,500 sites.*the 500 contigs/);
    await page.fill("#track-filter", "c1999");
    await page.locator("#tracks button").click();
    assert.match(await page.textContent("#view"), /^ref#0#c1999 /);
  });
});

test("a graph may have no sites, or nothing at all", async () => {
  for (const gfa of ["S\t1\tACGT\nP\tchr1\t1+\t*\n", "S\t1\t*\n", "H\tVN:Z:1.0\n"]) {
    await withReport(gfa, {}, async (page) => {
      assert.equal(await page.textContent("#site-count"), "The graph has no sites.");
    });
  }
});

test("names stay text, also in the command", () => {
  const prefix = `</script><img/src/onerror=alert(1)>"'$(id)&lt;{{script}}<!--`;
  const contig = `</script><img/src/onerror=alert(2)>'"`;
  const name = `"it's" <img src onerror=alert(3)> {{script}} $x.gfa`;
  const options = { name, args: ["--reference", contig] };
  return withReport(snps(prefix, 1, contig), options, async (page) => {
    assert.equal(await page.textContent("h1"), name);
    assert.equal(await page.textContent("#view strong"), contig);
    await page.locator("#site-rows a").click();
    await opened(page, `>${prefix}0>${prefix}3`);
    const hints = await page.locator("#picture title").allTextContents();
    assert.ok(hints.some((hint) => hint.startsWith(`segment ${prefix}2,`)));
    assert.equal(await page.locator("img, #picture script").count(), 0);

    const env = { PATH: `${dirname(process.env.BUBBLEFINDER)}:${process.env.PATH}` };
    const command = await page.textContent("#command");
    execFileSync("sh", ["-c", command], { cwd: folder, env, stdio: "pipe" });
    assert.ok(readFileSync(join(folder, "site.gfa"), "utf8").includes(`S\t${prefix}2\tC\n`));
  });
});
