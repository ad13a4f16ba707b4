// Draws a survey's levels, each above those that it implies.

const LATTICE_ROW = 50;
const LATTICE_PILL = 26;
const LATTICE_MARGIN = 4;

/** @param {Level[]} levels */
function latticeOf(levels) {
  const {spots, links} = layOutLattice(levels);
  const left = Math.min(...spots.map(spot => spot.x - spot.width / 2)) - LATTICE_MARGIN;
  const width = Math.max(...spots.map(spot => spot.x + spot.width / 2)) + LATTICE_MARGIN - left;
  const rows = Math.max(...spots.map(spot => spot.row));
  const height = rows * LATTICE_ROW + LATTICE_PILL + 2 * LATTICE_MARGIN;
  const pills = spots.sort((a, b) => a.row - b.row || a.x - b.x).map(latticePill);
  const key = Object.entries(VERDICTS)
    .filter(([verdict]) => levels.some(level => level.verdict === verdict))
    .map(([verdict, {words}]) => html("span", {class: `chip ${verdict}`}, words));
  const lattice = html("nav", {class: "lattice", "aria-label": "Levels"},
    html("div", {},
      html("p", {class: "aside"}, "Each level implies those that its lines lead down to. " +
                                  "Choose one to see its evidence below."),
      ...key),
    svg("svg", {width, height, viewBox: `${left} ${-LATTICE_MARGIN} ${width} ${height}`},
        ...links.map(latticeLine), ...pills));
  // Unfolded, it would push a failing read off the first screen.
  const open = levels.some(level => level.verdict === "violated") ? "" : "open";
  return html("details", {class: "levels", open},
    html("summary", {}, `All ${levels.length} levels`), lattice);
}

/** @param {[upper: Spot, lower: Spot]} link */
function latticeLine([upper, lower]) {
  const [from, to] = [upper.row * LATTICE_ROW + LATTICE_PILL, lower.row * LATTICE_ROW];
  const bend = `${upper.x} ${from + 8} ${lower.x} ${to - 8}`;
  const onward = lower.level ? 0 : LATTICE_PILL;
  return svg("path", {d: `M${upper.x} ${from} C${bend} ${lower.x} ${to} v${onward}`});
}

/** @param {Spot} spot */
function latticePill({level, x, row, width}) {
  if (!level) return "";
  const {sign, words} = VERDICTS[level.verdict];
  const y = row * LATTICE_ROW;
  return svg("a",
    {href: `#${level.name}`, class: level.verdict, "aria-label": `${level.name} ${words}`},
    svg("title", {}, level.meaning),
    svg("rect", {x: x - width / 2, y, width, height: LATTICE_PILL, rx: LATTICE_PILL / 2}),
    svg("text", {x, y: y + LATTICE_PILL / 2}, `${sign} ${level.name}`));
}
