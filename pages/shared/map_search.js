// A map's search for a site or a place, and the list of the sites that stand at one place.
const SEARCH_MOST = 8;
const SEARCH_KM_A_PX = 0.2;

// As `spelling` does in linkcore/scenario/names.py: Uíge is uige, and Lunda-Sul is lundasul.
function searchSpelling(text) {
  return text.toLowerCase().normalize("NFKD").replace(/[^\p{L}\p{N}]+/gu, "");
}

// Sites and towns, the likeliest first. The words may come in any order, and one may be the province.
function searchMatches(plot, typed) {
  const [whole, words] = [searchSpelling(typed), typed.split(/[\s,]+/).map(searchSpelling).filter(Boolean)];
  if (!whole) return [];
  plot.counts.index ??= [
    ...[...plot.counts.landmarks, ...plot.counts.sites].map((site) => ({ site, name: nameLines(site)[0], province: site.province })),
    ...plot.towns.map((town) => ({ town, name: town.name, province: town.province, others: town.others.split(" ") })),
  ].map((entry) => ({ ...entry, spelled: searchSpelling(entry.name), where: searchSpelling(entry.province) }));
  const ranks = [
    ({ spelled }) => spelled === whole,
    ({ others }) => others?.includes(whole),
    ({ spelled }) => spelled.startsWith(whole),
    ({ spelled }) => words.every((word) => spelled.includes(word)),
    ({ spelled, where }) => words.some((word) => spelled.includes(word)) && words.every((word) => `${spelled} ${where}`.includes(word)),
  ];
  const matches = [...new Set(ranks.flatMap((fits) => plot.counts.index.filter(fits)))];
  // A site stands in for the town of its name.
  const siteNames = new Set(matches.filter((entry) => entry.site).map(({ spelled, where }) => `${spelled} ${where}`));
  return matches.filter(({ site, spelled, where }) => site || !siteNames.has(`${spelled} ${where}`));
}

function searchOption(list, name, detail, isFailing, pick) {
  const option = overlayElement(list, "li", { role: "option", className: isFailing ? "failing" : "", onclick: pick });
  overlayElement(option, "b", { textContent: name });
  overlayElement(option, "span", { textContent: detail });
}

// Up and Down move through a list, Enter takes the marked option, and Escape shuts it.
function searchKeys(event, list) {
  const options = [...list.querySelectorAll("[role=option]")];
  const marked = options.findIndex((option) => option.ariaSelected === "true");
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") list.replaceChildren();
  else if (event.key === "Enter") options[Math.max(marked, 0)]?.click();
  else if (step && options.length) {
    event.preventDefault();
    const next = options.at((Math.max(marked, step < 0 ? 0 : -1) + step) % options.length);
    for (const option of options) option.ariaSelected = `${option === next}`;
    next.scrollIntoView({ block: "nearest" });
  }
}

function searchBox(plot, parent) {
  const box = overlayElement(parent, "div", { className: "map-search" });
  const input = overlayElement(box, "input", { type: "search", autocomplete: "off", spellcheck: false });
  const list = overlayElement(box, "ul", { role: "listbox", className: "map-list", onmousedown: (event) => event.preventDefault() });
  function go({ site, town, name }) {
    input.value = name;
    list.replaceChildren();
    plot.soughtTown = town;
    overlayMove(plot, site ?? town, Math.max(overlayFrame(plot).kmAPx / SEARCH_KM_A_PX, 1));
    if (site) overlayChoose(plot, site);
  }
  input.oninput = () => {
    const { words } = plot.overlay;
    const matches = searchMatches(plot, input.value);
    list.replaceChildren();
    for (const entry of matches.slice(0, SEARCH_MOST)) {
      const detail = [entry.site ? words.site : words.town, entry.province].filter(Boolean).join(" · ");
      searchOption(list, entry.name, detail, entry.site?.failing, () => go(entry));
    }
    if (list.firstChild) list.firstChild.ariaSelected = "true";
    const more = matches.length > SEARCH_MOST ? overlayCounted(plot, words.more, matches.length - SEARCH_MOST) : "";
    const note = input.value.trim() && !matches.length ? words.nothing : more;
    if (note) overlayElement(list, "li", { className: "note", textContent: note });
    if (!input.value && plot.soughtTown) {
      plot.soughtTown = plot.counts.laidOutFor = null;
      drawOverlay(plot);
    }
  };
  input.onfocus = () => input.select();
  input.onkeydown = (event) => searchKeys(event, list);
  input.onblur = () => list.replaceChildren();
  return input;
}

// No zoom parts sites that share a position, so they are listed: the failing ones first.
function searchAtOnePlace(plot, mark) {
  const list = plot.controls.atOnePlace;
  const frame = overlayFrame(plot);
  list.replaceChildren();
  for (const site of [...mark.sites].sort((a, b) => b.failing - a.failing)) {
    const [name, ...details] = nameLines(site);
    searchOption(list, name, details.join(" · "), site.failing, () => {
      list.replaceChildren();
      overlayChoose(plot, site);
    });
  }
  overlayPutBeside(list, mark, frame);
  list.focus({ preventScroll: true });
}
