// One haul's record, catches, doubts and notices.

// What is refused or doubted of the haul itself, whatever the species.
function towDoubts(tow) {
  const faults = ofHaul.faults(tow.haul).map((fault) => `Refused: ${fault.text}`);
  return [...faults, tow.speed_doubt, tow.wingspread_doubt, tow.doorspread_doubt].filter(Boolean);
}

const noticeText = (notice) => `${notice.topic}: ${notice.why}`;
const rowDoubt = (row) => (row.part ? `Part ${row.part}: ${row.doubt}` : row.doubt);

function withSpecies(row, text) {
  return row.species == null || data.species.length < 2 ? text : `${speciesName(row.species)}. ${text}`;
}

function titledList(title, texts, className) {
  if (!texts.length) return [];
  return [element("h3", title), styled(className, element("ul", ...texts.map((t) => element("li", t))))];
}

function catchTable(haul, species) {
  const first = (row) => Number(row.species === species);
  const rows = [...ofHaul.catches(haul)].sort((a, b) => first(b) - first(a) || b.weight_kg - a.weight_kg);
  if (!rows.length) return note("No catch weight is recorded.");
  const weight = (row) =>
    row.weight_kg == null ? "unknown" : amount(row.weight_kg) + (row.weight_imputed ? " (imputed)" : "");
  return table(
    ["", "kg", "t/km²", "Share"],
    rows.map((row) => [speciesName(row.species), weight(row), amount(row.density_t_km2), percent(row.share)]),
  );
}

function haulRecord(haul, species) {
  const tow = tows[haul];
  const measured = [...ofHaul.samples(haul), ...ofHaul.specimens(haul)];
  const doubts = measured.filter((row) => row.doubt).map((row) => withSpecies(row, rowDoubt(row)));
  const notices = ofHaul.notices(haul).map((notice) => withSpecies(notice, noticeText(notice)));
  const fields = data.record.filter(([, values]) => values[haul] != null);
  const facts = [
    tow.year ?? "No year",
    tow.stratum != null && `stratum ${tow.stratum}`,
    tow.swept_area_km2 != null && `${amount(tow.swept_area_km2)} km² swept`,
    !tow.valid && "not counted in the estimates",
  ];
  return [
    element("h2", `Haul ${haulName(haul)}`),
    element("p", facts.filter(Boolean).join(", ")),
    styled("amounts", element("div", catchTable(haul, species))),
    ...titledList("Doubtful", [...towDoubts(tow), ...doubts], "doubt"),
    ...titledList("Notices", notices, ""),
    element("h3", `As read from ${tow.place}`),
    table([], fields.map(([name, values]) => [name, asRead(values[haul])])),
  ];
}
