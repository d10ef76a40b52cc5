// The controls, and what they redraw. Bokeh's tools call page.hover and page.tap.

const ALL_YEARS = "all";
const MOST_DOUBTS = 500;
const page = { plots: {}, shown: {}, chosen: null, view: null };

function currentView() {
  const [year, species] = [byId("year").value, Number(byId("species").value)];
  const inYear = (row) => year === ALL_YEARS || String(row.year) === year;
  const view = { year, species, tows: tows.filter(inYear) };
  for (const name of ["catches", "totals", "heaviest", "samples", "specimens"]) {
    view[name] = ofSpecies[name](species).filter(inYear);
  }
  const warnings = (tow) =>
    ofHaul.notices(tow.haul).filter((n) => n.kind === "warning" && (n.species ?? species) === species);
  view.doubts = [
    ...view.tows.flatMap((tow) =>
      [...towDoubts(tow), ...warnings(tow).map(noticeText)].map((text) => ({ ...tow, text })),
    ),
    ...[...view.samples, ...view.specimens].filter((r) => r.doubt).map((r) => ({ ...r, text: rowDoubt(r) })),
  ];
  return view;
}

const model = (plot, name) => page.plots[plot].get_model_by_name(name);

function fill(plot, source, rows, names) {
  const target = model(plot, source);
  if (!rows.length && !target.get_length()) return; // any change paints the whole plot again
  target.data = Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));
}

function drawPlot(name) {
  const { points, caption, lacking, guides } = POINTS[name](page.view);
  const shown = points.filter((p) => p.x != null && p.y != null).sort((a, b) => a.doubtful - b.doubtful);
  const missing = points.length - shown.length;
  const undrawn = missing ? ` Not drawn, for want of ${lacking}: ${missing.toLocaleString("en")}.` : "";
  const hasGround = name === "map" && (data.strata.length > 0 || stations.length > 0);
  page.shown[name] = shown;
  byId(name).hidden = !shown.length && !hasGround;
  byId(`${name}-caption`).textContent = (shown.length ? caption : "Nothing to show.") + undrawn;
  fill(name, "points", shown, ["x", "y", "size", "marker", "colour"]);
  if (guides) {
    const lines = guides().map((line) => ({ xs: line.map((p) => p[0]), ys: line.map((p) => p[1]) }));
    fill(name, "guide", lines, ["xs", "ys"]);
  }
  if (name !== "map") model(name, "plot").reset.emit(); // the map keeps its zoom
}

function haulButton(haul) {
  if (haul == null) return "–";
  return Object.assign(element("button", haulName(haul)), { onclick: () => choose(haul) });
}

function summary({ tows, totals, doubts, year }) {
  const left = tows.filter((tow) => !tow.valid).length;
  const hauls = counted(tows.length, "haul") + (left ? ` (${whole(left)} not counted)` : "");
  const parts = [hauls, counted(doubts.length, "doubt")];
  if (year !== ALL_YEARS && totals.length) {
    const [{ biomass_t, cv, status }] = totals;
    const remark = status === "complete" ? "" : ` (status: ${status.replaceAll("_", " ")})`;
    parts.push(`biomass ${amount(biomass_t)} t, CV ${percent(cv)}${remark}`);
  }
  return `${parts.join("; ")}.`;
}

function heaviestTable({ heaviest, totals }) {
  if (!estimated) return [note("There are no shares or totals while the survey's input is refused.")];
  if (!heaviest.length) return [note("No weighed catch counts.")];
  const totalOf = grouped(totals, (total) => total.year);
  const rows = [...heaviest].sort((a, b) => b.share - a.share).slice(0, 10);
  const cells = (row) => [
    haulButton(row.haul),
    String(row.year),
    tows[row.haul].stratum,
    percent(row.share),
    amount(totalOf(row.year)[0].biomass_t),
    amount(row.biomass_without_t) + (row.leaves_gap ? " *" : ""),
    percent(totalOf(row.year)[0].cv),
    percent(row.cv_without),
  ];
  const headers = ["Haul", "Year", "Stratum", "Share", "Total (t)", "without it", "CV", "without it"];
  const gap = rows.some((row) => row.leaves_gap) ? " * Its stratum is then missing from the total." : "";
  const method = "Each year is estimated again without the haul; the others keep their swept areas.";
  return [table(headers, rows.map(cells)), note(`${method} A large catch is not in itself a slip.${gap}`)];
}

function doubtTable({ doubts }) {
  if (!doubts.length) return [note("Nothing is marked for this year and species.")];
  const rows = doubts.slice(0, MOST_DOUBTS).map((d) => [haulButton(d.haul), String(d.year ?? "–"), d.text]);
  const more = doubts.length - rows.length;
  return [table(["Haul", "Year", "Why"], rows), ...(more ? [note(`And ${counted(more, "other")}.`)] : [])];
}

function showRecord(haul, ...above) {
  const hint = note("Point at a haul to see its record, and click to keep it here.");
  const record = haul == null ? (above.length ? [] : [hint]) : haulRecord(haul, page.view.species);
  byId("record").replaceChildren(...above, ...record);
}

function choose(haul) {
  page.chosen = haul;
  for (const name of Object.keys(POINTS)) {
    const points = haul == null ? [] : page.shown[name].filter((p) => p.row.haul === haul);
    fill(name, "chosen", points.map((p) => ({ ...p, size: p.size + 6 })), ["x", "y", "size"]);
  }
  showRecord(haul);
}

function drawStations() {
  page.stations = byId("plan").checked ? stations : [];
  fill("map", "stations", page.stations, ["x", "y"]);
}

function draw() {
  page.view = currentView();
  Object.keys(POINTS).forEach(drawPlot);
  byId("summary").textContent = summary(page.view);
  byId("heaviest").replaceChildren(...heaviestTable(page.view));
  byId("doubts").replaceChildren(...doubtTable(page.view));
  choose(page.view.tows.includes(tows[page.chosen]) ? page.chosen : null);
}

// The last point drawn lies on top.
const topmost = (name, indices) => page.shown[name][indices.reduce((a, b) => Math.max(a, b), -1)]?.row;

function pointedAt(name, row) {
  if (name === "specimens") {
    return [element("p", `A specimen of ${row.year}: ${row.sex}, ${asRead(row.length_mm)} mm, ${asRead(row.weight_g)} g.`)];
  }
  if (name !== "samples") return [];
  const raised = row.raised_kg == null ? "" : `, raised to ${amount(row.raised_kg)} kg`;
  return [element("p", `${amount(row.measured)} measured weigh ${amount(row.sample_kg)} kg${raised}.`)];
}

const under = { stratum: "", station: "" };
const NAMES_UNDER = {
  stratum: (at) => `Stratum ${data.strata[at]}`,
  station: (at) => `Planned station ${page.stations[at].station} (${page.stations[at].kind ?? "new"})`,
};

page.hover = (name, indices) => {
  if (name in under) {
    under[name] = indices.map(NAMES_UNDER[name]).join("; ");
    byId("under").textContent = Object.values(under).filter(Boolean).join(". ");
  } else if (page.view) {
    const row = topmost(name, indices);
    if (row) showRecord(row.haul, ...pointedAt(name, row));
    else showRecord(page.chosen);
  }
};

page.tap = (name, indices) => choose(topmost(name, indices)?.haul ?? null);

function find() {
  const wanted = byId("find").value.trim();
  const tow = tows.find((one) => one.haul_id === wanted);
  if (!tow) return wanted ? showRecord(null, note(`There is no haul ${wanted}.`)) : choose(null);
  if (byId("year").value !== ALL_YEARS) byId("year").value = String(tow.year);
  page.chosen = tow.haul;
  draw();
}

function setUpControls() {
  const years = [...new Set(tows.map((tow) => tow.year))].sort((a, b) => b - a);
  byId("year").append(...years.map((year) => new Option(year ?? "No year", year)), new Option("All", ALL_YEARS));
  byId("species").append(...data.species.map((name, number) => new Option(name, number)));
  byId("species-label").hidden = data.species.every((name) => name === "all");
  byId("plan-label").hidden = !stations.length;
  byId("plan-name").textContent = `△ Plan for ${stations[0]?.year}`;
  const measured = ["wingspread", "doorspread"].filter((name) => tows.some((tow) => tow[`${name}_m`] != null));
  byId("doorspread-figure").hidden = !measured.includes("doorspread");
  byId("wingspread-figure").hidden = measured.join() === "doorspread";
  byId("year").onchange = byId("species").onchange = draw;
  byId("plan").onchange = drawStations;
  byId("find").onchange = find;
  const header = document.querySelector("header"); // a long title makes it taller
  new ResizeObserver(() => document.body.style.setProperty("--header", `${header.offsetHeight}px`)).observe(header);
}

async function start() {
  setUpControls();
  for (const [name, item] of Object.entries(JSON.parse(byId("plots").textContent))) {
    await Bokeh.embed.embed_item(item, name);
    page.plots[name] = Bokeh.documents.at(-1);
  }
  drawStations();
  draw();
  document.body.dataset.ready = "true";
}

start();
