// Gathers a crowd of sites into counts. A count's ring shows its sites' colours, and a red badge how many of them fail.
const COUNT_REACH_PX = 44;
const COUNT_FEW_SITES = 40; // a network this small gathers only the sites that would cover each other
const COUNT_SLICES = 10;
const COUNT_LEAST_TURN = 0.1; // of a ring, for its failing sites, however few they are
const COUNT_CHANGES = { gained: { colour: "#007a5e", sign: "▲", way: -1 }, lost: { colour: "#b2182b", sign: "▼", way: 1 } };

// The sites of one trace. The items of `customdata` are set in linkcore/present/map_overlay.py.
function countSitesOf(trace, layout) {
  const { marker } = trace;
  const [x, y] = [numbers(trace.x), numbers(trace.y)];
  const levels = typeof marker.color === "string" ? undefined : numbers(marker.color);
  const fills = levels && shades(levels, layout[marker.coloraxis]);
  const isCross = marker.symbol === "x-thin";
  return trace.customdata.map(([id, standing, province], index) => ({
    id,
    province,
    x: x[index],
    y: y[index],
    tip: trace.hovertext[index],
    fill: fills?.[index] ?? (isCross ? marker.line.color : marker.color),
    level: levels?.[index] ?? 0,
    failing: standing === 1,
    apart: standing === 2,
    isCross,
    radius: Math.max(marker.size / 2, 4.5),
  }));
}

// Groups depend on the scale alone, so that they stay as they are while the map is dragged.
function countGroups(sites, xPx, yPx) {
  const reach = sites.length > COUNT_FEW_SITES ? COUNT_REACH_PX : 10;
  const cells = new Map();
  const keyOf = (column, row) => column * 2 ** 24 + row;
  for (const site of sites) {
    const [column, row] = [Math.floor((2 * site.x * xPx) / reach), Math.floor((2 * site.y * yPx) / reach)];
    const key = keyOf(column, row);
    (cells.get(key) ?? cells.set(key, { column, row, sites: [] }).get(key)).sites.push(site);
  }
  const centred = (members) => ({
    sites: members,
    x: members.reduce((sum, site) => sum + site.x, 0) / members.length,
    y: members.reduce((sum, site) => sum + site.y, 0) / members.length,
  });
  const apartPx = (a, b) => Math.hypot((a.x - b.x) * xPx, (a.y - b.y) * yPx);
  for (const cell of cells.values()) Object.assign(cell, centred(cell.sites));
  const groups = [];
  for (const cell of [...cells.values()].sort((a, b) => b.sites.length - a.sites.length || a.x - b.x || a.y - b.y)) {
    if (cell.taken) continue;
    let members = [];
    for (let column = cell.column - 2; column <= cell.column + 2; column++) {
      for (let row = cell.row - 2; row <= cell.row + 2; row++) {
        const near = cells.get(keyOf(column, row));
        if (!near || near.taken || apartPx(near, cell) > reach) continue;
        near.taken = true;
        members = members.concat(near.sites);
      }
    }
    const standClear = members.length <= 6 && members.every((a, index) => members.slice(0, index).every((b) => apartPx(a, b) > 2 * a.radius));
    if (standClear) groups.push(...members.map((site) => centred([site])));
    else groups.push(centred(members.sort((a, b) => a.level - b.level || (a.fill > b.fill) - (a.fill < b.fill))));
  }
  return groups.sort((a, b) => (a.sites.length > 1) - (b.sites.length > 1) || b.sites.length - a.sites.length);
}

// Where each group is drawn: at its centre, or as near to it as it can be without covering anything or being covered.
function countMarks(groups, frame, landmarks, boxes) {
  const [marks, circles] = [[], [...landmarks]];
  for (const group of groups) {
    const isSingle = group.sites.length === 1;
    const radius = isSingle ? group.sites[0].radius : 10.5 + 3.4 * Math.log10(group.sites.length);
    const [homeX, homeY] = frame.toPx(group);
    if (!frame.holds(homeX, homeY, -150)) continue;
    // A count must show whole as soon as one of its sites is in view.
    const isInView = group.sites.some((site) => frame.holds(...frame.toPx(site)));
    const room = isSingle ? radius - 2 : radius + 3;
    const walls = isSingle ? boxes.filter((box) => box.isControl) : boxes;
    const isFree = (x, y) =>
      (!isInView || frame.holds(x, y, isSingle ? 0 : radius + 6)) &&
      circles.every((other) => (other.x - x) ** 2 + (other.y - y) ** 2 >= (other.radius + room) ** 2) &&
      walls.every((box) => x + radius <= box.left || x - radius >= box.right || y + radius <= box.top || y - radius >= box.bottom);
    let [x, y] = [homeX, homeY];
    // A spiral, which tries the nearest places first.
    for (let step = 1; step < 900 && !group.isChosen && !isFree(x, y); step++) {
      [x, y] = [homeX + 3.5 * Math.sqrt(step) * Math.cos(2.4 * step), homeY + 3.5 * Math.sqrt(step) * Math.sin(2.4 * step)];
    }
    marks.push({ ...group, x, y, radius, homeX, homeY });
    circles.push({ x, y, radius: isSingle ? radius : radius + 2 });
  }
  return marks;
}

// A site as it is now: a slider that is held, or the last edit, may have more to say than the figure.
function countState(plot, site) {
  const state = plot.siteStates?.get(site.id);
  return state ? { ...site, fill: state.fill ?? site.fill, failing: state.failing ?? site.failing, change: state.change } : site;
}

// The parent's next shape. It reuses the one that stands there, since a slider redraws the counts in every frame.
function countShape(parent, tag, attributes, text) {
  let shape = parent.children[parent.drawnCount++];
  if (shape?.localName !== tag) shape = parent.insertBefore(document.createElementNS(SVG, tag), shape ?? null);
  for (const name in shape.given) if (!(name in attributes)) shape.removeAttribute(name);
  for (const name in attributes) if (shape.given?.[name] !== attributes[name]) shape.setAttribute(name, attributes[name]);
  if (text !== undefined && shape.textContent !== `${text}`) shape.textContent = text;
  return Object.assign(shape, { given: attributes, drawnCount: 0 });
}

function countDropRest(parent) {
  while (parent.children.length > parent.drawnCount) parent.lastChild.remove();
}

function countSingle(parent, site, radius, colours) {
  if (site.isCross) {
    countShape(parent, "path", { d: "M-4-4L4 4M4-4L-4 4", stroke: "white", "stroke-width": 4.5 });
    countShape(parent, "path", { d: "M-4-4L4 4M4-4L-4 4", stroke: site.fill, "stroke-width": 2 });
  } else {
    const ring = Math.max(radius + 0.8, 6.5);
    if (site.failing) countShape(parent, "circle", { r: ring, fill: "white", stroke: colours.failing, "stroke-width": 2 });
    const line = { stroke: site.apart ? "#8a9097" : colours.ink, "stroke-width": radius > 5 ? 1.2 : 0.8 };
    countShape(parent, "circle", { class: "dot", r: site.failing ? ring - 2.5 : radius, fill: site.fill, ...line });
  }
  const change = COUNT_CHANGES[site.change];
  if (!change) return;
  const d = `M-6 ${change.way * (radius + 3)}h12l-6 ${10 * change.way}Z`;
  countShape(parent, "path", { class: site.change, d, fill: change.colour, stroke: "white" });
}

function countRing(parent, sites, radius, colours) {
  const failing = sites.filter((site) => site.failing).length;
  const good = sites.filter((site) => !site.failing && !site.apart);
  const others = sites.length - failing;
  const failingTurn = failing && Math.max(failing / sites.length, COUNT_LEAST_TURN);
  const perSite = others && (1 - failingTurn) / others;
  const slices = [[colours.failing, failingTurn]];
  const size = Math.ceil(good.length / COUNT_SLICES);
  for (let first = 0; first < good.length; first += size) slices.push([good[first].fill, Math.min(size, good.length - first) * perSite]);
  slices.push([colours.apart, (others - good.length) * perSite]);

  countShape(parent, "circle", { r: radius, fill: others ? "white" : colours.failing, stroke: colours.ink, "stroke-width": 1.2 });
  let start = 0;
  for (const [stroke, turn] of slices.filter((slice) => slice[1] > 0)) {
    const arc = { pathLength: 1, "stroke-dasharray": `0 ${start} ${turn + 0.005} 1`, transform: "rotate(-90)" };
    countShape(parent, "circle", { r: radius - 2.2, fill: "none", stroke, "stroke-width": 4, ...arc });
    start += turn;
  }
  const fontPx = sites.length < 1000 ? 12 : 10.5;
  countShape(parent, "text", { class: "total", fill: others ? colours.ink : "white", "font-size": fontPx }, sites.length);
  if (failing && others) countBadge(parent, "failing", failing, 0.7 * radius, -0.85 * radius, colours.failing, "white");
  for (const [kind, { colour, sign, way }] of Object.entries(COUNT_CHANGES)) {
    const changed = sites.filter((site) => site.change === kind).length;
    if (changed) countBadge(parent, kind, sign + changed, 0.75 * way * radius, 0.95 * radius, "white", colour);
  }
}

function countBadge(parent, kind, text, x, y, fill, ink) {
  const width = Math.max(16, 8 + 6.2 * `${text}`.length);
  countShape(parent, "rect", { x: x - width / 2, y: y - 8, width, height: 16, rx: 8, fill, stroke: ink, "stroke-width": 1.2 });
  countShape(parent, "text", { class: kind, x, y, fill: ink, "font-size": 11 }, text);
}

function countDraw(plot, layer) {
  const { colours } = plot.overlay;
  const drawn = plot.counts.marks.map((mark) => ({ mark, sites: mark.sites.map((site) => countState(plot, site)) }));
  const hasFailing = ({ sites }) => sites.some((site) => site.failing);
  layer.drawnCount = 0;
  for (const { mark, sites } of [...drawn.filter((each) => !hasFailing(each)), ...drawn.filter(hasFailing)]) {
    const group = countShape(layer, "g", { class: sites.length > 1 ? "count" : "single", transform: `translate(${mark.x},${mark.y})` });
    const [backX, backY] = [mark.homeX - mark.x, mark.homeY - mark.y];
    if (Math.hypot(backX, backY) > mark.radius + 2) countShape(group, "path", { class: "leader", d: `M0 0L${backX} ${backY}` });
    if (sites.length > 1) countRing(group, sites, mark.radius, colours);
    else countSingle(group, sites[0], mark.radius, colours);
    countDropRest(group);
  }
  countDropRest(layer);
}
