// The editor's side of its second worker, which runs long jobs. Ending that worker is how one is cancelled.

/** @param {WebAssembly.Module} module @param {() => void} onReply */
export function makeHelper(module, onReply) {
  /** @type {Worker | undefined} */
  let worker;
  /** @type {[string, Uint8Array][]} */
  let files = [];
  /** @type {{bytes?: Uint8Array, failure?: string} | undefined} */
  let reply;

  function start() {
    const own = new Worker(new URL("jobs.js", import.meta.url), { type: "module" });
    /** @param {typeof reply} data */
    const take = (data) => {
      if (own === worker) reply = data;
      onReply();
    };
    own.onmessage = ({ data }) => take(data);
    own.onerror = (event) => take({ failure: event.message });
    own.postMessage({ module });
    return own;
  }

  return {
    sendFile: (/** @type {string} */ path, /** @type {Uint8Array} */ bytes) => files.push([path, bytes]),
    ask(/** @type {string} */ order) {
      worker ??= start();
      worker.postMessage({ order, files }, { transfer: files.map(([, bytes]) => bytes.buffer) });
      files = [];
    },
    takeReply() {
      const { bytes, failure } = reply ?? {};
      reply = undefined;
      if (failure !== undefined) throw new Error(failure);
      return bytes;
    },
    stop() {
      worker?.terminate();
      worker = undefined;
      reply = undefined;
    },
  };
}
