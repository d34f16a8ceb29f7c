// A small scene in a scratch folder, weald view on it, and its page in Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const WEALD = process.env.WEALD ?? fileURLToPath(new URL("../../build/weald", import.meta.url));
const PATIENCE = 60000;

export const ODD_NAME = '<b>&"';
export const SCENE = `<scene version="1" seed="3">
  <terrain crs="EPSG:32612">dem.asc</terrain>
  <plant name="fir" color="#d02020"><model up="z">tree.obj</model>
    <property name="Height"><Gauss mean="105" sigma="8"/></property></plant>
  <plant name="&lt;b>&amp;&quot;" color="#2020d0"><model up="z">tree.obj</model>
    <property name="Height"><Table>115:0 135:1</Table></property></plant>
  <layer name="canopy" min-radius="3" max-radius="5" thin="false">
    <FunctionEvaluator><datafield>elevation</datafield><property>Height</property></FunctionEvaluator>
  </layer>
  <sun azimuth="130" elevation="40"/>
  <camera name="main" position="500200 4000020" height="80" heading="0" pitch="-25" fov="60"/>
  <image size="160x90" samples="2" bounces="2" metering="manual" exposure="1.5"/>
</scene>
`;
const TREE = "v 0 0 4\nv 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\nf 1 2 3\nf 1 3 4\nf 1 4 5\nf 1 5 2\n";
// 400 m square, rising to the north from 100 m to 140 m.
const DEM = "ncols 40\nnrows 40\nxllcorner 500000\nyllcorner 4000000\ncellsize 10\n" +
  Array.from({ length: 40 }, (_, row) => `${`${139.5 - row} `.repeat(40)}\n`).join("");

export async function openSession() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "weald-browser-"));
  const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);
  write("scene.xml", SCENE);
  write("tree.obj", TREE);
  write("dem.asc", DEM);
  const server = spawn(WEALD, ["view", "scene.xml", "--port", "0"], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  process.on("exit", () => {
    server.kill();
    fs.rmSync(folder, { recursive: true });
  });
  const [address] = await once(server.stdout, "data");
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
  const page = await browser.newPage({
    viewport: { width: 1280, height: 640 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const complaints = [];
  page.setDefaultTimeout(PATIENCE);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await page.goto(`${address}`.trim());
  return {
    page,
    complaints,
    write,
    read: (name) => fs.readFileSync(path.join(folder, name)),
    weald: (...words) => execFileSync(WEALD, [...words, "--quiet"], { cwd: folder }),
    close: async () => {
      await browser.close();
      server.kill();
    },
  };
}

/** Asks again until `question` gives something true. */
export async function eventually(question) {
  for (const until = Date.now() + PATIENCE; !(await question());) {
    if (Date.now() > until) throw new Error(`Never came true: ${question}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}
