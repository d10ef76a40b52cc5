// The data, and ways to put it on the page. Strings are only ever added as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function rowsOf(columns) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, at) => {
    const row = {};
    for (const name of names) row[name] = columns[name][at];
    return row;
  });
}

// A function from a key to the rows that have it.
function grouped(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return (key) => groups.get(key) ?? [];
}

const tows = rowsOf(data.tows).map((tow, haul) => Object.assign(tow, { haul }));
const stations = rowsOf(data.stations);
const ofHaul = {};
const ofSpecies = {};
for (const name of ["catches", "totals", "heaviest", "samples", "specimens", "notices", "faults"]) {
  const rows = rowsOf(data[name]);
  ofHaul[name] = grouped(rows, (row) => row.haul);
  ofSpecies[name] = grouped(rows, (row) => row.species);
}
const estimated = "biomass_t" in data.totals;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function styled(className, made) {
  return Object.assign(made, { className });
}

const note = (text) => styled("note", element("p", text));

function table(headers, rows) {
  const line = (tag, cells) => element("tr", ...cells.map((cell) => element(tag, cell)));
  return element("table", line("th", headers), ...rows.map((cells) => line("td", cells)));
}

function amount(value) {
  if (value == null) return "–";
  const digits = Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 };
  return value.toLocaleString("en", digits);
}

const percent = (share) => (share == null ? "–" : `${(100 * share).toFixed(1)}%`);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const haulName = (haul) => tows[haul].haul_id ?? "(no name)";
const speciesName = (species) => (data.species[species] === "all" ? "Catch" : data.species[species]);
