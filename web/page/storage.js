// Unsaved work in the browser's database. Each open page owns one record, and holds a lock on its name.
// A record's files are stored under the keys [record, path].

const FILES = "files";

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** @type {Promise<IDBDatabase> | undefined} */
let database;

/** @param {IDBTransactionMode} mode */
async function store(mode) {
  if (!database) {
    const request = indexedDB.open("bsurf", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(FILES);
    database = result(request);
  }
  return (await database).transaction(FILES, mode).objectStore(FILES);
}

const allOf = (/** @type {string} */ record) => IDBKeyRange.bound([record], [record, []]);

/** How long other pages have to say that a record is theirs. */
const ANSWER_MS = 300;

/** Where there are no locks, as on plain HTTP, pages ask each other. @param {string} record */
async function lockByAsking(record) {
  const channel = new BroadcastChannel(`bsurf ${record}`);
  const isFree = await new Promise((resolve) => {
    channel.onmessage = ({ data }) => data === "mine" && resolve(false);
    channel.postMessage("whose");
    setTimeout(resolve, ANSWER_MS, true);
  });
  if (isFree) channel.onmessage = () => channel.postMessage("mine");
  else channel.close();
  return isFree;
}

/** Holds the lock until the page goes. @param {string} record */
const lock = (record) =>
  new Promise((resolve) => {
    if (!navigator.locks) return resolve(lockByAsking(record));
    navigator.locks.request(record, { ifAvailable: true }, (granted) => {
      resolve(Boolean(granted));
      return granted ? new Promise(() => {}) : null;
    });
  });

/** This tab's record from before a reload, or else the newest that no page owns, or else a new one. */
export async function claim() {
  const fresh = `${Date.now()}-${Math.random()}`;
  try {
    const keys = /** @type {string[][]} */ (await result((await store("readonly")).getAllKeys()));
    const kept = [...new Set(keys.map(([record]) => record))].reverse();
    const own = sessionStorage.getItem("bsurf");
    for (const record of [...kept.filter((other) => other === own), ...kept, fresh]) {
      if (await lock(record)) {
        sessionStorage.setItem("bsurf", record);
        return record;
      }
    }
  } catch {
    // The first attempt to keep work will say that storage is closed.
  }
  return fresh;
}

/** @param {string} record @returns {Promise<[string, Uint8Array][]>} */
export async function read(record) {
  const files = await store("readonly");
  const [keys, contents] = await Promise.all([result(files.getAllKeys(allOf(record))), result(files.getAll(allOf(record)))]);
  return keys.map((key, index) => [/** @type {string[]} */ (key)[1], contents[index]]);
}

/**
 * In one transaction, stores the files that changed and drops those that are not among `paths`.
 * @param {string} record @param {string[]} paths @param {Map<string, Uint8Array>} changed
 */
export async function write(record, paths, changed) {
  const files = await store("readwrite");
  for (const key of await result(files.getAllKeys(allOf(record)))) {
    if (!paths.includes(/** @type {string[]} */ (key)[1])) files.delete(key);
  }
  for (const [path, bytes] of changed) files.put(bytes, [record, path]);
  await new Promise((resolve, reject) => {
    files.transaction.oncomplete = resolve;
    files.transaction.onabort = () => reject(files.transaction.error);
  });
}

export const forget = (/** @type {string} */ record) => write(record, [], new Map());
