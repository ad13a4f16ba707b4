// Places the levels of the lattice from their implications alone, so a new level needs no drawing.

/**
 * A level, or without one, the gap that a line needs to pass through a row.
 * @typedef {{level?: Level, row: number, x: number, width: number, neighbours: Spot[]}} Spot
 */

const LATTICE_ROUNDS = 60;
const LATTICE_SPACING = 16;

/**
 * @param {Level[]} levels
 * @returns {{spots: Spot[], links: [upper: Spot, lower: Spot][]}}
 */
function layOutLattice(levels) {
  /** @type {(place: number) => number} */
  const rowOf = place => 1 + Math.max(-1, ...levels.map((level, stronger) =>
    (level.implies.includes(place) ? rowOf(stronger) : -1)));
  // The table of levels keeps related ones together, which makes its order a good start.
  /** @type {Spot[]} */
  const spots = levels.map((level, place) =>
    ({level, row: rowOf(place), x: place, width: 44 + 6.8 * level.name.length, neighbours: []}));
  const links = levels.flatMap(({implies}, place) => implies
    .filter(weaker => !implies.some(between => levels[between].implies.includes(weaker)))
    .flatMap(weaker => linkRowByRow(spots, spots[place], spots[weaker])));
  const rows = [...new Set(spots.map(spot => spot.row))].sort((a, b) => a - b)
    .map(row => spots.filter(spot => spot.row === row));
  for (let round = 0; round < LATTICE_ROUNDS; round++) rows.forEach(settleRow);
  return {spots, links};
}

/**
 * Adds a spot in each row between the two.
 * @param {Spot[]} spots
 * @param {Spot} upper
 * @param {Spot} lower
 * @returns {[Spot, Spot][]}
 */
function linkRowByRow(spots, upper, lower) {
  const next = upper.row + 1 === lower.row ?
    lower : {row: upper.row + 1, x: (upper.x + lower.x) / 2, width: 0, neighbours: []};
  upper.neighbours.push(next);
  next.neighbours.push(upper);
  if (next === lower) return [[upper, lower]];
  spots.push(next);
  return [[upper, next], ...linkRowByRow(spots, next, lower)];
}

/** @param {Spot[]} spots */
function meanX(spots) {
  return spots.reduce((sum, spot) => sum + spot.x, 0) / spots.length;
}

/**
 * Moves each spot to the middle of its neighbours, then pushes apart those that overlap.
 * @param {Spot[]} row
 */
function settleRow(row) {
  for (const spot of row) {
    if (spot.neighbours.length > 0) spot.x = meanX(spot.neighbours);
  }
  row.sort((a, b) => a.x - b.x);
  const centre = meanX(row);
  for (let i = 1; i < row.length; i++) {
    const room = (row[i - 1].width + row[i].width) / 2 + LATTICE_SPACING;
    row[i].x = Math.max(row[i].x, row[i - 1].x + room);
  }
  const drift = meanX(row) - centre;
  for (const spot of row) spot.x -= drift;
}
