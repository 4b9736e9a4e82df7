// The report, as a reader uses it. `tests/cli/report.rs` starts these tests.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cellsOf, example, folder, inView, listedIds, opened } from "./harness.js";
import { ready, runCommand, snps, withReport } from "./harness.js";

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
    await page.selectOption("#class-filter", "tangled");
    assert.deepEqual(await listedIds(page), [">9>11", ">11>13"]);
    await page.click("#clear-filters");
    await page.fill("#size-filter", "8");
    assert.deepEqual(await listedIds(page), [">4>9", ">9>11"]);
    await page.click("#clear-filters");
    for (const [sought, ids] of [
      ["chr1:1,035", [">4>9", ">5>8"]],
      ["ref#0#chr1:1016-1030", []],
      ["ref:1035", [">4>9", ">5>8"]],
      ["ref#0 1,035 - 1,036", [">4>9", ">5>8"]],
      ["chr1:-1015", [">1>4"]],
      [">11", [">9>11", ">11>13"]],
    ]) {
      await page.fill("#search", sought);
      assert.deepEqual(await listedIds(page), ids, sought);
    }
  }));

test("the track zooms by button, key, wheel and drag, and the table follows", () =>
  withReport(snps("", 100, "chr1"), {}, async (page) => {
    assert.equal(await inView(page), "1–1,009");
    await page.click("#zoom-in");
    assert.equal(await inView(page), "253–757");
    assert.equal(await page.inputValue("#search"), "chr1:253-757");
    assert.equal(
      await page.textContent("#site-count"),
      "The page holds all 50 sites in chr1:253-757.",
    );
    await page.press("#track", "ArrowLeft");
    assert.equal(await inView(page), "127–631");
    await page.press("#track", "0");
    assert.equal(await page.inputValue("#search"), "");

    const { x, y, width } = await page.locator("#track").boundingBox();
    await page.mouse.move(x + width / 2, y + 40);
    await page.mouse.down();
    await page.mouse.move(x + width + 5, y + 40, { steps: 3 });
    await page.mouse.up();
    assert.match(await inView(page), /^50\d–1,009$/);
    await page.mouse.move(x + width / 2, y + 40);
    await page.keyboard.down("Control");
    await page.mouse.wheel(0, -200);
    await page.keyboard.up("Control");
    await page.getByText(/^25\d bp in view/).waitFor();

    await page.fill("#search", "chr1:10");
    await page.getByRole("link", { name: ">0>3: snp" }).click();
    await opened(page, ">0>3");
  }));

test("the wheel over a track scrolls the page", () =>
  withReport(snps("", 100, "chr1"), {}, async (page) => {
    await page.click("#zoom-in");
    await page.hover("#track");
    await page.mouse.wheel(0, 100);
    await page.waitForFunction(() => scrollY > 0);
    assert.equal(await inView(page), "253–757");
  }));

test("Reset keeps to the contig, and the search box follows the track", () =>
  withReport(snps("a", 9, "ref#0#chr1") + snps("b", 5, "ref#0#chr2"), {}, async (page) => {
    await page.fill("#search", "chr2:11-40");
    await page.click("#zoom-reset");
    assert.match(await page.textContent("#view"), /^ref#0#chr2 1–59 /);
    assert.equal(await page.inputValue("#search"), "ref#0#chr2");
    await page.fill("#search", ">b3");
    await page.getByRole("button", { name: "ref#0#chr1" }).click();
    assert.equal(await page.inputValue("#search"), "ref#0#chr1");
    assert.equal((await listedIds(page)).length, 9);
  }));

test("a place that cannot be found says what is wrong", () =>
  withReport(snps("a", 9, "ref#0#chr1") + snps("b", 5, "ref#0#chr2"), {}, async (page) => {
    for (const [sought, problem] of [
      ["chr3:1-5", /no contig “chr3”. It has ref#0#chr1, ref#0#chr2/],
      ["chrX", /no contig “chrX”.*No id/],
      ["ref:1-5", /“ref” fits several contigs/],
      ["chr1:5kb", /“5kb” is no range/],
      ["chr1:9-8", /ends before it starts/],
      ["chr1:500-600", /has ref#0#chr1 at 1-99/],
      ["chr1:", /^$/],
    ]) {
      await page.fill("#search", sought);
      assert.match(await page.textContent("#problem"), problem);
    }
  }));

test("it says how many of the sites there it holds, and its command lists them all", () =>
  withReport(
    example + snps("b", 90, "ref#0#chr2"),
    { args: ["--max-sites", "2"] },
    async (page) => {
      const check = async (count, sentence) => {
        assert.match(await page.textContent("#site-count"), sentence);
        const lines = (await runCommand(page, "List them all")).trim().split("\n");
        assert.equal(lines.length - 1, count);
      };
      await check(95, /holds 2 of the 95 sites in the graph/);
      await page.fill("#search", "chr2:101-450");
      await check(35, /holds 0 of the 35 sites in ref#0#chr2:101-450/);
      await runCommand(page, "A page of this region");
      await page.fill("#search", "chr1");
      await page.selectOption("#class-filter", "tangled");
      await check(2, /holds 1 of the 2 such sites in ref#0#chr1/);
      await page.selectOption("#class-filter", "snp");
      await page.check("#top-filter");
      await page.fill("#size-filter", "2");
      await check(1, /holds 0 of the 1 such site /);

      await page.goto(new URL("region.html", page.url()).href);
      await ready(page);
      assert.match(await page.innerText("#region"), /^This page is of ref#0#chr2:101-450\./);
      assert.match(await page.textContent("#view"), /^ref#0#chr2 101–450 /);
      assert.match(await page.textContent("#site-count"), /holds all 35 sites/);
      await page.click("#clear-filters");
      assert.match(await page.textContent("#site-count"), /holds 35 of the 95 sites in the graph/);
      await page.click("#region-link");
      await page.getByText("holds all 35 sites").waitFor();
    },
  ));

test("of a graph too large for an index, counts are called rough", () =>
  withReport(snps("", 260_000, "chr1"), { args: ["--region", "chr1:1-500"] }, async (page) => {
    assert.match(await page.textContent("#site-count"), /holds all 50 sites/);
    await page.fill("#search", "chr1:1-100,000");
    assert.match(
      await page.textContent("#site-count"),
      /holds 50 of roughly (9,99\d|10,000) sites/,
    );
    await page.check("#top-filter");
    assert.match(await page.textContent("#site-count"), /50 such sites, and there may be more/);
  }));

test("a site that the page lacks has the commands that show it", () =>
  withReport(example, { args: ["--max-sites", "1"] }, async (page) => {
    await page.getByRole("link", { name: ">4>9", exact: true }).click();
    await page.getByRole("link", { name: ">5>8" }).click();
    await opened(page, ">5>8");
    await page.reload();
    await opened(page, ">5>8");
    assert.match(await page.textContent("#site-facts"), /not in this page, which holds 1 of/);
    assert.match(await runCommand(page, "Who has what"), /^>5>8\t1\t/m);
    await runCommand(page, "Draw it");
    assert.match(readFileSync(join(folder, "site.svg"), "utf8"), /site &gt;5&gt;8/);
  }));

test("a link that is copied or reloaded keeps the zoom, the filters and the site", () =>
  withReport(snps("", 100, "chr1"), {}, async (page) => {
    await page.click("#zoom-in");
    await page.selectOption("#class-filter", "snp");
    await page.waitForFunction(() => location.hash.includes("snp"));
    await page.reload();
    await ready(page);
    assert.equal(await inView(page), "253–757");
    assert.equal(await page.inputValue("#class-filter"), "snp");

    await page.getByRole("link", { name: ">90>93", exact: true }).click();
    await page.click("#copy-link");
    await page.locator("#copy-link.copied").waitFor();
    await page.click("#close-site");
    await page.fill("#search", "");
    await page.press("#search", "ControlOrMeta+V");
    const link = await page.inputValue("#search");
    await page.goto("about:blank");
    await page.goto(link);
    await opened(page, ">90>93");
    assert.equal(await inView(page), "253–757");
  }));

test("a sample is found in the table and among a site's carriers", () =>
  withReport(example, {}, async (page) => {
    await page.fill("#sample", "nobody");
    await page.getByText("No sample “nobody”").first().waitFor();
    await page.fill("#sample", "samplea");
    await page.getByRole("button", { name: "Genotype" }).waitFor();
    const rows = await cellsOf(page, "#site-rows tr");
    assert.deepEqual(
      rows.map((cells) => cells.slice(0, 2)),
      [
        [">4>9", "1|2"],
        [">9>11", "1|0"],
        [">1>4", "1|1"],
        [">5>8", "1|."],
        [">11>13", "1|2"],
      ],
    );
    await page.getByRole("link", { name: ">4>9", exact: true }).click();
    await opened(page, ">4>9");
    assert.equal(
      await page.textContent("#sample-in-site"),
      "sampleA#1 has allele 1. sampleA#2 has allele 2.",
    );
    assert.deepEqual(await page.locator("#alleles mark").allTextContents(), [
      "sampleA#1",
      "sampleA#2",
    ]);
    await page.fill("#site-sample", "sampleB#1");
    await page.getByText("sampleB#1 has allele 0.").waitFor();
  }));

test("a site shows its picture, its alleles and its relatives, and has a link", () =>
  withReport(example, {}, async (page) => {
    await page.getByRole("link", { name: ">4>9", exact: true }).click();
    await opened(page, ">4>9");
    assert.deepEqual(await cellsOf(page, "#alleles tbody tr"), [
      ["0 (ref)", "9", "1", "0", "2", "50%", "", "sampleB#1 ref", "CAGTCGGAT"],
      ["1", "9", "1", "0", "1", "25%", "", "sampleA#1", "CAGTTGGAT"],
      ["2", "0", "0", "0", "1", "25%", "", "sampleA#2", "–"],
    ]);
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#save-picture")]);
    assert.match(readFileSync(await saved.path(), "utf8"), /^<svg .*site &gt;4&gt;9/);
    await page.locator("#picture .nested rect").click({ position: { x: 6, y: 6 } });
    await opened(page, ">5>8");
    await page.reload();
    await opened(page, ">5>8");
    await page.locator("#relatives a").click();
    await opened(page, ">4>9");
    await page.goBack();
    await opened(page, ">5>8");
    await page.click("#close-site");
    await page.getByRole("link", { name: ">11>13", exact: true }).click();
    await page.getByText("1 copy: 2 haplotypes · 2 copies: 1 haplotype · 3 copies: 1").waitFor();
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
    assert.equal(await page.textContent("#allele-title"), "2 arms");
  }));

test("a bubble of an assembly graph shows its arms, with their lengths and depths", () => {
  const segments = ["a\tTTGAC", "b\tGACGGTCA\tDP:f:30", "c\tGACTCA\tDP:f:10", "d\tTCAGG"];
  const links = ["a\t+\tb", "a\t+\tc", "b\t+\td", "c\t+\td"];
  const lines = [...segments.map((s) => `S\t${s}\n`), ...links.map((l) => `L\t${l}\t+\t3M\n`)];
  return withReport(lines.join(""), {}, async (page) => {
    await page.getByRole("cell", { name: "8 bp at 30× | 6 bp at 10×" }).click();
    await opened(page, ">a>d");
    assert.deepEqual(await cellsOf(page, "#alleles tbody tr"), [
      ["0", "8", "1", "0", "30", "75%", "", "GACGGTCA"],
      ["1", "6", "1", "0", "10", "25%", "", "GACTCA"],
    ]);
  });
});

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
    await page.locator("#site-rows tr").click();
    await opened(page, `>${prefix}0>${prefix}3`);
    const hints = await page.locator("#picture title").allTextContents();
    assert.ok(hints.some((hint) => hint.startsWith(`segment ${prefix}2,`)));
    assert.equal(await page.locator("img, #picture script").count(), 0);

    await runCommand(page, "Cut it out");
    assert.ok(readFileSync(join(folder, "site.gfa"), "utf8").includes(`S\t${prefix}2\tC\n`));
  });
});
