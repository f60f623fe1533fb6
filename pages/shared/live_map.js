// Draws a Plotly map that stays in place from one run to the next, so it redraws quickly and keeps its zoom.
function library(address) {
  // All maps share one copy of Plotly.
  window.linkcorePlotly ??= new Promise((done, fail) => {
    const script = Object.assign(document.createElement("script"), { src: address, onerror: fail });
    script.onload = () => done(window.Plotly);
    document.head.append(script);
  });
  return window.linkcorePlotly;
}

const LAID_OUT_FOR_PX = 768; // the height of the screen that the figures' own heights suit
const NARROW_PX = 420;
const LEAST_PX = 200; // a panel is narrower only while the sidebar slides
const LEGEND_ROW_PX = 21;

// The figure as this screen needs it: taller on a tall one, and on a narrow one with its colour bar and legend out of the way.
function fitted(plot) {
  const figure = JSON.parse(plot.shown);
  const { layout } = figure;
  const width = plot.clientWidth;
  if (plot.hatchedKey) { // the hatching itself is drawn by pages/dragging/
    const [name, color] = [plot.hatchedKey, "#b2182b"];
    const fillpattern = { shape: "/", fgcolor: color, bgcolor: "white", size: 5, solidity: 0.2 };
    figure.data.push({ x: [null], y: [null], mode: "lines", name, line: { color, width: 0 }, fill: "toself", fillpattern, legendrank: 1010 });
  }
  const named = figure.data.filter((trace) => trace.name && trace.showlegend !== false && trace.meta !== "image only");
  if (layout.legend.orientation === "h") {
    // Groups flow like words. Single entries would each take the width of the longest, and so more rows.
    Object.assign(layout.legend, { traceorder: "grouped", tracegroupgap: 0 });
    named.forEach((trace, index) => (trace.legendgroup = `${index}`));
  }
  if (width < NARROW_PX && window.innerWidth < 640) {
    const rows = Math.ceil(named.length / 3);
    layout.legend.font = { size: 11 };
    const bar = layout.coloraxis?.colorbar;
    if (bar) {
      Object.assign(bar, { orientation: "h", x: 0.5, xanchor: "center", y: 1, yanchor: "bottom", len: 0.85, lenmode: "fraction" });
      bar.title = { ...bar.title, side: "top" };
    }
    for (const trace of figure.data) if (trace.textfont) trace.textfont.size = 11;
    layout.height = width + 30 + (bar ? 70 : 0) + rows * LEGEND_ROW_PX;
  } else if (!plot.closest(".st-key-briefing_picture")) { // the briefing enlarges its whole stage
    const grown = layout.height + window.innerHeight - LAID_OUT_FOR_PX;
    layout.height = Math.max(layout.height, Math.min(grown, width + 100));
  }
  return figure;
}

// Labels are placed for the usual scale. At a smaller one, those that would collide or be cut wait for a closer zoom.
function thinLabels(plot) {
  const frame = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
  if (!frame) return;
  const kept = [...plot.querySelectorAll(".legend .bg")].map((legend) => legend.getBoundingClientRect());
  // The last trace names the sites, and the first only the countries.
  for (const trace of [...plot.querySelectorAll(".scatterlayer .trace")].reverse()) {
    for (const label of trace.querySelectorAll(".textpoint text")) {
      const box = label.getBoundingClientRect();
      const cut = box.left < frame.left - 2 || box.right > frame.right + 2;
      const collides = kept.some(
        (other) =>
          Math.min(box.right, other.right) > Math.max(box.left, other.left) &&
          Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top) > box.height / 4, // a box is taller than its letters
      );
      label.style.visibility = cut || collides ? "hidden" : "";
      if (!cut && !collides) kept.push(box);
    }
  }
}

// The frames of a slider are shown only over the map that has their stamp: see pages/dragging/.
function tellDrawn(plot) {
  if (plot.drawnFigure === plot.shown) plot.stamp = plot.comingStamp;
  plot.showSiteStates = (states) => showSiteStates(plot, states);
  plot.dispatchEvent(new Event("map-drawn", { bubbles: true }));
}

// Runs after whatever Plotly draws. It tells of one drawing in several ways, and this follows only the first.
function finish(plot) {
  plot.finishing ??= Promise.resolve().then(() => {
    plot.finishing = null;
    thinLabels(plot);
    drawCrowds(plot);
    drawOverlay(plot);
    tellDrawn(plot);
  });
}

// What a what-if changes in a trace of markers. None of it moves the axes, the legend or the colour bar.
function pointsOf({ mode, x, y, text, textposition, hovertext, customdata, marker }) {
  const listed = (given) => (Array.isArray(given) ? given : numbers(given) && [...numbers(given)]);
  if (!mode?.startsWith("markers") || !listed(x) || !listed(y)) return null;
  const lists = Object.entries({ x, y, text, textposition, hovertext, customdata }).filter(([, given]) => listed(given));
  const points = Object.fromEntries(lists.map(([name, given]) => [name, listed(given)]));
  return listed(marker?.color) ? { ...points, marker: { ...marker, color: listed(marker.color) } } : points;
}

// All of a figure but those points, as text.
function outlineOf({ data, layout }) {
  const traces = data.map((trace) => {
    const names = Object.keys(pointsOf(trace) ?? {});
    const emptied = names.map((name) => [name, name === "marker" ? { ...trace.marker, color: [] } : []]);
    return { ...trace, ...Object.fromEntries(emptied) };
  });
  return JSON.stringify([traces, { ...layout, meta: null }]);
}

// Takes a third of the time of drawing the whole figure.
function movePoints(Plotly, plot, { data }) {
  const traces = [...data.keys()].filter((index) => pointsOf(data[index]));
  const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  return Plotly.animate(plot, { data: traces.map((index) => pointsOf(data[index])), traces }, atOnce);
}

// One drawing waits for the last, which could otherwise end after it and leave the older figure.
function draw(Plotly, plot, keepZoom) {
  const next = () => plot.isConnected && drawNow(Plotly, plot, keepZoom);
  plot.drawing = plot.drawing?.then(next, next) ?? drawNow(Plotly, plot, keepZoom);
}

function drawNow(Plotly, plot, keepZoom) {
  const figure = fitted(plot);
  takeOverlay(plot, figure);
  plot.crowds = takeCrowds(figure);
  plot.drawnFigure = plot.shown;
  const screen = `${plot.clientWidth} ${window.innerHeight}`;
  const whole = () => Plotly.react(plot, { ...figure, layout: { ...figure.layout, width: plot.clientWidth }, config: plot.settings });
  const outline = plot.counts && !plot.crowds.length ? screen + outlineOf(figure) : null;
  const hasOnlyNewPoints = keepZoom && outline && outline === plot.outline;
  plot.outline = outline;
  // Plotly's own memory of the zoom loses one of two axes that are locked together.
  if (keepZoom && plot.layout?.uirevision === figure.layout.uirevision) {
    for (const axis of ["xaxis", "yaxis"]) figure.layout[axis].range = [...plot.layout[axis].range];
    // A legend that loses a row and regains it would resize the frame, and Plotly zooms out a little each time.
    const frame = plot.querySelector(".nsewdrag");
    if (plot.zoomed && frame && plot.drawnFor === screen) {
      const below = plot.layout.height - Number(frame.getAttribute("y")) - Number(frame.getAttribute("height"));
      figure.layout.margin = { ...figure.layout.margin, b: below };
    }
  }
  plot.drawnFor = screen;
  plot.style.height = `${figure.layout.height}px`;
  // When a phone is turned, so is the colour bar. Plotly would keep its old ticks, and make room for them.
  if (plot.layout?.coloraxis?.colorbar?.orientation !== figure.layout.coloraxis?.colorbar?.orientation) plot.querySelector(".infolayer .colorbar")?.remove();
  return (hasOnlyNewPoints ? movePoints(Plotly, plot, figure).catch(whole) : whole()).then(() => finish(plot));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const loading = library(data.library);
  if (!data.figure) return; // asked only to fetch the library ahead of time

  let plot = parentElement.querySelector(".live-map");
  if (!plot) {
    plot = Object.assign(document.createElement("div"), { className: "live-map" });
    plot.style.height = `${data.height}px`;
    parentElement.append(plot);
  }
  plot.report = data.clickable ? (point) => setTriggerValue("clicked", point) : null;
  plot.settings = data.config;
  plot.hatchedKey = data.hatched;
  plot.comingStamp = data.stamp;
  if (plot.shown === data.figure) tellDrawn(plot);
  else {
    plot.shown = data.figure;
    loading.then((Plotly) => {
      draw(Plotly, plot, true);
      if (plot.watcher) return;
      plot.on("plotly_click", ({ points: [{ x, y, customdata }] }) => plot.report?.({ x, y, customdata }));
      for (const drawn of ["plotly_afterplot", "plotly_transitioning"]) plot.on(drawn, () => finish(plot));
      plot.on("plotly_relayout", () => { plot.zoomed = true; finish(plot); });
      plot.refit = () => {
        if (plot.clientWidth > LEAST_PX && plot.drawnFor !== `${plot.clientWidth} ${window.innerHeight}`) draw(Plotly, plot, plot.zoomed);
      };
      plot.watcher = new ResizeObserver(() => requestAnimationFrame(plot.refit));
      plot.watcher.observe(plot);
      window.addEventListener("resize", plot.refit);
    });
  }
  return () => {
    // This also runs just before new data is drawn, so wait to see whether the map has really gone.
    setTimeout(() => {
      if (plot.isConnected || !plot.watcher) return;
      plot.watcher.disconnect();
      window.removeEventListener("resize", plot.refit);
      loading.then((Plotly) => Plotly.purge(plot));
    }, 1000);
  };
}
