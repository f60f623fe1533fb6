// Keeps a user's plans in their browser's IndexedDB. linkcore/workspace/storage.py is the other half.
// The server hears back only when it has something to learn, since every report runs the page again.
const RESENT_LETTERS = 250_000; // past this, a report is cheaper than getting the same plans with every edit
const PIECE = "piece "; // starts the key of a piece, among the bodies that list them
const NOT_DOWNLOADED = "linkcore-not-downloaded";
const OPENING_MS = 15_000;
const FIRST_RETRY_MS = 4000;

const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// Runs `work` on the index and the bodies in one transaction, which no other tab can come between.
async function transact(mode, work) {
  const opening = indexedDB.open("linkcore", 1);
  opening.onupgradeneeded = () => ["plans", "bodies"].forEach((name) => opening.result.createObjectStore(name));
  // A store that never answers must not leave the page blank.
  const late = new Promise((_resolve, reject) => setTimeout(reject, OPENING_MS, new Error("IndexedDB does not answer")));
  const database = await Promise.race([result(opening), late]);
  try {
    const transaction = database.transaction(["plans", "bodies"], mode, { durability: "strict" });
    const ended = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const working = work(transaction.objectStore("plans"), transaction.objectStore("bodies"));
    working.catch(() => attempt(() => transaction.abort()));
    return (await Promise.all([working, ended]))[0];
  } finally {
    database.close();
  }
}

// For localStorage and its like, which throw when they are switched off or full.
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const stores = () => attempt(() => [window.sessionStorage, window.localStorage]) ?? [];
const keptTexts = (name) => stores().map((store) => store.getItem(name)).filter(Boolean);

// The sign beside the plan's name follows this, through plans.css.
const show = (state) => (document.documentElement.dataset.plan = state);

const piecesOf = (body) => (Array.isArray(body?.pieces) ? body.pieces.filter((id) => typeof id === "string") : []);

// A browser may erase what it has not promised to keep: when the disk is full, or in Safari after a week with no visit.
async function remind(tab, { ask = false } = {}) {
  if (ask) tab.asked ??= navigator.storage?.persist?.().then(() => remind(tab), () => {}); // Firefox waits for the user
  const isPromised = await navigator.storage?.persisted?.().catch(() => false);
  document.documentElement.dataset.remind = !isPromised && Boolean(attempt(() => localStorage[NOT_DOWNLOADED]));
}

// Gives "stored" once the store holds this revision, "refused" if another tab has changed the plan, or else the
// pieces that the server must send first.
async function write(tab, { body, base, lost, ...record }) {
  const ids = piecesOf(body).filter((id) => !lost.includes(id));
  const outcome = await transact("readwrite", async (plans, bodies) => {
    const stored = await result(plans.get(record.key));
    if (stored && tab.written[record.key] === record.revision) return "stored";
    if (stored && ![base, tab.written[record.key]].includes(stored.revision)) return "refused";
    const present = new Set(await result(bodies.getAllKeys()));
    const absent = ids.filter((id) => !present.has(PIECE + id));
    if (absent.some((id) => !tab.pieces.has(id))) return absent.filter((id) => !tab.pieces.has(id));
    absent.forEach((id) => bodies.put(tab.pieces.get(id), PIECE + id));
    plans.put({ ...record, tab: tab.id }, record.key);
    bodies.put(body, record.key);
    return "written";
  });
  if (outcome !== "written") return outcome;
  ids.forEach((id) => tab.pieces.delete(id));
  tab.written[record.key] = record.revision;
  tab.channel.postMessage(record.key);
  attempt(() => (localStorage[NOT_DOWNLOADED] = "yes"));
  remind(tab, { ask: true });
  return "stored";
}

// What the store holds that the server has not seen, and what it has lost. A piece that is lost goes as empty text.
function differences(tab, data) {
  return transact("readonly", async (plans, bodies) => {
    const stored = await result(plans.getAll());
    const unsent = Object.fromEntries(data.writes.map((own) => [own.key, own.base]));
    const isSeen = ({ key, revision }) => [data.known[key], unsent[key], tab.written[key]].includes(revision);
    const [records, pieces, held] = [[], {}, new Set(data.held)];
    let letters = 0;
    for (const record of stored.filter((record) => !isSeen(record))) {
      const body = (await result(bodies.get(record.key))) ?? {};
      records.push({ ...record, body, is_own: record.tab === tab.id });
      for (const id of piecesOf(body)) {
        if (held.has(id) || id in pieces || letters >= data.most_letters) continue;
        const text = await result(bodies.get(PIECE + id));
        pieces[id] = typeof text === "string" ? text : "";
        letters += pieces[id].length;
      }
    }
    const missing = Object.keys(data.known).filter((key) => !(key in unsent || stored.some((own) => own.key === key)));
    return { records, pieces, missing };
  });
}

// Drops the plans that were deleted long ago, and the pieces that no plan needs. A deleted plan's entry stays, so that
// work carried over from the first release does not come back.
function purge(keptS) {
  return transact("readwrite", async (plans, bodies) => {
    const needed = new Set();
    for (const record of await result(plans.getAll())) {
      if (record.deleted_s && record.deleted_s < Date.now() / 1000 - keptS) bodies.delete(record.key);
      else piecesOf(await result(bodies.get(record.key))).forEach((id) => needed.add(PIECE + id));
    }
    const keys = await result(bodies.getAllKeys());
    keys.filter((key) => key.startsWith(PIECE) && !needed.has(key)).forEach((key) => bodies.delete(key));
  });
}

// Where the user was, and what the first release kept.
function greeting(data) {
  const view = attempt(() => JSON.parse(keptTexts(`linkcore-view ${data.slot}`)[0])) ?? {};
  const earlier = data.earlier.map((slot) => [slot, keptTexts(`linkcore ${slot}`)]).filter(([, texts]) => texts.length);
  return { view, earlier: Object.fromEntries(earlier) };
}

async function step(tab) {
  const { data } = tab;
  clearTimeout(tab.retry);
  if (tab.session !== data.session) {
    Object.assign(tab, { session: data.session, written: {}, isNew: false });
    await purge(data.kept_s).catch(() => {});
  }
  attempt(() => (document.cookie = `${data.cookie}=1; path=/; max-age=31536000; samesite=strict`));
  let [failed, refused] = [false, false];
  const lacking = [];
  for (const record of data.writes) {
    const outcome = await write(tab, record).catch(() => ((failed = true), "stored"));
    refused ||= outcome !== "stored";
    if (Array.isArray(outcome)) lacking.push(...outcome);
  }
  const found = await differences(tab, data).catch(() => ((failed = true), { records: [], pieces: {}, missing: [] }));
  const report = { session: data.session, failed, written: { ...tab.written }, lacking, ...found };
  let due = failed !== data.failed || lacking.length > 0 || found.records.length > 0 || found.missing.length > 0;
  due ||= !failed && data.writes.length > 1 && JSON.stringify(data.writes).length > RESENT_LETTERS;
  if (!data.greeted && !tab.isNew) {
    const { view, earlier } = greeting(data);
    tab.isNew = !(due || data.waiting || view.plan || Object.keys(earlier).length);
    if (!tab.isNew) [due, report.view, report.earlier] = [true, view, earlier];
  }
  if (data.greeted || tab.isNew) {
    const views = [{ ...data.view, passing: data.passing }, data.view]; // for this tab, and for any other
    stores().forEach((store, n) => attempt(() => store.setItem(`linkcore-view ${data.slot}`, JSON.stringify(views[n]))));
  }
  if (tab.data !== data) return; // newer orders are waiting, and will report
  tab.atRisk = (failed || refused) && data.writes.length > 0;
  show(failed ? "unsaved" : refused || found.missing.length ? "saving" : "saved");
  if (due) {
    tab.send("report", report);
    tab.retry = setTimeout(() => queue(tab), (tab.retryMs *= 2) / 2); // a report is lost if its run is cut short
  }
}

function queue(tab) {
  tab.steps = tab.steps.then(() => step(tab)).catch(() => show("unsaved"));
}

function newTab() {
  const id = attempt(() => (sessionStorage["linkcore-tab"] ??= String(Math.random()))) ?? String(Math.random());
  const tab = { id, steps: Promise.resolve(), written: {}, pieces: new Map(), channel: new BroadcastChannel("linkcore") };
  ignoreSecondClicks();
  remind(tab);
  document.addEventListener("click", ({ target }) => {
    if (!target.closest?.('[class*="_download_all"] button')) return;
    attempt(() => localStorage.removeItem(NOT_DOWNLOADED));
    setTimeout(() => remind(tab), 1000); // the button must stay until its download has started
  });
  // A hidden tab catches up when it is next seen, unless what it shows is its own work and has just been replaced.
  tab.channel.onmessage = ({ data: key }) => {
    const isWatched = key === tab.data.view.plan && tab.data.is_own;
    remind(tab);
    if (isWatched || !document.hidden) queue(tab);
  };
  document.addEventListener("visibilitychange", () => document.hidden || queue(tab));
  window.addEventListener("beforeunload", (event) => tab.atRisk && event.preventDefault());
  // After a sleep or a new server, Streamlit reconnects but runs nothing, and would spend the next edit on starting a
  // session. An empty report starts it now. Without this attribute, that one edit is seen to spring back.
  const connection = "data-test-connection-state";
  new MutationObserver(([{ target }]) => {
    if (target.getAttribute(connection) === "CONNECTED") setTimeout(() => tab.send("report", { session: "" }));
  }).observe(document.body, { subtree: true, attributeFilter: [connection] });
  return tab;
}

export default function ({ data, setTriggerValue }) {
  const tab = (window.linkcorePlans ??= newTab());
  Object.assign(tab, { data, send: setTriggerValue, retryMs: FIRST_RETRY_MS });
  Object.entries(data.pieces).forEach(([id, text]) => tab.pieces.set(id, text)); // they are sent only once
  if (data.writes.some((own) => tab.written[own.key] !== own.revision)) {
    tab.atRisk = true;
    show("saving");
  }
  queue(tab);
}
