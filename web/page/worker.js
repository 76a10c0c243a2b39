// Runs the editor. However long a frame takes here, the page goes on.
import init, { Page, addFile } from "./editor.js";
import { makeHelper } from "./helper.js";
import { read, write } from "./storage.js";

/** @typedef {{kind: string, pressed?: boolean}} PageEvent */

/** @type {Page | undefined} */
let editor;
/** @type {PageEvent[]} */
const events = [];
const screen = { size: [1, 1], scale: 1, wantsLabels: false };
let record = "";
/** @type {Map<string, Uint8Array>} */
let staged = new Map();
/** @type {Map<string, Uint8Array>} */
let unkept = new Map();
let keeping = Promise.resolve();
let hasFailed = false;
let isFrameDue = false;
let timer = 0;

/** @param {string} problem @param {unknown} cause */
function fail(problem, cause) {
  if (!hasFailed) postMessage({ kind: "failure", problem, detail: String(cause) });
  hasFailed = true;
}

/** @param {string} problem @param {unknown} cause */
const notify = (problem, cause) => postMessage({ kind: "notice", problem, detail: String(cause) });

let hasToldOfStorage = false;

// What the editor imports.
Object.assign(globalThis, {
  host: {
    reportProgress: (/** @type {string} */ stage) => postMessage({ kind: "progress", stage }),
    chooseFiles: () => postMessage({ kind: "choose" }),
    download: (/** @type {string} */ name, /** @type {Uint8Array} */ bytes) =>
      postMessage({ kind: "download", name, bytes }, { transfer: [bytes.buffer] }),
    fail: (/** @type {string} */ cause) => fail("crash", cause),
    loseGpu: (/** @type {string} */ cause) => fail("lost", cause),
    stage: (/** @type {string} */ path, /** @type {Uint8Array} */ bytes) => staged.set(path, bytes),
    keep(/** @type {string[]} */ paths) {
      const changed = staged;
      staged = new Map();
      keeping = keeping
        .then(() => {
          // What could not be kept before is tried again, for as long as it is needed.
          unkept = new Map([...unkept, ...changed].filter(([path]) => paths.includes(path)));
          return write(record, paths, unkept);
        })
        .then(() => {
          unkept.clear();
          hasToldOfStorage = false;
          postMessage({ kind: "kept", paths });
        })
        .catch((cause) => {
          if (!hasToldOfStorage) notify("This browser is not keeping your work, so save it before you leave.", cause);
          hasToldOfStorage = true;
        });
    },
  },
});

function requestFrame() {
  if (editor && !isFrameDue && !hasFailed) {
    isFrameDue = true;
    requestAnimationFrame(frame);
  }
}

/** Events that piled up during long work are replayed a click or a key at a time, as widgets expect. */
function nextEvents() {
  const end = events.findIndex((event) => event.pressed === false);
  return events.splice(0, end < 0 ? events.length : end + 1);
}

function frame() {
  isFrameDue = false;
  clearTimeout(timer);
  try {
    const input = { ...screen, seconds: performance.now() / 1000, events: nextEvents() };
    const output = JSON.parse(/** @type {Page} */ (editor).frame(JSON.stringify(input)));
    postMessage({ kind: "frame", output, isIdle: output.isIdle && output.delay > 0 && events.length === 0 });
    if (output.delay === 0 || events.length > 0) requestFrame();
    else timer = setTimeout(requestFrame, output.delay);
  } catch (cause) {
    fail("crash", cause);
  }
}

/** A host may have unpacked it already. */
async function fetchEditor() {
  const response = await fetch(new URL("editor_bg.wasm.gz", import.meta.url));
  if (!response.ok) throw new Error(`${response.url}: ${response.status}`);
  const packed = await response.blob();
  const isPacked = new Uint8Array(await packed.slice(0, 1).arrayBuffer())[0] === 0x1f;
  const stream = isPacked ? packed.stream().pipeThrough(new DecompressionStream("gzip")) : packed.stream();
  return new Response(stream, { headers: { "Content-Type": "application/wasm" } });
}

/** @param {OffscreenCanvas} canvas */
async function start(canvas) {
  try {
    const module = await WebAssembly.compileStreaming(fetchEditor());
    Object.assign(globalThis, { helper: makeHelper(module, requestFrame) });
    await init({ module_or_path: module });
  } catch (cause) {
    return fail("download", cause);
  }
  canvas.addEventListener("webglcontextlost", () => fail("lost", "The WebGL context was lost."));
  for (const [path, bytes] of await read(record).catch(() => [])) addFile(path, bytes);
  try {
    editor = await Page.start(canvas);
  } catch (cause) {
    return fail("gpu", cause);
  }
  postMessage({ kind: "started", backend: editor.backend() });
}

/** @param {File[]} files */
async function open(files) {
  const paths = [];
  // In a folder of their own, they replace nothing before the user has agreed to that.
  const folder = `/files/${Date.now()}-${Math.floor(Math.random() * 1e6)}`;
  for (const file of files) {
    postMessage({ kind: "progress", stage: `Reading ${file.name}` });
    try {
      addFile(`${folder}/${file.name}`, new Uint8Array(await file.arrayBuffer()));
      paths.push(`${folder}/${file.name}`);
    } catch (cause) {
      if (cause instanceof WebAssembly.RuntimeError) return fail("crash", cause);
      notify(`${file.name} could not be read.`, cause);
    }
  }
  editor?.open(paths);
}

let started = Promise.resolve();

onmessage = ({ data }) => {
  if (data.kind === "start") {
    record = data.record;
    screen.wantsLabels = data.wantsLabels;
    started = start(data.canvas).then(requestFrame);
  } else if (data.kind === "open") {
    started.then(() => open(data.files)).then(requestFrame);
  } else if (data.kind === "resize") {
    Object.assign(screen, { size: data.size, scale: data.scale });
  } else if (editor) {
    events.push(...data.events);
  }
  requestFrame();
};
