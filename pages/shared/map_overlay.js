// What a map draws over Plotly's picture because it depends on the zoom: counts of sites, names and a scale bar.
// It also brings the search and the zoom buttons. A figure asks for it with linkcore/present/map_overlay.py.
const OVERLAY_KM_A_DEG = 111.195; // on a sphere of 6371 km
const OVERLAY_LEAST_KM_A_PX = 0.015;
const OVERLAY_ONE_PLACE_KM = 0.2;

function overlayShape(parent, tag, attributes, text) {
  const shape = parent.appendChild(document.createElementNS(SVG, tag));
  for (const name in attributes) shape.setAttribute(name, attributes[name]);
  if (text !== undefined) shape.textContent = text;
  return shape;
}

function overlayElement(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function overlayCounted(plot, sentence, count) {
  return sentence.replace("{count}", `${count}`.replace(/\B(?=(\d{3})+$)/g, plot.overlay.words.thousands));
}

// Takes the counted sites and the areas' labels out of a figure, before Plotly draws it.
function takeOverlay(plot, { data, layout }) {
  if (!layout.meta?.overlay) {
    plot.counts = null;
    return;
  }
  const earlier = plot.overlay;
  const { words, colours } = (plot.overlay = JSON.parse(layout.meta.overlay));
  plot.towns = JSON.parse(layout.meta.towns).map(([name, x, y, province, others]) => ({ name, x, y, province, others }));
  const sitesOf = (isCounted) =>
    data.filter((trace) => trace.customdata && (trace.meta === "counted") === isCounted).flatMap((trace) => countSitesOf(trace, layout));
  const named = data.filter((trace) => trace.mode === "markers+text");
  plot.counts = {
    sites: sitesOf(true),
    landmarks: sitesOf(false),
    namedAt: new Set(named.flatMap(({ x, y }) => x.map((lon, index) => `${lon} ${y[index]}`))),
    hasNewChoice: Boolean(earlier) && earlier.chosen !== plot.overlay.chosen,
  };
  data.splice(0, data.length, ...data.filter((trace) => trace.meta !== "image only"));
  for (const trace of data) {
    if (trace.meta !== "counted") continue;
    // One point that is nowhere keeps the trace in the legend, and the colour bar on the map.
    Object.assign(trace, { x: [null], y: [null], hovertext: undefined, customdata: undefined });
    if (trace.marker.coloraxis) trace.marker.color = [0];
  }
  const key = (name, color, line) => data.push({ x: [null], y: [null], mode: "markers", name, legendgroup: name, marker: { size: 12, color, line } });
  if (plot.counts.sites.length > COUNT_FEW_SITES) key(words.crowd, "white", { color: "#5b9dc9", width: 3 });
  // A slider can make any site that is coloured by its margin fail.
  if (layout.coloraxis || plot.counts.sites.some((site) => site.failing && !site.isCross)) key(words.failing, "white", { color: colours.failing, width: 2 });
  layout.hoverdistance = 3; // a hub must not answer for the site beside it
  plot.settings = { ...plot.settings, displayModeBar: false, doubleClick: false };
  plot.showSiteStates = (states) => showSiteStates(plot, states);
}

// The panel inside the axes, and the ways between its pixels and degrees.
function overlayFrame(plot) {
  const panel = plot.querySelector(".nsewdrag");
  const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => Number(panel.getAttribute(name)));
  const [[west, east], [south, north]] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
  const [xPx, yPx] = [width / (east - west), height / (north - south)];
  const [wholeX, wholeY] = plot.overlay.whole;
  const centre = { x: (west + east) / 2, y: (south + north) / 2 };
  return {
    ...{ panel, left, top, width, height, xPx, yPx, centre, south, north },
    zoom: Math.max((wholeX[1] - wholeX[0]) / (east - west), (wholeY[1] - wholeY[0]) / (north - south)),
    kmAPx: (OVERLAY_KM_A_DEG * Math.cos((Math.min(Math.abs(centre.y), 89) * Math.PI) / 180)) / xPx,
    toPx: ({ x, y }) => [(x - west) * xPx, (north - y) * yPx],
    toDeg: (x, y) => [west + x / xPx, north - y / yPx],
    holds: (x, y, inset = 0) => x >= inset && x <= width - inset && y >= inset && y <= height - inset,
  };
}

// Puts a point in the middle, and comes `factor` times closer.
function overlayMove(plot, centre, factor) {
  const frame = overlayFrame(plot);
  const closer = Math.max(Math.min(factor, frame.kmAPx / OVERLAY_LEAST_KM_A_PX), Math.min(0.4 / frame.zoom, 1));
  const range = (middle, span) => [middle - span / closer / 2, middle + span / closer / 2];
  window.Plotly.relayout(plot, { "xaxis.range": range(centre.x, frame.width / frame.xPx), "yaxis.range": range(centre.y, frame.height / frame.yPx) });
}

function overlayChoose(plot, { id, x, y }) {
  plot.report?.({ x, y, customdata: [id] });
}

// The middle of a count's sites, and how many times closer the map can come with all of them in view. 0 if they are at one place.
function overlayOpening({ sites }, frame) {
  const ends = (axis) => sites.reduce(([low, high], site) => [Math.min(low, site[axis]), Math.max(high, site[axis])], [Infinity, -Infinity]);
  const [[west, east], [south, north]] = [ends("x"), ends("y")];
  const [width, height] = [(east - west) * frame.xPx, (north - south) * frame.yPx];
  const isOnePlace = Math.hypot(width, height) * frame.kmAPx < OVERLAY_ONE_PLACE_KM || frame.kmAPx < 1.1 * OVERLAY_LEAST_KM_A_PX;
  const factor = Math.max(Math.min((0.7 * frame.width) / width, (0.7 * frame.height) / height, 10), 2);
  return { centre: { x: (west + east) / 2, y: (south + north) / 2 }, factor: isOnePlace ? 0 : factor };
}

function overlayPutBeside(element, { x, y, radius }, frame) {
  const left = x + radius + 6 + element.offsetWidth < frame.width ? x + radius + 6 : x - radius - 6 - element.offsetWidth;
  const top = Math.min(y - element.offsetHeight / 2, frame.height - element.offsetHeight);
  Object.assign(element.style, { left: `${Math.max(left, 0)}px`, top: `${Math.max(top, 0)}px` });
}

function overlayTip(plot, mark, frame) {
  const { tip } = plot.controls;
  const { words } = plot.overlay;
  plot.classList.toggle("on-site", Boolean(mark));
  tip.replaceChildren();
  if (!mark) return;
  let lines = nameLines(mark.sites[0]);
  if (mark.sites.length > 1) {
    const kinds = ["failing", "apart"].map((kind) => [words[kind], mark.sites.filter((site) => countState(plot, site)[kind]).length]);
    const told = kinds.filter(([, count]) => count).map(([name, count]) => `${name}: ${overlayCounted(plot, "{count}", count)}`);
    lines = [overlayCounted(plot, words.sites, mark.sites.length), ...told, overlayOpening(mark, frame).factor ? words.open : words.list];
  }
  for (const line of lines) overlayElement(tip, "div", { textContent: line });
  overlayPutBeside(tip, mark, frame);
}

function overlayListen(plot) {
  // What is under the pointer, or null if that is not the map itself.
  function under(event) {
    if (!plot.counts?.marks || !event.target.matches?.(".nsewdrag")) return null;
    const frame = overlayFrame(plot);
    const corner = frame.panel.getBoundingClientRect();
    const [x, y] = [event.clientX - corner.left, event.clientY - corner.top];
    const beyond = (mark) => Math.hypot(mark.x - x, mark.y - y) - mark.radius;
    const [mark] = plot.counts.marks.filter((each) => beyond(each) < (event.pointerType === "touch" ? 10 : 3)).sort((a, b) => beyond(a) - beyond(b));
    const [lon, lat] = frame.toDeg(x, y);
    return { frame, mark, point: { x: lon, y: lat } };
  }
  let last = { time: -Infinity };
  function clicked({ frame, mark, point }, time) {
    const [isSecond, wasOnMark] = [time - last.time < 400, Boolean(last.mark)];
    last = { time, mark };
    if (isSecond) return wasOnMark || overlayMove(plot, point, 2); // after the first click, another count may be under the pointer
    if (!mark) return;
    if (mark.sites.length === 1) return setTimeout(() => overlayChoose(plot, mark.sites[0]), 30); // after Plotly reports a hop's end there
    const { centre, factor } = overlayOpening(mark, frame);
    return factor ? overlayMove(plot, centre, factor) : setTimeout(() => searchAtOnePlace(plot, mark), 30);
  }
  plot.addEventListener("pointermove", (event) => {
    const hit = event.buttons ? null : under(event);
    overlayTip(plot, hit?.mark, hit?.frame);
  });
  plot.addEventListener("pointerleave", () => overlayTip(plot));
  plot.addEventListener("pointerdown", (down) => {
    const hit = down.button ? null : under(down);
    if (!hit) return;
    plot.controls.atOnePlace.replaceChildren();
    plot.controls.search.blur();
    const released = (up) => Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 6 && setTimeout(() => clicked(hit, up.timeStamp));
    document.addEventListener("pointerup", released, { once: true });
  });
  // The wheel alone scrolls the page. With Ctrl, which is also how a touchpad reports a pinch, it zooms about the pointer.
  const wheeled = (event) => {
    const hit = event.ctrlKey && under(event);
    if (!hit) return;
    event.preventDefault();
    const { frame, point } = hit;
    const factor = Math.min(Math.exp(-Math.max(Math.min(event.deltaY, 40), -40) / 100), frame.kmAPx / OVERLAY_LEAST_KM_A_PX);
    overlayMove(plot, { x: point.x + (frame.centre.x - point.x) / factor, y: point.y + (frame.centre.y - point.y) / factor }, factor);
  };
  plot.addEventListener("wheel", wheeled, { passive: false });
}

function overlayControls(plot) {
  const panel = overlayElement(plot, "div", { className: "map-controls" });
  const search = searchBox(plot, panel);
  const row = overlayElement(panel, "div", { className: "map-zoom" });
  const button = (d, onclick) => {
    const made = overlayElement(row, "button", { type: "button", onclick });
    overlayShape(overlayShape(made, "svg", { viewBox: "0 0 16 16" }), "path", { d });
    return made;
  };
  const buttons = {
    zoomIn: button("M3 8h10M8 3v10", () => overlayMove(plot, overlayFrame(plot).centre, 2)),
    zoomOut: button("M3 8h10", () => overlayMove(plot, overlayFrame(plot).centre, 0.5)),
    whole: button("M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4", () => {
      window.Plotly.relayout(plot, { "xaxis.range": [...plot.overlay.whole[0]], "yaxis.range": [...plot.overlay.whole[1]] });
    }),
  };
  const scale = overlayElement(panel, "div", { className: "map-scale" });
  const tip = overlayElement(panel, "div", { className: "map-tip" });
  const atOnePlace = overlayElement(panel, "ul", { role: "listbox", className: "map-list at-one-place", tabIndex: -1 });
  atOnePlace.onkeydown = (event) => searchKeys(event, atOnePlace);
  overlayListen(plot);
  return { panel, search, row, buttons, scale, tip, atOnePlace };
}

// A round length, true from west to east across the middle of the view. Where the view is too tall for one scale, it says so.
function overlayScale(plot, frame) {
  const { words } = plot.overlay;
  const mostKm = 110 * frame.kmAPx;
  const km = [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(mostKm))).find((length) => length <= mostKm);
  const across = (lat) => Math.cos((lat * Math.PI) / 180);
  const varies = [frame.south, frame.north].some((lat) => Math.abs(across(lat) / across(frame.centre.y) - 1) > 0.06);
  const where = words[frame.centre.y < 0 ? "south" : "north"].replace("{degrees}", Math.abs(frame.centre.y).toFixed(0));
  const length = km < 1 ? `${Math.round(km * 1000)} m` : overlayCounted(plot, "{count} km", km);
  plot.controls.scale.replaceChildren(varies ? `${length} ${where}` : length);
  overlayElement(plot.controls.scale, "div").style.width = `${km / frame.kmAPx}px`;
}

// Finds a place for every count and name. Colours may change many times before this has to be done again.
function overlayLayOut(plot, frame, namesLayer) {
  const { counts, controls, overlay } = plot;
  Object.assign(controls.panel.style, Object.fromEntries(["left", "top", "width", "height"].map((side) => [side, `${frame[side]}px`])));
  controls.search.placeholder = controls.search.ariaLabel = overlay.words.search;
  for (const [name, button] of Object.entries(controls.buttons)) button.title = button.ariaLabel = overlay.words[name];
  controls.atOnePlace.replaceChildren();
  overlayTip(plot);
  overlayScale(plot, frame);

  const corner = frame.panel.getBoundingClientRect();
  const boxOf = (element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return { left: left - corner.left, right: right - corner.left, top: top - corner.top, bottom: bottom - corner.top };
  };
  const boxes = [controls.search, controls.row, controls.scale].map((control) => ({ ...boxOf(control), isControl: true }));
  for (const label of plot.querySelectorAll(".scatterlayer .textpoint text")) {
    const box = boxOf(label);
    const isCovered = boxes.some((other) => other.isControl && nameOverlap(box, other));
    label.classList.toggle("under-control", isCovered);
    if (!isCovered && label.style.visibility !== "hidden") boxes.push({ ...box, text: label.textContent });
  }
  // Hubs, minihubs, the second gateway, and the ring around the chosen site.
  const landmarks = plot.data.filter((trace) => trace.mode === "markers").flatMap(({ x, y, marker }) => {
    const [lons, lats] = [numbers(x) ?? [], numbers(y)];
    return Array.from(lons, (lon, index) => {
      const [atX, atY] = frame.toPx({ x: lon, y: lats[index] });
      return { x: atX, y: atY, radius: marker.size / 2 };
    });
  });
  const chosen = counts.sites.filter((site) => site.id === overlay.chosen);
  const scale = frame.xPx.toPrecision(4);
  if (counts.groupedAt !== scale) {
    const others = counts.sites.filter((site) => site.id !== overlay.chosen);
    const alone = chosen.map((site) => ({ x: site.x, y: site.y, sites: [site], isChosen: true }));
    counts.groups = [...alone, ...countGroups(others, Number(scale), Number(frame.yPx.toPrecision(4)))];
    counts.groupedAt = scale;
  }
  counts.marks = countMarks(counts.groups, frame, landmarks, boxes);
  const covered = ({ x, y, radius, sites }) => nameBox(x, y, ...Array(2).fill(2 * radius + (sites?.length > 1 ? 8 : 2)));
  nameDraw(plot, namesLayer, frame, [...boxes, ...[...landmarks, ...counts.marks].map(covered)]);
}

function drawOverlay(plot) {
  const ground = plot.querySelector(".cartesianlayer .scatterlayer")?.parentNode; // it moves and is clipped with the map
  if (plot.controls) plot.controls.panel.hidden = !plot.counts;
  if (!plot.counts || !ground) {
    for (const layer of plot.querySelectorAll(".map-names, .map-sites")) layer.remove();
    return;
  }
  const { counts } = plot;
  const frame = overlayFrame(plot);
  plot.controls ??= overlayControls(plot);
  if (counts.hasNewChoice) {
    counts.hasNewChoice = false;
    const chosen = [...counts.landmarks, ...counts.sites].find((site) => site.id === plot.overlay.chosen);
    if (chosen && frame.zoom > 1.05 && !frame.holds(...frame.toPx(chosen))) overlayMove(plot, chosen, 1);
  }
  const view = `${plot.layout.xaxis.range} ${plot.layout.yaxis.range} ${frame.left} ${frame.top} ${frame.width} ${frame.height}`;
  const isStale = counts.laidOutFor !== view || !ground.querySelector(".map-names");
  const [names, sites] = ["map-names", "map-sites"].map((name) => ground.querySelector(`.${name}`) ?? overlayShape(ground, "g", { class: name }));
  names.style.fontFamily = sites.style.fontFamily = plot.layout.font.family;
  if (isStale) overlayLayOut(plot, overlayFrame(plot), names);
  counts.laidOutFor = view;
  countDraw(plot, sites);
}

// `states` maps a site's id to { fill, failing, change }. Null goes back to what the figure says.
function showSiteStates(plot, states) {
  plot.siteStates = states;
  drawOverlay(plot);
}
