// The map of the stormy day. It paints what Python worked out: rain on a grid, and a state for each site.
const FINER = 3; // the rain is painted this many times finer than its grid
const HEAVY_RAIN = 2;
const CLOUD = "M5.5 12a3.4 3.4 0 0 1-.4-6.8 4.7 4.7 0 0 1 9-.4 3.6 3.6 0 0 1 .3 7.2z";
const WEATHER_ICONS = [ // dry, rain and heavy rain, each 20 wide
  { body: "M10 6.3a3.7 3.7 0 1 0 .01 0z", strokes: "M10 2v2M10 16v2M2 10h2M16 10h2M4.3 4.3l1.4 1.4M14.3 14.3l1.4 1.4M15.7 4.3l-1.4 1.4M5.7 14.3l-1.4 1.4" },
  { body: CLOUD, strokes: "M8 14.5l-.6 1.8M12.5 14.5l-.6 1.8" },
  { body: CLOUD, strokes: "M6.5 14l-1.5 4.5M10.5 14l-1.5 4.5M14.5 14l-1.5 4.5" },
];

// A stop is a share of the scale, then red, green, blue and opacity.
function rainColours(stops) {
  const colours = new Uint8ClampedArray(256 * 4);
  for (let shade = 0; shade < 256; shade++) {
    const above = Math.max(1, stops.findIndex(([at]) => at >= shade / 255));
    const [low, high] = [stops[above - 1], stops[above]];
    const part = (shade / 255 - low[0]) / (high[0] - low[0]);
    for (let band = 1; band <= 4; band++) {
      colours[shade * 4 + band - 1] = (low[band] + part * (high[band] - low[band])) * (band === 4 ? 255 : 1);
    }
  }
  return new Uint32Array(colours.buffer);
}

// Each row made FINER times as long with a quadratic spline, and the result turned on its side: twice gives both ways.
function stretched(values, width, height, gain) {
  const result = new Float32Array(width * FINER * height);
  for (let fine = 0; fine < width * FINER; fine++) {
    const node = Math.floor(fine / FINER);
    const off = ((fine % FINER) + 0.5) / FINER - 0.5;
    const [left, right] = [Math.max(node - 1, 0), Math.min(node + 1, width - 1)];
    const [a, b, c] = [(gain * (0.5 - off) ** 2) / 2, gain * (0.75 - off ** 2), (gain * (0.5 + off) ** 2) / 2];
    for (let row = 0, start = 0; row < height; row++, start += width) {
      result[fine * height + row] = a * values[start + left] + b * values[start + node] + c * values[start + right];
    }
  }
  return result;
}

// Sizes a canvas to the screen's own pixels, which clears it, and gives a pen that works in CSS pixels.
function sharpPen(canvas, width, height) {
  const ratio = window.devicePixelRatio || 1;
  [canvas.width, canvas.height] = [Math.round(width * ratio), Math.round(height * ratio)];
  const pen = canvas.getContext("2d");
  pen.scale(canvas.width / width, canvas.height / height);
  pen.lineJoin = "round";
  return pen;
}

function outline(pen, path, colour, width) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke(path);
}

// A box is its left, top, width and height.
function overlap([left, top, width, height], [otherLeft, otherTop, otherWidth, otherHeight]) {
  return left < otherLeft + otherWidth && otherLeft < left + width && top < otherTop + otherHeight && otherTop < top + height;
}

class StormMap {
  constructor(panel, day) {
    Object.assign(this, { panel, day, colours: rainColours(day.colours.rain), fineRain: new Map() });
    const layer = (name) => panel.querySelector(`canvas.${name}`);
    Object.assign(this, { ground: layer("ground"), rain: layer("rain"), names: layer("names"), marks: layer("marks") });
    this.dots = [...panel.querySelectorAll("canvas.dots")]; // even steps on one and odd on the other, to fade between
    [this.rain.width, this.rain.height] = [day.grid.columns * FINER, day.grid.rows * FINER];
    this.rainImage = new ImageData(this.rain.width, this.rain.height);
  }

  fit() {
    const { view, grid, lon, lat } = this.day;
    const [width, height] = [this.panel.clientWidth, this.panel.clientHeight];
    const scale = Math.min(width / (view.east - view.west), height / ((view.north - view.south) * view.stretch));
    const x = (lonDeg) => width / 2 + (lonDeg - (view.west + view.east) / 2) * scale;
    const y = (latDeg) => height / 2 - (latDeg - (view.south + view.north) / 2) * scale * view.stretch;
    const unit = Math.min(Math.max(Math.min(width, height) / 470, 0.85), 1.9);
    Object.assign(this, { width, height, x, y, unit, siteX: lon.map(x), siteY: lat.map(y) });
    this.radius = unit * Math.min(5.5, Math.max(0.7, 22 / Math.cbrt(lon.length)));
    this.font = getComputedStyle(this.panel).fontFamily;
    Object.assign(this.rain.style, {
      left: `${x(grid.west)}px`, width: `${x(grid.east) - x(grid.west)}px`,
      top: `${y(grid.north)}px`, height: `${y(grid.south) - y(grid.north)}px`,
    });
    for (const canvas of [...this.dots, this.marks]) Object.assign(canvas, { pen: sharpPen(canvas, width, height), shows: null });
    this.named = null;
    this.paintGround();
  }

  path(lines) {
    const path = new Path2D();
    for (const line of lines) line.forEach(([lon, lat], index) => path[index ? "lineTo" : "moveTo"](this.x(lon), this.y(lat)));
    return path;
  }

  paintGround() {
    const { ground, colours } = this.day;
    const pen = sharpPen(this.ground, this.width, this.height);
    const [abroad, home] = [this.path(ground.abroad), this.path(ground.home)];
    Object.assign(pen, { fillStyle: colours.sea }).fillRect(0, 0, this.width, this.height);
    Object.assign(pen, { fillStyle: colours.land }).fill(abroad);
    outline(pen, abroad, "#d9d9d5", 0.8);
    pen.save();
    Object.assign(pen, { fillStyle: "#fff", shadowColor: "rgba(28,39,51,0.16)", shadowBlur: 6 * devicePixelRatio }).fill(home, "evenodd");
    pen.restore();
    outline(pen, this.path(ground.provinces), "#cfd5db", 0.8 * this.unit);
    outline(pen, home, "#7c8793", 1.1 * this.unit);
  }

  // Where each gateway's tag goes: far enough off to leave its rain in view, and over as few sites as can be.
  placeTags(gateways) {
    const { unit, marks: { pen } } = this;
    pen.font = `600 ${13 * unit}px ${this.font}`;
    const stars = gateways.map(({ lon, lat }) => [this.x(lon) - 9 * unit, this.y(lat) - 9 * unit, 18 * unit, 18 * unit]);
    this.tags = [];
    for (const { label, lon, lat } of gateways) {
      const [width, height] = [pen.measureText(label).width + 38 * unit, 24 * unit];
      const boxes = [[-1, -0.5], [-1, 0.5], [-1, -1.4], [-1, 1.4], [1, -0.5], [1, 0.5], [0, -1], [0, 1]].map(([across, down]) => [
        Math.min(Math.max(this.x(lon) + across * (34 * unit + width / 2) - width / 2, 4), this.width - width - 4),
        Math.min(Math.max(this.y(lat) + down * (34 * unit + height / 2) - height / 2, 4), this.height - height - 4),
        width, height,
      ]);
      const costs = boxes.map((box) =>
        [...stars, ...this.tags].some((other) => overlap(box, other))
          ? Infinity
          : this.siteX.filter((x, site) => overlap(box, [x, this.siteY[site], 0, 0])).length,
      );
      this.tags.push(boxes[costs.indexOf(Math.min(...costs))]);
    }
    return [...stars, ...this.tags];
  }

  // From the largest town down. One whose name would touch something in `taken` is left out.
  paintTowns(taken) {
    const pen = sharpPen(this.names, this.width, this.height);
    const [size, gap] = [12 * this.unit, this.siteX.length > 100 ? 1 : 1.5 * this.radius + 2];
    Object.assign(pen, { font: `600 ${size}px ${this.font}`, textAlign: "center", textBaseline: "middle" });
    Object.assign(pen, { fillStyle: "#3b4754", strokeStyle: "rgba(255,255,255,0.88)", lineWidth: 3.2 * this.unit });
    for (const { name, lon, lat } of this.day.towns) {
      const [width, height] = [pen.measureText(name).width + 4, size + 3];
      const box = [[0, -1], [1, 0], [-1, 0], [0, 1]]
        .map(([across, down]) => [
          this.x(lon) + across * (gap + width / 2) - width / 2, this.y(lat) + down * (gap + height / 2) - height / 2, width, height,
        ])
        .find((box) => box[0] > 0 && box[1] > 0 && box[0] + width < this.width && !taken.some((other) => overlap(box, other)));
      if (!box) continue;
      taken.push(box);
      pen.strokeText(name, box[0] + width / 2, box[1] + height / 2);
      pen.fillText(name, box[0] + width / 2, box[1] + height / 2);
    }
  }

  fineRainAt(step) {
    if (!this.fineRain.has(step)) {
      const { columns, rows, shades } = this.day.grid;
      const coarse = this.day.rain.subarray(step * columns * rows, (step + 1) * columns * rows);
      if (this.fineRain.size > 2) this.fineRain.delete(this.fineRain.keys().next().value);
      this.fineRain.set(step, stretched(stretched(coarse, columns, rows, 255 / shades), rows, columns * FINER, 1));
    }
    return this.fineRain.get(step);
  }

  paintRain(step, next, part) {
    const [before, after, colours] = [this.fineRainAt(step), this.fineRainAt(next), this.colours];
    const pixels = new Uint32Array(this.rainImage.data.buffer);
    for (let at = 0; at < pixels.length; at++) pixels[at] = colours[(before[at] + part * (after[at] - before[at])) | 0];
    this.rain.getContext("2d").putImageData(this.rainImage, 0, 0);
  }

  // A small picture of a site in each state. The worse are also larger, so colour is not the only sign.
  sprites() {
    const ratio = window.devicePixelRatio || 1;
    if (this.spritesFor !== this.radius * ratio) {
      this.spritesFor = this.radius * ratio;
      this.spriteList = this.day.colours.states.map((colour, state) => {
        const radius = this.radius * this.day.sizes[state] * ratio;
        const rim = this.radius < 1.2 ? 0 : Math.min(1.5, 0.3 * this.radius) * ratio;
        const size = Math.ceil(2 * (radius + rim)) + 1;
        const pen = Object.assign(document.createElement("canvas"), { width: size, height: size }).getContext("2d");
        for (const [fillStyle, reach] of [["rgba(255,255,255,0.85)", rim && radius + rim], [colour, radius]]) {
          pen.beginPath();
          pen.arc(size / 2, size / 2, reach, 0, 2 * Math.PI);
          Object.assign(pen, { fillStyle }).fill();
        }
        return pen.getImageData(0, 0, size, size);
      });
    }
    return this.spriteList;
  }

  // Stamping pixels is many times quicker than asking the canvas for thousands of circles.
  paintDots(step, gatewayCount) {
    const canvas = this.dots[step % 2];
    const count = this.siteX.length;
    const start = ((gatewayCount - 1) * this.day.clock.length + step) * count;
    if (canvas.shows === start) return canvas;
    canvas.shows = start;
    const { width, height } = canvas;
    if (this.dotImage?.width !== width || this.dotImage.height !== height) this.dotImage = new ImageData(width, height);
    const [pixels, ratio, states] = [this.dotImage.data.fill(0), width / this.width, this.day.states];
    this.sprites().forEach(({ data, width: size }, state) => {
      for (let site = 0; site < count; site++) {
        if (states[start + site] !== state) continue;
        const left = Math.round(this.siteX[site] * ratio - size / 2);
        const top = Math.round(this.siteY[site] * ratio - size / 2);
        if (left < 0 || top < 0 || left + size > width || top + size > height) continue;
        for (let row = 0, from = 0; row < size; row++) {
          for (let to = ((top + row) * width + left) * 4, end = to + size * 4; to < end; to += 4, from += 4) {
            const over = data[from + 3];
            if (!over) continue;
            const under = (pixels[to + 3] * (255 - over)) / 255;
            for (let band = 0; band < 3; band++) pixels[to + band] = (data[from + band] * over + pixels[to + band] * under) / (over + under);
            pixels[to + 3] = over + under;
          }
        }
      }
    });
    canvas.pen.putImageData(this.dotImage, 0, 0);
    return canvas;
  }

  // A tag with a sun or a rain cloud, tied to its gateway by a line.
  paintTag([left, top, width, height], { label, lon, lat }, level, colour) {
    const { unit, marks: { pen } } = this;
    const [x, y, tie, shape] = [this.x(lon), this.y(lat), new Path2D(), new Path2D()];
    tie.moveTo(x, y);
    tie.lineTo(Math.min(Math.max(x, left + 6), left + width - 6), top + height / 2);
    outline(pen, tie, "rgba(255,255,255,0.7)", 3 * unit);
    outline(pen, tie, colour, 1.3 * unit);
    shape.roundRect(left, top, width, height, height / 2);
    Object.assign(pen, { fillStyle: colour }).fill(shape);
    Object.assign(pen, { fillStyle: "#fff", textBaseline: "middle" }).fillText(label, left + 28 * unit, top + height / 2 + 0.5);
    pen.save();
    pen.translate(left + 7 * unit, top + 3 * unit);
    pen.scale(0.9 * unit, 0.9 * unit);
    pen.lineCap = "round";
    pen.fill(new Path2D(WEATHER_ICONS[level].body));
    outline(pen, new Path2D(WEATHER_ICONS[level].strokes), "#fff", 1.5);
    pen.restore();
  }

  // A gateway is a star, as on every other map. It turns red, and rings spread from it, while heavy rain is on it.
  paintGateways(gateways, step, pulse) {
    const { unit, marks: { pen }, day: { colours } } = this;
    const shows = gateways.map(({ weather }) => (weather[step] === HEAVY_RAIN ? `ring ${pulse}` : weather[step])).join();
    if (this.marks.shows === shows) return;
    this.marks.shows = shows;
    pen.clearRect(0, 0, this.width, this.height);
    for (const [index, gateway] of [...gateways.entries()].reverse()) {
      const [x, y, level] = [this.x(gateway.lon), this.y(gateway.lat), gateway.weather[step]];
      const colour = level === HEAVY_RAIN ? colours.states[2] : colours.ink;
      for (const grown of level === HEAVY_RAIN ? [pulse % 1, (pulse + 0.5) % 1] : []) {
        const ring = new Path2D();
        ring.arc(x, y, (14 + 34 * grown) * unit, 0, 2 * Math.PI);
        pen.globalAlpha = 0.9 * (1 - grown);
        outline(pen, ring, colour, 2 * unit);
      }
      pen.globalAlpha = 1;
      this.paintTag(this.tags[index], gateway, level, colour);
      const star = new Path2D();
      for (let tip = 0; tip < 10; tip++) {
        const reach = (tip % 2 ? 3.3 : 7.5) * unit;
        star.lineTo(x + reach * Math.sin((tip * Math.PI) / 5), y - reach * Math.cos((tip * Math.PI) / 5));
      }
      star.closePath();
      outline(pen, star, "#fff", 2.4 * unit);
      Object.assign(pen, { fillStyle: colour }).fill(star);
    }
  }

  // `position` is in steps, and between two of them the picture is a blend.
  paint(position, gatewayCount, pulse) {
    const step = Math.floor(position);
    const part = position - step;
    const next = part ? step + 1 : step;
    const gateways = this.day.gateways.slice(0, gatewayCount);
    if (this.named !== gatewayCount) this.paintTowns(this.placeTags(gateways));
    this.named = gatewayCount;
    this.paintRain(step, next, part);
    this.dots[(step + 1) % 2].style.opacity = 0;
    this.paintDots(next, gatewayCount).style.opacity = Math.min(1, 2 * part);
    this.paintDots(step, gatewayCount).style.opacity = Math.min(1, 2 - 2 * part);
    this.paintGateways(gateways, Math.round(position), pulse);
  }
}
