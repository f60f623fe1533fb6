// Paints a frame, and the marks of a change, over a Plotly map without calling Plotly. Every number comes from Python.
const MARKS = { gained: ["#009e73", "m0,-1l1,1.7h-2z"], lost: ["#b2182b", "m0,1l1,-1.7h-2z"] };
const SHADES = 1024;
const BAND_DETAIL = 4; // pixels to a cell's side, for bands with smooth edges

function bytesOf(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes.buffer;
}

function unpacked(text, step) {
  return Float32Array.from(new Int16Array(bytesOf(text)), (steps) => (steps === -32768 ? NaN : steps * step));
}

// The cells at `place`, which counts stops: at 2.5, halfway from the third frame to the fourth.
function blended({ frames, blends }, place) {
  const [low, share] = [Math.floor(place), place % 1];
  if (!share || !blends[low]) return frames[Math.round(place)].cells;
  const [from, to] = [frames[low].cells, frames[low + 1].cells];
  return from.map((value, cell) => value + share * (to[cell] - value));
}

function pixelOf(colour) {
  const parts = colour.startsWith("#") ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)) : colour.match(/\d+/g);
  return new Uint32Array(Uint8Array.from([...parts, 255]).buffer)[0];
}

// A function from a value to the index of its shade on the map's colour axis, and those shades.
function paletteOf(plot) {
  const axis = plot.layout.coloraxis;
  if (plot.palette?.axis !== axis) {
    const colours = shades(Array.from({ length: SHADES }, (_, at) => axis.cmin + ((at + 0.5) / SHADES) * (axis.cmax - axis.cmin)), axis);
    const scale = SHADES / (axis.cmax - axis.cmin);
    const indexOf = (value) => Math.max(Math.min(Math.floor((value - axis.cmin) * scale), SHADES - 1), 0);
    const indexOfShare = (share) => Math.min(Math.floor(share * SHADES), SHADES - 1);
    plot.palette = { axis, colours, pixels: colours.map(pixelOf), indexOf, indexOfShare };
  }
  return plot.palette;
}

function projection(plot) {
  const frame = plot.querySelector(".nsewdrag");
  const [[west, east], [south, north]] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
  const [width, height] = ["width", "height"].map((name) => Number(frame.getAttribute(name)));
  return { x: (lon) => ((lon - west) / (east - west)) * width, y: (lat) => ((north - lat) / (north - south)) * height };
}

// The child of that class, made if need be, and given these attributes.
function part(parent, name, tag, attributes = {}) {
  let node = parent.querySelector(`:scope > .${name}`);
  if (!node) parent.append((node = document.createElementNS(SVG, tag)));
  for (const [key, value] of Object.entries({ class: name, ...attributes })) {
    if (node.getAttribute(key) !== `${value}`) node.setAttribute(key, value); // or the browser would paint it again
  }
  return node;
}

// The sea and the neighbours are drawn over the group that lies `under`, and so cut it to the territory.
function layer(plot, isUnder) {
  const traces = plot.querySelector(".scatterlayer");
  const group = part(traces, isUnder ? "frame-under" : "frame-over", "g", { "pointer-events": "none" });
  const painted = traces.querySelectorAll(':scope > [class*="tracepainted"]');
  const before = isUnder ? (painted[painted.length - 1]?.nextSibling ?? traces.firstChild) : null;
  if (before !== group && (before || group.nextSibling)) traces.insertBefore(group, before);
  return group;
}

function pathOf(plot, lines) {
  const { x, y } = projection(plot);
  return lines.map((line) => "M" + line.map(([lon, lat]) => `${x(lon).toFixed(1)},${y(lat).toFixed(1)}`).join("L")).join("");
}

function paintOnAxis(pixels, raster, cells, shade, indexOf, grey) {
  for (let at = 0; at < pixels.length; at++) {
    const value = cells[raster.cells[at]];
    pixels[at] = Number.isNaN(value) ? grey : shade[indexOf(value)];
  }
}

function paintInBands(pixels, { rows, columns, cells: cellAt }, cells, [edges, colours], grey) {
  const shade = colours.map(pixelOf);
  const between = (at, count) => {
    const place = Math.min(Math.max((at + 0.5) / BAND_DETAIL - 0.5, 0), count - 1);
    return [Math.floor(place), Math.ceil(place), place % 1];
  };
  const across = Array.from({ length: columns * BAND_DETAIL }, (_, at) => between(at, columns));
  const line = new Float32Array(columns);
  for (let y = 0, at = 0; y < rows * BAND_DETAIL; y++) {
    const [above, below, down] = between(y, rows);
    for (let x = 0; x < columns; x++) line[x] = (1 - down) * cells[cellAt[above * columns + x]] + down * cells[cellAt[below * columns + x]];
    for (let x = 0; x < across.length; x++) {
      const place = across[x];
      const value = (1 - place[2]) * line[place[0]] + place[2] * line[place[1]];
      let band = 0;
      while (value > edges[band]) band++;
      pixels[at++] = Number.isNaN(value) ? grey : shade[band];
    }
  }
}

function paintCells(plot, raster, cells, frame, look) {
  const { x, y } = projection(plot);
  const { west, north, step, rows, columns } = raster;
  const box = { x: x(west), y: y(north), width: x(west + columns * step) - x(west), height: y(north - rows * step) - y(north) };
  const under = layer(plot, true);
  const holder = part(under, "frame-cells", "foreignObject", box);
  const canvas = holder.firstChild ?? holder.appendChild(document.createElement("canvas"));
  const detail = frame.bands ? BAND_DETAIL : 1;
  if (canvas.width !== columns * detail || canvas.height !== rows * detail) Object.assign(canvas, { width: columns * detail, height: rows * detail });
  canvas.style.imageRendering = frame.bands ? "auto" : "pixelated";
  const image = new ImageData(canvas.width, canvas.height);
  const [pixels, grey] = [new Uint32Array(image.data.buffer), pixelOf(look.no_service)];
  if (frame.bands) paintInBands(pixels, raster, cells, frame.bands, grey);
  else paintOnAxis(pixels, raster, cells, paletteOf(plot).pixels, paletteOf(plot)[frame.is_share ? "indexOfShare" : "indexOf"], grey);
  canvas.getContext("2d").putImageData(image, 0, 0);
  if (!frame.bands) part(under, "frame-zero", "path", { d: pathOf(plot, frame.zero), fill: "none", stroke: look.ink, "stroke-width": 2 });
}

// The ticks of a colour bar that a frame has widened. Each is a share of its length, and a text.
function paintTicks(plot, ticks) {
  const bar = plot.querySelector(".colorbar .cbfills");
  plot.toggleAttribute("data-own-ticks", Boolean(bar && ticks));
  if (!bar || !ticks) return plot.querySelector(".frame-ticks")?.remove();
  const { x, y, width, height } = bar.getBBox();
  const look = { transform: bar.getAttribute("transform") ?? "", style: plot.querySelector(".cbaxis text")?.getAttribute("style") ?? "" };
  const group = part(bar.parentNode, "frame-ticks", "g", look);
  group.replaceChildren();
  ticks.forEach(([share, text], at) => {
    const place = height > width ? { x: x + width + 3, y: y + (1 - share) * height + 5 } : { x: x + share * width, y: y + height + 15, "text-anchor": "middle" };
    part(group, `tick-${at}`, "text", place).textContent = text;
  });
}

// The contour of a map that has no colours of its own, hatched where the target is missed, and any earlier contour.
function paintLimit(plot, contour, earlier, look) {
  const traces = plot.querySelector(".scatterlayer");
  const group = part(traces, "frame-limit", "g", { "pointer-events": "none", fill: "none" });
  const sites = traces.querySelector(".trace .point")?.closest(".trace") ?? null;
  if (group.nextSibling !== sites) traces.insertBefore(group, sites);
  const tile = part(group, "hatching", "pattern", { id: "missed-hatching", width: 8, height: 8, patternUnits: "userSpaceOnUse" });
  part(tile, "stripe", "path", { d: "M-1 1l2-2M0 8l8-8M7 9l2-2", stroke: look.missed, "stroke-opacity": 0.45, "stroke-width": 1.2 });
  part(group, "missed", "path", { d: pathOf(plot, contour?.missed ?? []), fill: "url(#missed-hatching)", "fill-rule": "evenodd" });
  part(group, "limit-zero", "path", { d: pathOf(plot, contour?.zero ?? []), stroke: look.missed, "stroke-width": 2, "stroke-linejoin": "round" });
  const faint = { stroke: look.ink, "stroke-opacity": 0.55, "stroke-width": 1.3, "stroke-dasharray": "4 3" };
  part(group, "earlier-zero", "path", { d: pathOf(plot, earlier ?? []), ...faint });
}

// Each site's colour in a frame, by its id.
function siteStates(plot, ids, frame, look) {
  const { colours, indexOf } = paletteOf(plot);
  return new Map(
    ids.map((id, at) => {
      const [margin, verdict] = [frame.margins[at], frame.verdicts[at]];
      const fill = Number.isNaN(margin) ? look.no_service : (look.despite_margin[verdict] ?? colours[indexOf(margin)]);
      return [id, { fill, failing: look.failing.includes(verdict) }];
    }),
  );
}

// Plotly's own markers and labels stay as they are, under a style or a copy, so they are back once those go.
function paintMarkers(plot, states, resting, labels) {
  for (const marker of plot.querySelectorAll(".scatterlayer .point")) {
    const state = states.get(marker.__data__?.data?.[0]);
    if (state) marker.style.setProperty("--frame-fill", state.fill);
  }
  // The copies stand outside the traces, where Plotly would take them for its own.
  const copies = part(layer(plot, false), "frame-labels", "g");
  for (const label of plot.querySelectorAll(".scatterlayer .textpoint > text")) {
    const { x, y } = label.parentNode.__data__;
    const at = resting.findIndex(([lon, lat, text]) => lon === x && lat === y && text === label.textContent);
    label.toggleAttribute("data-replaced", at >= 0);
    if (at < 0) continue;
    if (!label.copy?.isConnected) {
      label.copy = copies.appendChild(label.cloneNode());
      label.copy.removeAttribute("data-replaced");
      label.copy.setAttribute("transform", label.parentNode.getAttribute("transform") ?? "");
    }
    if (label.copy.textContent !== labels[at][2]) label.copy.textContent = labels[at][2];
  }
}

function clearFrame(plot) {
  for (const name of ["data-stale-key", "data-stale-sites", "data-own-ticks"]) plot.removeAttribute(name);
  for (const node of plot.querySelectorAll(".frame-under, .frame-labels, .frame-ticks")) node.remove();
  for (const label of plot.querySelectorAll("[data-replaced]")) label.removeAttribute("data-replaced");
  for (const marker of plot.querySelectorAll('.point[style*="--frame-fill"]')) marker.style.removeProperty("--frame-fill");
}

function paintKey(plot, entries, words, hide) {
  let key = plot.querySelector(".change-key");
  if (!entries.length) return key?.remove();
  key ??= plot.appendChild(Object.assign(document.createElement("div"), { className: "change-key" }));
  const [left, top] = ["x", "y"].map((name) => Number(plot.querySelector(".nsewdrag").getAttribute(name)));
  // Just above the map, where it hides no ground, unless the colour bar is there or the map has no margin.
  const isAbove = top > 0 && top < 30;
  Object.assign(key.style, { left: `${left + (isAbove ? 0 : 6)}px`, top: `${top + (isAbove ? -19 : 6)}px` });
  const close = Object.assign(document.createElement("button"), { textContent: "×", title: words.hide, ariaLabel: words.hide, onclick: hide });
  key.replaceChildren(...entries.map(([kind, text]) => Object.assign(document.createElement("span"), { className: kind, textContent: text })), close);
}

// The sites gained and lost, and the key to what has changed. A map that counts its sites marks those itself.
function paintChange(plot, change, states, words, hide) {
  const { x, y } = projection(plot);
  const counted = new Set(plot.counts?.sites.map(({ id }) => id));
  const entries = [];
  states ??= new Map();
  for (const [kind, [colour, triangle]] of Object.entries(MARKS)) {
    const sites = change?.[kind] ?? [];
    for (const [id] of sites) states.set(id, { ...states.get(id), change: kind });
    const alone = sites.filter(([id]) => !counted.has(id));
    // A few stand on their markers' shoulders. A crowd has no markers to hide.
    const [size, shift] = alone.length > 40 ? [4, 0] : [6.5, 8];
    const shape = triangle.replace(/-?[\d.]+/g, (unit) => unit * size);
    const d = alone.map(([, lon, lat]) => `M${(x(lon) - shift).toFixed(1)},${(y(lat) - shift).toFixed(1)}${shape}`).join("");
    part(layer(plot, false), `sites-${kind}`, "path", { d, fill: colour, stroke: "white", "stroke-width": size / 3, "paint-order": "stroke" });
    if (sites.length) entries.push([kind, words[kind].replace("{count}", `${sites.length}`.replace(/\B(?=(\d{3})+$)/g, words.thousands))]);
  }
  if (change?.earlier.length) entries.push(["earlier", words.earlier]);
  if (plot.counts && (states.size || plot.siteStates)) plot.showSiteStates(states.size ? states : null);
  paintKey(plot, entries, words, hide);
}
