// The second worker: it makes the part and writes files, while the editor goes on.
import init, { addFile, serve } from "./editor.js";

const fail = (/** @type {unknown} */ cause) => postMessage({ failure: String(cause) });
Object.assign(globalThis, { host: { fail, reportProgress() {} } });

/** @type {Promise<unknown>} */
let ready = Promise.resolve();

/** @param {string} order @param {[string, Uint8Array][]} files */
function work(order, files) {
  for (const [path, bytes] of files) addFile(path, bytes);
  const bytes = serve(order);
  postMessage({ bytes }, { transfer: [bytes.buffer] });
}

onmessage = ({ data }) => {
  if (data.module) ready = init({ module_or_path: data.module });
  else ready.then(() => work(data.order, data.files)).catch(fail);
};
