// The names on a map that depend on its zoom: zones and spots, towns, and single sites. None covers anything else.
const NAME_TOWNS_FROM_ZOOM = 1.3;
const NAME_SITES_FROM_ZOOM = 3;
const NAME_PX2_A_TOWN = 11000;
const NAME_LINE_PX = 14;
const namePen = document.createElement("canvas").getContext("2d");

// The lines of a site's tip, which the server has escaped for Plotly. The first is its name.
function nameLines(site) {
  const letters = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#123;": "{", "&#36;": "$" };
  return site.tip.split("<br>").map((line) => line.replace(/<\/?b>/g, "").replace(/&[#\w]+;/g, (entity) => letters[entity] ?? entity));
}

function nameBox(x, y, width, height) {
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

function nameOverlap(box, other) {
  return box.right > other.left && box.left < other.right && box.bottom > other.top && box.top < other.bottom;
}

function nameDraw(plot, layer, frame, taken) {
  const { areas, chosen } = plot.overlay;
  const widthOf = (text, weight = 400) => {
    namePen.font = `${weight} 12px ${plot.layout.font.family}`;
    return namePen.measureText(text).width;
  };
  const isFree = (box) =>
    frame.holds(box.left, box.top, 2) &&
    frame.holds(box.right, box.bottom, 2) &&
    !taken.some((other) => nameOverlap(box, other));

  // Writes a name on the first free side of a point, and tells whether there was one.
  function beside(kind, fullName, x, y, gaps) {
    const text = fullName.length > 30 ? `${fullName.slice(0, 29).trimEnd()}…` : fullName;
    const width = widthOf(text, kind === "chosen" ? 600 : 400) + 4;
    for (const gap of gaps) {
      for (const [across, down] of [[1, 0], [-1, 0], [0, -1], [0, 1], [0.8, -0.8], [0.8, 0.8], [-0.8, -0.8], [-0.8, 0.8]]) {
        const [atX, atY] = [x + across * gap + (Math.sign(across) * width) / 2, y + down * gap + (Math.sign(down) * NAME_LINE_PX) / 2];
        const box = nameBox(atX, atY, width, NAME_LINE_PX);
        if (!isFree(box)) continue;
        taken.push({ ...box, text });
        return overlayShape(layer, "text", { class: kind, x: atX, y: atY }, text);
      }
    }
    return null;
  }

  function nameArea({ lines, path, at }) {
    const shape = new Path2D(path);
    const isInside = (x, y) => namePen.isPointInPath(shape, ...frame.toDeg(x, y), "evenodd");
    const [width, height] = [Math.max(...lines.map((line, index) => widthOf(line, index ? 400 : 700))) + 12, lines.length * NAME_LINE_PX + 6];
    let [bestX, bestY] = at ? frame.toPx({ x: at[0], y: at[1] }) : [NaN, NaN];
    if (!frame.holds(bestX, bestY)) [bestX, bestY] = [frame.width / 4, frame.height / 5];
    const places = [];
    for (let x = bestX % 14; x < frame.width; x += 14) {
      for (let y = bestY % 14; y < frame.height; y += 14) if (isInside(x, y)) places.push([x, y]);
    }
    places.sort((a, b) => Math.hypot(a[0] - bestX, a[1] - bestY) - Math.hypot(b[0] - bestX, b[1] - bestY));
    // Wholly inside its area if it can be, and else with its middle inside.
    for (const share of [0.55, 0.2]) {
      const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([across, down]) => [across * share * width, down * share * height]);
      const place = places.find(([x, y]) => corners.every(([dx, dy]) => isInside(x + dx, y + dy)) && isFree(nameBox(x, y, width + 4, height + 4)));
      if (!place) continue;
      const group = overlayShape(layer, "g", { class: "area", transform: `translate(${place})`, fill: plot.overlay.colours.area });
      overlayShape(group, "rect", { x: -width / 2, y: -height / 2, width, height, rx: 4 });
      lines.forEach((line, index) => overlayShape(group, "text", { y: (index - (lines.length - 1) / 2) * NAME_LINE_PX }, line));
      taken.push(nameBox(...place, width, height));
      return true;
    }
    return !places.length;
  }

  layer.replaceChildren();
  const unnamed = plot.counts.marks.filter(
    ({ sites, x, y }) => sites.length === 1 && frame.holds(x, y) && !plot.counts.namedAt.has(`${sites[0].x} ${sites[0].y}`),
  );
  for (const { sites, x, y } of unnamed) if (sites[0].id === chosen) beside("chosen", nameLines(sites[0])[0], x, y, [12, 16]);
  const sought = plot.soughtTown;
  if (sought && frame.holds(...frame.toPx(sought))) {
    const [x, y] = frame.toPx(sought);
    overlayShape(layer, "path", { class: "pin", d: `M${x} ${y}l-6-11a7 7 0 1 1 12 0Z` });
    taken.push(nameBox(x, y - 11, 14, 22));
    beside("chosen", sought.name, x, y - 8, [10, 18, 30, 44]);
  }
  // Where a whole label has no room, as on a phone, the name alone may have.
  for (const area of areas.filter((each) => !nameArea(each))) nameArea({ ...area, lines: area.lines.slice(0, 1) });

  let room = frame.zoom < NAME_TOWNS_FROM_ZOOM ? 0 : ((frame.width * frame.height) / NAME_PX2_A_TOWN) * Math.min(frame.zoom / 4, 1);
  for (const town of plot.towns) {
    if (room <= 0) break;
    const [x, y] = frame.toPx(town);
    if (!frame.holds(x, y) || town.name === sought?.name) continue;
    const isNamed = taken.some((box) => box.text?.startsWith(town.name) && Math.abs(box.top - y) < 60);
    // A name may stand further off only to clear a count that covers its town.
    const gaps = isFree(nameBox(x, y, 4, 4)) ? [4] : [4, 9, 15, 22];
    if (isNamed || !beside("town", town.name, x, y, gaps)) continue;
    overlayShape(layer, "rect", { class: "town-dot", x: x - 2, y: y - 2, width: 4, height: 4 });
    taken.push(nameBox(x, y, 6, 6));
    room--;
  }
  if (frame.zoom < NAME_SITES_FROM_ZOOM || unnamed.length > 30) return;
  for (const { sites, x, y, radius } of unnamed) if (sites[0].id !== chosen) beside("site", nameLines(sites[0])[0], x, y, [radius + 3]);
}
