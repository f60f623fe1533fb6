// Makes the page follow the slider in hand: see slider.js. What has no frame to show is dimmed, by dragging.css.
const POLL_MS = 60;
const PAUSE_MS = 40;
const GLIDE_MS = 35; // the colours close most of the way to a new stop in this time

const drag = (window.linkcoreDrag ??= { hold: null, pending: null });

function opened(stack, { step }) {
  for (const frame of stack.frames) {
    for (const name of ["cells", "margins"]) if (frame[name]) frame[name] = unpacked(frame[name], step);
  }
  if (stack.raster) stack.raster.cells = new Int32Array(bytesOf(stack.raster.cells));
  return stack;
}

class Follower {
  constructor() {
    Object.assign(this, { stacks: {}, ready: [] });
    this.listeners = new AbortController();
    const { signal } = this.listeners;
    window.addEventListener("linkcore-drag", () => this.update(), { signal });
    window.addEventListener("linkcore-reach", ({ detail }) => this.reachFor(detail), { signal });
    window.addEventListener("map-drawn", ({ target }) => target === this.plot && this.update(true), { signal });
  }

  get plot() {
    const plot = document.querySelector(`.st-key-${this.data.map} .live-map`);
    return plot?.querySelector(".scatterlayer") ? plot : null;
  }

  receive(data) {
    const isNew = data.id !== this.data?.id;
    this.data = data;
    if (isNew) {
      Object.assign(this, { stacks: {}, ready: [], reached: null, isHidden: false });
      this.tellReady();
      if (data.address) this.fetchStacks(data);
      this.reachFor(document.querySelector(".slider:has(input:hover, input:focus)")?.data.name);
    }
    this.update(true);
  }

  tellReady() {
    document.body.dataset.framesReady = this.ready.join(" ");
    document.body.dataset.framesBegun = Object.keys(this.stacks).join(" ");
  }

  // The message waits for a pause. Streamlit could otherwise join it to an edit, and then not run the whole page.
  reachFor(name) {
    clearTimeout(this.reaching);
    if (!name || !this.data.address || this.ready.includes(name) || name === this.reached) return;
    this.reaching = setTimeout(() => {
      if (this.listeners.signal.aborted) return;
      if (drag.pending || document.querySelector('[data-test-script-state]:not([data-test-script-state="notRunning"])')) this.reachFor(name);
      else this.tell("reached", (this.reached = name));
    }, PAUSE_MS);
  }

  async fetchStacks({ id, address, look }) {
    const isWanted = () => this.data.id === id && !this.listeners.signal.aborted;
    const fetched = async (name) => (await fetch(`${address}-${name}.json`, { cache: "no-store" })).json();
    try {
      for (let index; isWanted() && !index?.done; await new Promise((wake) => setTimeout(wake, POLL_MS))) {
        index = await fetched("index");
        if (index.id !== id) index = { made: {} }; // that of another run
        // A stack grows outwards from the slider's value.
        for (const [name, made] of Object.entries(index.made)) {
          if (this.stacks[name]?.made === made) continue;
          const stack = await fetched(name);
          if (stack.id !== id || !isWanted()) return;
          this.stacks[name] = { ...opened(stack, look), made };
          if (index.ready.includes(name)) this.ready.push(name);
          this.tellReady();
          if (drag.hold) this.update();
        }
      }
    } catch {
      // The server has gone. Without frames, a slider still edits on release.
    }
  }

  // The stack and the stop to show, if this very page has one for the slider in hand.
  wanted() {
    const { hold, pending } = drag;
    const slider = hold ?? pending;
    const stack = this.stacks[slider?.name];
    const awaitsOtherEdit = pending && pending.name !== slider.name;
    if (!stack || awaitsOtherEdit || slider.stamp !== this.data.stamp || this.plot?.stamp !== this.data.stamp) return null;
    const stop = stack.values.indexOf(slider.value);
    return stop < 0 ? null : { stack, stop };
  }

  update(isRedrawn = false) {
    const { plot, data } = this;
    const isCurrent = plot?.stamp === data.stamp;
    if (isCurrent && drag.replaced !== data.stamp) drag.replaced = null;
    const wanted = this.wanted();
    // From a release until the exact result is drawn, its frame stays.
    const isExactComing = drag.replaced || (drag.pending && (!isCurrent || drag.pending.stamp !== data.stamp));
    const staying = isExactComing && !drag.hold ? this.shown : null;
    const shown = wanted ?? staying;
    document.body.toggleAttribute("data-awaiting", Boolean(staying));
    if (shown?.stack !== this.shown?.stack) this.place = shown?.stop;
    const isSame = shown?.stack === this.shown?.stack && shown?.stop === this.shown?.stop;
    this.shown = shown;
    if (isSame && !isRedrawn) return;
    this.showTexts(shown?.stack.frames[shown.stop]);
    if (plot && isRedrawn) clearFrame(plot); // its copies of the labels are out of place
    if (plot && shown) this.showFrame(plot, shown);
    else if (plot) this.showRest(plot, isCurrent);
  }

  showRest(plot, isCurrent) {
    clearFrame(plot);
    const hide = () => { this.isHidden = true; this.update(true); };
    const changed = isCurrent && !this.isHidden ? this.data.changed : null;
    paintLimit(plot, isCurrent ? this.data.contour : null, changed?.earlier, this.data.look);
    paintChange(plot, changed, null, this.data.words, hide);
  }

  showFrame(plot, { stack, stop }) {
    const [frame, { look, words }] = [stack.frames[stop], this.data];
    const states = frame.margins && siteStates(plot, stack.site_ids, frame, look);
    if (states) paintMarkers(plot, states, stack.resting.labels, frame.labels);
    const hasOtherCounts = frame.key_counts_sites && frame.gained.length + frame.lost.length > 0;
    plot.toggleAttribute("data-stale-key", frame.key_moves_with === stack.name || hasOtherCounts);
    plot.toggleAttribute("data-stale-sites", Boolean(frame.fades_sites));
    if (frame.cells) this.glide(performance.now());
    paintTicks(plot, frame.ticks);
    const earlier = frame.has_moved ? stack.resting.zero : [];
    paintLimit(plot, frame.cells ? null : frame, earlier, look);
    paintChange(plot, { ...frame, earlier }, states, words, null);
  }

  // Only the colours pass through the frames between. Sites, lines and figures are always those of an exact stop.
  glide(now) {
    cancelAnimationFrame(this.gliding);
    const { plot, shown } = this;
    if (!shown || !plot) return;
    const elapsed = Math.min(Math.max(now - (this.glidedAt ?? 0), 16), 32);
    const left = (this.place - shown.stop) * Math.exp(-elapsed / GLIDE_MS);
    [this.place, this.glidedAt] = [shown.stop + (Math.abs(left) < 0.05 ? 0 : left), now];
    paintCells(plot, shown.stack.raster, blended(shown.stack, this.place), shown.stack.frames[shown.stop], this.data.look);
    if (this.place !== shown.stop) this.gliding = requestAnimationFrame((time) => this.glide(time));
  }

  // Streamlit's own text is left in place, and the style shows `data-frame` instead.
  showTexts(frame) {
    const main = document.querySelector('[data-testid="stMain"]');
    const [texts, followers] = [new Map(), new Set()];
    const show = (selector, text, tone) => main?.querySelector(selector) && texts.set(main.querySelector(selector), { text, tone });
    if (frame?.headline) show("h1", frame.headline);
    for (const [name, [text, change, tone]] of Object.entries(frame?.figures ?? {})) {
      show(`.st-key-leading_${name} [data-testid="stMetricValue"], [data-figure="${name}"]`, text);
      show(`[data-change="${name}"]`, change, tone);
    }
    for (const node of document.querySelectorAll("[data-frame]")) {
      if (texts.has(node)) continue;
      for (const name of ["data-frame", "data-frame-tone"]) node.removeAttribute(name);
      node.style.height = "";
    }
    for (const [node, { text, tone }] of texts) {
      if (node.matches("h1")) showHeadline(node, text);
      else Object.assign(node.dataset, { frame: text, frameTone: tone ?? "" });
    }
    for (const node of [...texts.keys(), frame && this.plot]) {
      followers.add(node?.closest('[data-testid="stElementContainer"]'));
    }
    for (const node of document.querySelectorAll("[data-follows]")) if (!followers.has(node)) node.removeAttribute("data-follows");
    for (const node of followers) node?.toggleAttribute("data-follows", true);
  }

  leave() {
    this.listeners.abort();
    if (!document.querySelector(".follower")) {
      Object.assign(this, { shown: null, stacks: {}, ready: [] });
      drag.replaced = null;
      document.body.removeAttribute("data-awaiting");
      this.tellReady();
      this.showTexts(null);
    }
  }
}

// The headline keeps its height, so that the map does not jump under the hand. A longer one is set smaller.
// Measuring lays the page out, so each text is measured only once.
function showHeadline(heading, text) {
  if (heading.dataset.frame === text) return;
  if (!heading.style.height) {
    heading.style.height = `${heading.offsetHeight}px`;
    heading.sizes = new Map();
  }
  heading.dataset.frame = text;
  const resize = (size) => heading.style.setProperty("--frame-size", `${size}em`);
  if (heading.sizes.has(text)) return resize(heading.sizes.get(text));
  for (let size = 1; size > 0.5; size -= 0.1) {
    resize(size);
    heading.sizes.set(text, size);
    if (heading.scrollHeight <= heading.clientHeight) break;
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  let root = parentElement.querySelector(".follower");
  if (!root) {
    root = parentElement.appendChild(Object.assign(document.createElement("div"), { className: "follower" }));
    root.follower = new Follower();
  }
  root.follower.tell = setTriggerValue;
  root.follower.receive(data);
  // This also runs just before new data comes, so wait to see whether the page has really gone.
  return () => setTimeout(() => root.isConnected || root.follower.leave(), 50);
}
