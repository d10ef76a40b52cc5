// The points of each plot, for a view: a year's tows, and its rows of one species.

const BLUE = "#1f6fa8";
const GREY = "#7d878f";
const RED = "#d94801";

function point(row, x, y, doubtful, look = {}) {
  const plain = { row, x, y, doubtful: Boolean(doubtful), size: 6, marker: "circle", colour: BLUE, ...look };
  if (row.haul != null && !tows[row.haul].valid) Object.assign(plain, { colour: GREY, marker: "square" });
  return doubtful ? { ...plain, colour: RED, marker: "diamond", size: Math.max(plain.size, 12) } : plain;
}

function mapPoints(view) {
  const size = (row) => (estimated ? row?.density_t_km2 : row?.weight_kg) ?? 0;
  const catches = new Map(view.catches.map((row) => [row.haul, row]));
  const largest = view.catches.reduce((most, row) => Math.max(most, size(row)), 0);
  const widest = view.tows.length > 2000 ? 16 : 36;
  const doubted = new Set(view.doubts.map((doubt) => doubt.haul));
  const points = view.tows.map((tow) => {
    const caught = catches.get(tow.haul);
    const look = caught
      ? { size: Math.max(4, widest * Math.sqrt(size(caught) / (largest || 1))) }
      : { marker: "x", colour: GREY };
    if (caught && caught.weight_kg == null) Object.assign(look, { marker: "asterisk", size: 9 });
    return point(tow, tow.x, tow.y, doubted.has(tow.haul), look);
  });
  const scale = estimated ? `density, up to ${amount(largest)} t/km²` : `catch, up to ${amount(largest)} kg`;
  return {
    points: points.sort((a, b) => b.size - a.size),
    caption:
      `Area shows ${scale}. ×: no catch. ✳: not weighed. Grey square: not counted. Red diamond: doubtful. ` +
      "Drag to pan, and scroll to zoom.",
    lacking: "a position",
  };
}

function spreadPoints(name) {
  return (view) => ({
    points: view.tows.map((tow) => point(tow, tow.depth_m, tow[`${name}_m`], tow[`${name}_doubt`])),
    caption: "Red: far from what the gear had at that depth, in that year.",
    lacking: `a depth or a measured ${name}`,
  });
}

function towPoints(view) {
  return {
    points: view.tows.map((tow) => point(tow, tow.duration_min, tow.length_km, tow.speed_doubt)),
    caption: "As recorded, with nothing imputed. Red: a speed outside speed_range_kmh.",
    lacking: "a duration or a tow length",
  };
}

function samplePoints(view) {
  const look = (row) => (row.raised_kg == null ? { marker: "inverted_triangle", size: 7 } : {});
  return {
    points: view.samples.map((row) =>
      point(row, row.weight_kg > 0 ? row.weight_kg : null, row.raised_kg ?? row.sample_kg, row.doubt, look(row)),
    ),
    guides: () => [[[1e-6, 1e-6], [1e9, 1e9]]],
    caption:
      "Circle: lengths raised by the count or factor, which should lie on the line. " +
      "Triangle: the bare sample, which should not lie above it. Red: out by over a factor of two.",
    lacking: "a catch weight or a weight-length curve",
  };
}

function specimenPoints(view) {
  const guides = () => {
    const fitted = view.specimens.filter((row) => row.fitted_g != null && !row.doubt);
    const curveOf = (row) => `${row.year} ${row.sex}`;
    const rows = grouped(fitted.sort((a, b) => a.length_mm - b.length_mm), curveOf);
    const curves = view.year === ALL_YEARS ? [] : [...new Set(fitted.map(curveOf))];
    return curves.map((curve) => rows(curve).map((row) => [row.length_mm, row.fitted_g]));
  };
  return {
    points: view.specimens.map((row) => point(row, row.length_mm, row.weight_g, row.doubt, { size: 4 })),
    guides,
    caption: "Red: an outlier from the year's curve, which is fitted without them.",
  };
}

const POINTS = {
  map: mapPoints,
  tow: towPoints,
  wingspread: spreadPoints("wingspread"),
  doorspread: spreadPoints("doorspread"),
  samples: samplePoints,
  specimens: specimenPoints,
};
