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

// Numbers are rounded once, and a half goes to the even digit, as in the report.
const format = (digits) => new Intl.NumberFormat("en", { ...digits, roundingMode: "halfEven" }).format;
const fourFigures = format({ maximumSignificantDigits: 4 });
const whole = format({ maximumFractionDigits: 0 });
const oneDecimal = format({ minimumFractionDigits: 1, maximumFractionDigits: 1 });

function amount(value) {
  if (value == null) return "–";
  return Math.abs(value) < 1000 ? fourFigures(value) : whole(value);
}

function percent(share) {
  if (share == null) return "–";
  return share > 0 && share < 0.0005 ? "<0.1%" : `${oneDecimal(100 * share)}%`;
}

// A value of the user's, without the last digits that a change of units leaves.
const asRead = (value) => String(typeof value === "number" && value % 1 ? Number(value.toPrecision(15)) : value);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const haulName = (haul) => tows[haul].haul_id ?? "(no name)";
const speciesName = (species) => (data.species[species] === "all" ? "Catch" : data.species[species]);
