// Plotly takes a fifth of a second to style a thousand markers. A crowd of plain round ones is drawn here instead.
// Plotly keeps the points, so it still shows their tips and reports clicks.
const CROWD = 300;
const SVG = "http://www.w3.org/2000/svg";

// A list of numbers, or undefined. Plotly sends an array of floats as its bytes.
function numbers(given) {
  if (given?.dtype !== "f8") return Array.isArray(given) && given.every(Number.isFinite) ? given : undefined;
  return new Float64Array(Uint8Array.from(atob(given.bdata), (letter) => letter.charCodeAt(0)).buffer);
}

// The colour of each value on a colour axis whose steps are written as #rrggbb.
function shades(values, { colorscale, cmin, cmax }) {
  if (!values || !(cmax > cmin) || !colorscale?.every?.(([, colour]) => /^#\w{6}$/.test(colour))) return undefined;
  const steps = colorscale.map(([at, colour]) => [at, [1, 3, 5].map((first) => parseInt(colour.slice(first, first + 2), 16))]);
  return Array.from(values, (value) => {
    const at = Math.min(Math.max((value - cmin) / (cmax - cmin), 0), 1);
    const next = Math.max(steps.findIndex(([start]) => start >= at), 1);
    const [[low, from], [high, to]] = [steps[next - 1], steps[next]];
    return `rgb(${from.map((part, index) => Math.round(part + ((to[index] - part) * (at - low)) / (high - low)))})`;
  });
}

// Finds a figure's crowds, and tells Plotly to draw only the first marker of each.
function takeCrowds({ data, layout }) {
  return data.flatMap((trace, index) => {
    const { marker } = trace;
    const isPlain = trace.mode === "markers" && (marker?.symbol ?? "circle") === "circle" && Number.isFinite(marker?.size);
    const [x, y] = isPlain ? [numbers(trace.x), numbers(trace.y)] : [];
    if (!(x?.length > CROWD && y) || "opacity" in marker) return [];
    const isOneColour = typeof marker.color === "string";
    const fills = isOneColour ? Array(x.length).fill(marker.color) : shades(numbers(marker.color), layout[marker.coloraxis] ?? {});
    if (!fills) return [];
    Object.assign(trace, { uid: `crowd${index}`, marker: { ...marker, maxdisplayed: 1 } });
    return [{ uid: trace.uid, x, y, fills, marker }];
  });
}

function drawCrowds(plot) {
  const frame = plot.querySelector(".nsewdrag");
  for (const earlier of plot.querySelectorAll(".crowd")) earlier.remove();
  for (const { uid, x, y, fills, marker } of plot.crowds) {
    const trace = plot.querySelector(`.scatterlayer .trace${uid}`);
    if (!trace) continue; // hidden from the legend
    const group = document.createElementNS(SVG, "g");
    const look = { class: "crowd", stroke: marker.line?.color ?? "none", "stroke-width": marker.line?.width ?? 0 };
    for (const [name, value] of Object.entries(look)) group.setAttribute(name, value);
    const [[west, east], [south, north]] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
    const [width, height] = ["width", "height"].map((name) => Number(frame.getAttribute(name)));
    const circles = fills.map((fill, index) => {
      const circle = document.createElementNS(SVG, "circle");
      circle.setAttribute("cx", ((x[index] - west) / (east - west)) * width);
      circle.setAttribute("cy", ((north - y[index]) / (north - south)) * height);
      circle.setAttribute("r", marker.size / 2);
      circle.setAttribute("fill", fill);
      return circle;
    });
    group.append(...circles);
    trace.append(group);
  }
}
