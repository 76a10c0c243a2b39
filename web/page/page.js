// The page round the editor: its canvas, its files, and what shows while it is busy or broken.
import { listen } from "./input.js";
import { claim, forget } from "./storage.js";

/** Work that is shorter than this shows no progress. */
const PATIENCE_MS = 400;
/** WebAssembly has 4 GB in all, and a mesh takes several times the room of its file. */
const LARGEST_FILE = 1 << 30;

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (element("canvas"));
const chooser = /** @type {HTMLInputElement} */ (element("chooser"));
const keyboard = /** @type {HTMLTextAreaElement} */ (element("keyboard"));

const PROBLEMS = {
  gpu:
    "The editor needs WebGPU or WebGL2, and this browser offers neither. " +
    "Turn on hardware acceleration in its settings, or try a recent Chrome, Edge, Firefox or Safari.",
  download: "The editor could not be loaded.",
  lost: "The browser has taken the graphics card away from the editor. Your work is kept.",
  crash:
    "The editor has stopped. Most often that is because the work needs more memory than a browser gives a page; " +
    "the desktop editor has no such limit.",
};

/** @param {string} problem @param {string} detail @param {string[]} buttons */
function notify(problem, detail, buttons) {
  element("problem").textContent = problem;
  element("detail").textContent = detail;
  for (const id of ["choose", "dismiss", "reload", "afresh"]) element(id).hidden = !buttons.includes(id);
  element("notice").hidden = false;
}

let progressTimer = 0;

/** @param {string | null} stage */
function showProgress(stage) {
  if (stage === null) {
    clearTimeout(progressTimer);
    progressTimer = 0;
    element("progress").hidden = true;
  } else {
    element("stage").textContent = stage;
    element("cancel").hidden = false;
    progressTimer ||= setTimeout(() => (element("progress").hidden = false), PATIENCE_MS);
  }
}

/** @param {keyof typeof PROBLEMS} kind @param {string} detail */
function fail(kind, detail) {
  showProgress(null);
  notify(PROBLEMS[kind], detail, { crash: ["reload", "afresh"], lost: ["reload"], gpu: [], download: [] }[kind]);
}

/** @param {string} name @param {BlobPart} bytes */
function download(name, bytes) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {Worker} worker @param {File[]} files */
function open(worker, files) {
  const large = files.find((file) => file.size > LARGEST_FILE);
  if (large) {
    const size = `${Math.round(large.size / 2 ** 20)} MB`;
    notify(`${large.name} is too large for a browser's memory, at ${size}. The desktop editor can open it.`, "", ["dismiss"]);
  } else if (files.length > 0) {
    worker.postMessage({ kind: "open", files });
  }
}

/** The editor asks a moment after the click. WebKit then ignores `click()`, and any browser refuses if that was too long ago. */
function choose() {
  try {
    if ("showPicker" in HTMLInputElement.prototype) chooser.showPicker();
    else chooser.click();
  } catch {
    notify("Choose a file to open.", "", ["choose", "dismiss"]);
  }
}

/** @param {Worker} worker */
function takeFiles(worker) {
  chooser.addEventListener("change", () => {
    open(worker, [...(chooser.files ?? [])]);
    chooser.value = "";
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("paste", (event) => {
    const files = [...(event.clipboardData?.files ?? [])];
    if (files.length > 0) open(worker, files);
  });
  addEventListener("drop", (event) => {
    event.preventDefault();
    open(worker, [...(event.dataTransfer?.files ?? [])]);
  });
}

/** The CSS cursors for egui's that differ from the arrow. @type {Record<string, string>} */
const CURSORS = {
  Crosshair: "crosshair",
  Text: "text",
  Grab: "grab",
  Grabbing: "grabbing",
  PointingHand: "pointer",
  ResizeHorizontal: "ew-resize",
};

/** @param {{cursor: string, isTyping: boolean, title?: string, copied?: string}} output */
function takeOutput({ cursor, isTyping, title, copied }) {
  showProgress(null);
  canvas.style.cursor = CURSORS[cursor] ?? "default";
  const inputMode = isTyping ? "text" : "none";
  if (keyboard.inputMode !== inputMode) {
    // A keyboard on the screen only comes or goes with the focus.
    keyboard.inputMode = inputMode;
    keyboard.blur();
    keyboard.focus();
  }
  if (title) document.title = title;
  // Without leave to write there, copying still works inside the editor.
  if (copied) navigator.clipboard?.writeText(copied).catch(() => {});
}

async function start() {
  if (!canvas.transferControlToOffscreen) return fail("gpu", "There is no OffscreenCanvas.");
  const record = await claim();
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onerror = (event) => fail(event.message ? "crash" : "download", event.message ?? "");
  worker.onmessage = ({ data }) => {
    if (data.kind === "frame") takeOutput(data.output);
    else if (data.kind === "progress") showProgress(data.stage);
    else if (data.kind === "choose") choose();
    else if (data.kind === "download") download(data.name, data.bytes);
    else if (data.kind === "notice") notify(data.problem, data.detail, ["dismiss"]);
    else if (data.kind === "failure") fail(data.problem, data.detail);
    dispatchEvent(new CustomEvent("bsurf", { detail: data }));
  };
  const offscreen = canvas.transferControlToOffscreen();
  const wantsLabels = new URLSearchParams(location.search).has("labels");
  worker.postMessage({ kind: "start", canvas: offscreen, record, wantsLabels }, [offscreen]);
  const resize = () => {
    worker.postMessage({ kind: "resize", size: [canvas.clientWidth, canvas.clientHeight], scale: devicePixelRatio });
  };
  new ResizeObserver(resize).observe(canvas);
  addEventListener("resize", resize);
  listen(canvas, keyboard, (...events) => worker.postMessage({ kind: "input", events }));
  takeFiles(worker);
  element("dismiss").onclick = () => (element("notice").hidden = true);
  element("choose").onclick = () => {
    element("notice").hidden = true;
    chooser.click();
  };
  // A private window keeps nothing once it is closed.
  const askFirst = (/** @type {Event} */ event) => document.title.startsWith("*") && event.preventDefault();
  addEventListener("beforeunload", askFirst);
  const reload = () => {
    removeEventListener("beforeunload", askFirst);
    location.reload();
  };
  // Nothing else can stop the editor's own worker, and the work comes back after a reload.
  element("cancel").onclick = element("reload").onclick = reload;
  element("afresh").onclick = () => forget(record).finally(reload);
}

start();
