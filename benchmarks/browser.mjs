// For browser.py: node browser.mjs SITE MESH.ply CURVES.json prints milliseconds to open and to trace.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

const [site, mesh, curves] = process.argv.slice(2);
const editor = await import(`data:text/javascript,${encodeURIComponent(readFileSync(`${site}/editor.js`, "utf8"))}`);
editor.initSync({ module: gunzipSync(readFileSync(`${site}/editor_bg.wasm.gz`)) });
editor.addFile("/mesh.ply", readFileSync(mesh));
editor.addFile("/curves.json", readFileSync(curves));
console.log(JSON.stringify([...editor.timeTracing("/mesh.ply", "/curves.json")]));
