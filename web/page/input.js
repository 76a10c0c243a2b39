// Turns the mouse, the keyboard and fingers into the editor's events.

/** A finger waits this long for a second one before it draws. */
const SECOND_FINGER_MS = 150;
/** The bit of `buttons` for each `button`. */
const BUTTON_BITS = [1, 4, 2, 8, 16];

/** Events that are sent together reach the same frame.
 * @typedef {(...events: {kind: string, [field: string]: unknown}[]) => void} Send */
/** @typedef {[number, number]} Point */

/** @param {HTMLCanvasElement} canvas @param {HTMLTextAreaElement} keyboard @param {Send} post */
export function listen(canvas, keyboard, post) {
  let held = [false, false, false];
  const noteKeys = (/** @type {Event} */ event) => {
    const { shiftKey, altKey, ctrlKey, metaKey } = /** @type {KeyboardEvent} */ (event);
    held = [shiftKey, altKey, ctrlKey || metaKey];
  };
  for (const name of ["keydown", "keyup", "pointerdown", "pointermove", "pointerup", "wheel"]) {
    addEventListener(name, noteKeys, { capture: true });
  }
  /** @type {Send} */
  const send = (...events) => post(...events.map((event) => ({ held, ...event })));
  listenToMouse(canvas, send);
  listenToFingers(canvas, send);
  listenToKeys(keyboard, send);
  canvas.addEventListener("mousedown", (event) => event.preventDefault());
  canvas.addEventListener("pointerup", () => keyboard.focus());
  keyboard.focus();
}

/** @param {MouseEvent} event @returns {Point} */
const place = (event) => [event.clientX, event.clientY];

/** @param {HTMLCanvasElement} canvas @param {Send} send */
function listenToMouse(canvas, send) {
  /** @param {keyof HTMLElementEventMap} name @param {(event: PointerEvent) => void} handle */
  const on = (name, handle) => {
    canvas.addEventListener(name, (event) => {
      if (event instanceof PointerEvent && event.pointerType !== "touch") handle(event);
    });
  };
  /** @param {PointerEvent} event @param {boolean} pressed */
  const button = (event, pressed) => {
    send({ kind: "button", at: place(event), button: Math.max(event.button, 0), pressed, touch: false });
  };
  on("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    button(event, true);
  });
  on("pointermove", (event) => {
    send({ kind: "move", at: place(event) });
    // While one button is down, the presses and releases of others come as moves.
    if (event.button >= 0) button(event, (event.buttons & BUTTON_BITS[event.button]) !== 0);
  });
  on("pointerup", (event) => button(event, false));
  on("pointercancel", (event) => button(event, false));
  on("pointerleave", () => send({ kind: "leave" }));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  const turn = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    // A browser does not say whether it was a wheel or a trackpad, but only a wheel moves in large steps.
    const notched = event.deltaMode !== WheelEvent.DOM_DELTA_PIXEL || (event.deltaX === 0 && Math.abs(event.deltaY) >= 50);
    send({ kind: "wheel", by: notched ? [0, -Math.sign(event.deltaY)] : [-event.deltaX, -event.deltaY], notched });
  };
  canvas.addEventListener("wheel", turn, { passive: false });
}

/** One finger is the pointer. Two orbit and zoom, and three pan. @param {HTMLCanvasElement} canvas @param {Send} send */
function listenToFingers(canvas, send) {
  /** @type {Map<number, Point>} */
  const fingers = new Map();
  /** What the first finger has done while it waits for a second. @type {Point[]} */
  let waiting = [];
  let isDrawing = false;
  let timer = 0;
  /** @param {Point} at @param {boolean} pressed */
  const button = (at, pressed) => send({ kind: "button", at, button: 0, pressed, touch: true });
  const startDrawing = () => {
    clearTimeout(timer);
    waiting.forEach((at, index) => {
      send({ kind: "move", at });
      if (index === 0) button(at, true);
    });
    isDrawing ||= waiting.length > 0;
    waiting = [];
  };
  const stopDrawing = (/** @type {Point} */ at) => {
    if (isDrawing) button(at, false);
    isDrawing = false;
  };
  const spread = () => {
    const all = [...fingers.values()];
    const middle = [0, 1].map((axis) => all.reduce((sum, at) => sum + at[axis], 0) / all.length);
    return { middle, width: Math.max(Math.hypot(all[0][0] - middle[0], all[0][1] - middle[1]), 1) };
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (event.pointerType !== "touch") return;
    if (fingers.size === 0) timer = setTimeout(startDrawing, SECOND_FINGER_MS);
    else if (isDrawing) {
      // However late the second finger comes, the first was not meant to draw.
      send({ kind: "abort", at: place(event) });
      stopDrawing([-1, -1]);
    }
    waiting = fingers.size === 0 ? [place(event)] : [];
    fingers.set(event.pointerId, place(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!fingers.has(event.pointerId)) return;
    const before = spread();
    fingers.set(event.pointerId, place(event));
    if (isDrawing) return send({ kind: "move", at: place(event) });
    if (waiting.length > 0) return void waiting.push(place(event));
    if (fingers.size < 2) return;
    const { middle, width } = spread();
    const by = middle.map((value, axis) => value - before.middle[axis]);
    send({ kind: "move", at: middle });
    send({ kind: "wheel", by, notched: false, held: [fingers.size > 2, false, false] });
    if (fingers.size === 2) send({ kind: "zoom", factor: width / before.width });
  });
  const lift = (/** @type {PointerEvent} */ event) => {
    if (!fingers.delete(event.pointerId)) return;
    startDrawing();
    stopDrawing(place(event));
    send({ kind: "leave" });
  };
  canvas.addEventListener("pointerup", lift);
  canvas.addEventListener("pointercancel", lift);
}

/** @param {HTMLTextAreaElement} keyboard @param {Send} send */
function listenToKeys(keyboard, send) {
  keyboard.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    // AltGr shows as Ctrl with Alt.
    const isShortcut = (event.ctrlKey && !event.altKey) || event.metaKey;
    const letter = !isShortcut && [...event.key].length === 1 ? [{ kind: "text", text: event.key }] : [];
    send({ kind: "key", key: event.key, code: event.code, pressed: true }, ...letter);
    // On a layout with other letters, shortcuts go by the key's place.
    const latin = /^[ -~]+$/.test(event.key) ? event.key : event.code.replace(/^Key/, "");
    const isBrowsers = isShortcut ? "cxvrlw+-=0".includes(latin.toLowerCase()) : /^F([2-9]|1\d)$/.test(event.key);
    const isComposed = ["Dead", "Process", "Unidentified"].includes(event.key);
    if (!isBrowsers && !isComposed) event.preventDefault();
  });
  keyboard.addEventListener("keyup", (event) => send({ kind: "key", key: event.key, code: event.code, pressed: false }));
  const takeText = () => {
    if (keyboard.value) send({ kind: "text", text: keyboard.value });
    keyboard.value = "";
  };
  keyboard.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || takeText());
  keyboard.addEventListener("compositionend", takeText);
  // A keyboard on a screen may send these with no key.
  keyboard.addEventListener("beforeinput", (event) => {
    const key = { deleteContentBackward: "Backspace", insertLineBreak: "Enter" }[event.inputType];
    if (key && !event.isComposing) {
      event.preventDefault();
      for (const pressed of [true, false]) send({ kind: "key", key, code: key, pressed });
    }
  });
  for (const kind of ["copy", "cut"]) keyboard.addEventListener(kind, () => send({ kind }));
  keyboard.addEventListener("paste", (event) => {
    event.preventDefault();
    // Files are opened as dropped ones are.
    if (event.clipboardData?.files.length) return;
    send({ kind: "paste", text: event.clipboardData?.getData("text") ?? "" });
  });
}
