// One slider. It tells the page where it is held, through `window.linkcoreDrag`, and tells the server only on release.
const KEYS_END_MS = 700; // key presses closer together than this make one edit
const PATIENCE_MS = 20000; // for the server's answer to a release

// `hold` is the slider in hand, or null. `pending` is the release that the server has not answered yet.
const drag = (window.linkcoreDrag ??= { hold: null, pending: null });

function announce() {
  document.body.toggleAttribute("data-dragging", Boolean(drag.hold ?? drag.pending));
  window.dispatchEvent(new Event("linkcore-drag"));
}

function build(parentElement) {
  const root = Object.assign(document.createElement("div"), { className: "slider" });
  const input = Object.assign(document.createElement("input"), { type: "range", min: 0, step: 1 });
  const [note, reading] = ["small", "output"].map((tag) => document.createElement(tag));
  reading.setAttribute("aria-hidden", "true");
  root.append(input, note, reading);
  parentElement.append(root);

  let [timer, isPressed, isCancelled] = [0, false, false];
  const mine = (state) => (state?.root === root ? state : null);
  const restingValue = () => mine(drag.pending)?.value ?? root.data.value;

  root.show = () => {
    const { stops, label } = root.data;
    const value = mine(drag.hold)?.value ?? restingValue();
    const index = stops.reduce((best, stop, at) => (Math.abs(stop.value - value) < Math.abs(stops[best].value - value) ? at : best), 0);
    Object.assign(input, { max: stops.length - 1, value: index, ariaLabel: label });
    input.ariaValueText = `${stops[index].text} ${stops[index].note}`.trim();
    note.textContent = stops[index].note;
    reading.textContent = stops[index].text;
    reading.hidden = !mine(drag.hold) && !mine(drag.pending);
  };

  root.forget = (...states) => {
    for (const state of states) if (mine(drag[state])) drag[state] = null;
    root.show();
    announce();
  };

  function release() {
    clearTimeout(timer);
    const held = mine(drag.hold);
    if (!held) return;
    if (held.value !== restingValue()) {
      const pending = (drag.pending = { ...held, id: `${Date.now()}${Math.random()}` });
      root.tell("released", { value: pending.value, id: pending.id });
      setTimeout(() => drag.pending === pending && root.forget("pending"), PATIENCE_MS);
    }
    root.forget("hold");
  }

  function cancel(event) {
    if (event.key !== "Escape" || !mine(drag.hold)) return;
    clearTimeout(timer);
    isCancelled = isPressed; // the pointer is still down, and must move nothing more
    root.forget("hold");
  }

  function lift(event) {
    if (!isPressed) return;
    isPressed = false;
    // The browser takes a touch away once it turns into a scroll.
    if (event.type === "pointercancel") root.forget("hold");
    else setTimeout(() => { isCancelled = false; release(); });
  }

  input.addEventListener("pointerdown", () => {
    clearTimeout(timer);
    [isPressed, isCancelled] = [true, false];
  });
  input.addEventListener("keydown", ({ key }) => key === "Enter" && release());
  input.addEventListener("input", () => {
    if (isCancelled) return root.show();
    const { name, stops, stamp } = root.data;
    drag.hold = { root, name, stamp, value: stops[input.valueAsNumber].value };
    root.show();
    announce();
    clearTimeout(timer);
    if (!isPressed) timer = setTimeout(release, KEYS_END_MS);
  });
  // Its frames come first: see following.js.
  for (const type of ["pointerenter", "pointerdown", "keydown", "focus"]) {
    input.addEventListener(type, () => window.dispatchEvent(new CustomEvent("linkcore-reach", { detail: root.data.name })));
  }
  input.addEventListener("blur", () => isPressed || release());

  root.listeners = new AbortController();
  const { signal } = root.listeners;
  window.addEventListener("keydown", cancel, { signal, capture: true });
  for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, lift, { signal, capture: true });
  return root;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".slider") ?? build(parentElement);
  Object.assign(root, { data, tell: setTriggerValue });
  if (drag.hold?.root === root) drag.hold.stamp = data.stamp;
  if (drag.pending?.root === root && drag.pending.id === data.answered) {
    // If the edit was taken, the page keeps its frame until the exact result is drawn.
    drag.replaced = data.stamp === drag.pending.stamp ? null : drag.pending.stamp;
    root.forget("pending");
  }
  root.show();
  return () => {
    // This also runs just before new data comes, so wait to see whether the slider has really gone.
    setTimeout(() => {
      if (root.isConnected) return;
      root.listeners.abort();
      root.forget("hold", "pending");
    }, 50);
  };
}
