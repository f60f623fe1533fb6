// Plays the stormy day: the controls, the counts and the line under the map. storm_map.js comes before this file.
const CALM_STEPS_A_SECOND = 2; // the most with reduced motion, when one picture replaces another with no blending
const ICONS = { play: "M8 5v14l11-7z", pause: "M6 5h4v14H6zM14 5h4v14h-4z" };
const FRAME = `
  <div class="map" role="img">
    <canvas class="ground"></canvas><canvas class="rain"></canvas><canvas class="dots"></canvas><canvas class="dots"></canvas>
    <canvas class="marks"></canvas><canvas class="names"></canvas>
    <span class="simulated" data-word="simulated"></span>
    <span class="key"><span data-word="light"></span><i></i><span data-word="heavy"></span></span>
    <button class="enlarge" type="button"><svg viewBox="0 0 24 24"><path d="M4 4h6v2H6v4H4zm10 0h6v6h-2V6h-4zM4 14h2v4h4v2H4zm14 0h2v6h-6v-2h4z"/></svg></button>
  </div>
  <div class="side">
    <div class="now"><div class="clock"></div><p class="cause"></p></div>
    <div class="counts">
      ${["fine", "slow", "cut_off"].map((name) => `<div class="count"><b></b><span><i></i><span data-word="${name}"></span></span></div>`).join("")}
    </div>
    <div class="gateways">
      <div class="gateway"><span class="name"></span><span class="weather"></span></div>
      <label class="gateway second"><input type="checkbox" role="switch"><span class="name"></span><span class="weather"></span></label>
    </div>
    <p class="total"></p>
  </div>
  <div class="transport">
    <button class="play" type="button"><svg viewBox="0 0 24 24"><path/></svg></button>
    <div class="line"><canvas></canvas><div class="cursor"></div><input type="range" min="0" step="1"></div>
  </div>`;

async function unpacked(text) {
  const packed = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

class StormPlayer {
  // `place` is where the user is in the day. It outlives the element, which Streamlit may build again on any run.
  constructor(root, place) {
    root.innerHTML = FRAME;
    Object.assign(this, { root, place, calm: matchMedia("(prefers-reduced-motion: reduce)") });
    [this.slider, this.switch] = [this.part("input[type=range]"), this.part("input[role=switch]")];
    this.part(".play").onclick = () => this.setPlaying(!place.playing);
    this.part(".map").onclick = ({ target }) => target.closest(".enlarge") || this.setPlaying(!place.playing);
    this.part(".enlarge").onclick = () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen());
    this.part(".enlarge").hidden = !document.fullscreenEnabled;
    this.slider.oninput = () => {
      Object.assign(place, { position: this.slider.valueAsNumber, touched: true });
      this.setPlaying(false);
    };
    this.switch.onchange = () => {
      place.gatewayCount = this.switch.checked ? 2 : 1;
      this.paintLine();
      this.show();
    };
    this.slider.onkeydown = (event) => {
      if (event.key === " ") {
        event.preventDefault();
        this.setPlaying(!place.playing);
      }
    };
    this.watcher = new ResizeObserver(() => this.fit());
    this.watcher.observe(this.part(".map"));
    document.fonts.ready.then(() => this.fit());
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  async load(data) {
    if (this.wanted === data.id) return;
    this.wanted = data.id;
    const [rain, states, lon, lat] = await Promise.all([data.rain, data.states, data.lon, data.lat].map(unpacked));
    if (this.wanted !== data.id) return;
    const arrays = { rain: new Uint8Array(rain), states: new Uint8Array(states), lon: new Float32Array(lon), lat: new Float32Array(lat) };
    const [day, { place, root }] = [(this.day = { ...data, ...arrays }), this];
    if (!place.touched) place.position = day.worst;
    if (place.planned !== day.planned) place.gatewayCount = place.planned = day.planned;
    place.gatewayCount = Math.min(place.gatewayCount, day.runs.length);
    this.map = new StormMap(this.part(".map"), day);
    this.slider.max = day.clock.length - 1;
    this.switch.checked = place.gatewayCount === 2;
    for (const element of root.querySelectorAll("[data-word]")) write(element, day.words[element.dataset.word]);
    day.colours.states.forEach((colour, state) => root.style.setProperty(`--state-${state}`, colour));
    root.querySelectorAll(".gateway").forEach((row, index) => {
      row.hidden = !day.gateways[index];
      write(row.querySelector(".name"), day.gateways[index]?.title ?? "");
    });
    this.part(".gateways").hidden = !day.gateways.length;
    this.part(".enlarge").title = this.part(".enlarge").ariaLabel = day.words.enlarge;
    this.part(".map").ariaLabel = day.words.map;
    this.slider.ariaLabel = day.words.time;
    this.fit();
    this.setPlaying(place.playing);
    root.classList.add("ready");
  }

  fit() {
    if (!this.day || !this.part(".map").clientWidth) return;
    this.map.fit();
    this.paintLine();
    this.show();
  }

  setPlaying(playing) {
    const { place, day } = this;
    if (!day) return;
    const last = day.clock.length - 1;
    // It opens on the worst moment, as a poster, and the first press tells the day from its start.
    if (playing && (!place.touched || place.position >= last)) Object.assign(place, { position: 0, touched: true });
    if (!playing) place.position = Math.round(place.position);
    place.playing = playing;
    this.part(".play path").setAttribute("d", playing ? ICONS.pause : ICONS.play);
    this.part(".play").title = this.part(".play").ariaLabel = playing ? day.words.pause : day.words.play;
    cancelAnimationFrame(this.request);
    let before = null;
    const tick = (time) => {
      if (!this.root.isConnected) return;
      const seconds = Math.min((time - (before ?? time)) / 1000, 0.25); // a hidden tab does not skip ahead
      before = time;
      const pace = Math.min(day.steps_a_second[Math.round(place.position)], this.calm.matches ? CALM_STEPS_A_SECOND : Infinity);
      place.position = Math.min(place.position + seconds * pace, last);
      if (place.position >= last) return this.setPlaying(false);
      this.show();
      this.request = requestAnimationFrame(tick);
    };
    if (playing) this.request = requestAnimationFrame(tick);
    this.show();
  }

  show() {
    const { day, place } = this;
    const [step, run] = [Math.round(place.position), day.runs[place.gatewayCount - 1]];
    const moving = place.playing && !this.calm.matches;
    const position = moving ? place.position : step;
    this.map.paint(position, place.gatewayCount, moving ? performance.now() / 1600 : 0.15);
    this.part(".line").style.setProperty("--at", position / (day.clock.length - 1));
    this.slider.value = step;
    this.slider.ariaValueText = `${day.clock[step]}. ${day.causes[run.cause[step]]}`;
    write(this.part(".clock"), day.clock[step]);
    write(this.part(".cause"), day.causes[run.cause[step]]);
    write(this.part(".total"), run.total);
    this.root.querySelectorAll(".count").forEach((count, state) => {
      write(count.firstChild, this.number(run.counts[state][step]));
      count.classList.toggle("none", !run.counts[state][step]);
    });
    day.gateways.forEach(({ weather }, index) => {
      const badge = this.root.querySelectorAll(".weather")[index];
      const level = index < place.gatewayCount ? weather[step] : "off";
      write(badge, day.words.weather[level] ?? "");
      if (badge.dataset.level !== `${level}`) badge.dataset.level = level;
    });
  }

  number(count) {
    return `${count}`.replace(/\B(?=(\d{3})+$)/g, this.day.thousands);
  }

  // The sites affected through the day. With two gateways, the day with one stays behind it in grey.
  paintLine() {
    const { day, place } = this;
    const { clientWidth: width, clientHeight: height } = this.part(".line");
    const pen = sharpPen(this.part(".line canvas"), width, height);
    const { fontFamily, fontSize } = getComputedStyle(this.part(".line"));
    const [size, steps] = [parseFloat(fontSize), day.clock.length];
    const [top, floor] = [size * 1.5, height - size * 1.5];
    const affected = ({ counts }) => counts[1].map((slow, step) => slow + counts[2][step]);
    const most = Math.max(1, ...affected(day.runs[0]));
    const x = (step) => (width * step) / (steps - 1);
    const area = (counts, fillStyle) => {
      const path = new Path2D();
      path.moveTo(0, floor);
      counts.forEach((count, step) => {
        const y = floor - (count && Math.max(1.5, ((floor - top) * count) / most));
        path.lineTo(x(step - 0.5), y);
        path.lineTo(x(step + 0.5), y);
      });
      path.lineTo(width, floor);
      Object.assign(pen, { fillStyle }).fill(path);
    };
    const label = (text, left, baseline, textAlign) =>
      Object.assign(pen, { font: `${size}px ${fontFamily}`, fillStyle: day.colours.muted, textAlign }).fillText(text, left, baseline);
    for (let step = 0; step < steps; step += steps / (width < 45 * size ? 4 : 8)) {
      Object.assign(pen, { fillStyle: day.colours.rule }).fillRect(x(step), top, 1, floor - top + 4);
      label(day.clock[step], x(step), height - 0.2 * size, step ? "center" : "left");
    }
    Object.assign(pen, { fillStyle: day.colours.rule }).fillRect(0, top, width, 1);
    const run = day.runs[place.gatewayCount - 1];
    if (place.gatewayCount === 2) {
      area(affected(day.runs[0]), "#ccd3db");
      label(day.words.with_one, width, size, "right");
      pen.fillStyle = "#ccd3db";
      pen.fillRect(width - pen.measureText(day.words.with_one).width - 1.2 * size, 0.25 * size, 0.8 * size, 0.8 * size);
    }
    area(affected(run), day.colours.states[1]);
    area(run.counts[2], day.colours.states[2]);
    Object.assign(pen, { fillStyle: day.colours.muted }).fillRect(0, floor, width, 1);
    label(day.words.line, 0, size, "left");
  }
}

export default function ({ data, parentElement }) {
  let root = parentElement.querySelector(".storm");
  if (!root) {
    root = parentElement.appendChild(Object.assign(document.createElement("div"), { className: "storm" }));
    const places = (window.linkcoreStorms ??= {});
    root.player = new StormPlayer(root, (places[data.key] ??= { position: 0, playing: false, touched: false }));
  }
  root.style.setProperty("--storm-spare", `${data.spare}rem`);
  root.player.load(data);
  // This also runs just before new data arrives, so wait to see whether the player has really gone.
  return () => setTimeout(() => root.isConnected || root.player.watcher.disconnect(), 1000);
}
