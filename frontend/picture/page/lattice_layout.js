// Places the levels of the lattice from their implications alone, so a new level needs no drawing.

/** @typedef {{level: Level, x: number, y: number, width: number}} LatticeNode */
/** @typedef {[upper: LatticeNode, lower: LatticeNode]} LatticeEdge */

const LATTICE_NODE_HEIGHT = 26;
const LATTICE_ROW = 48;
const LATTICE_STEP = 30;
const LATTICE_STEPS = 25;

/** @param {Level[]} levels */
function layOutLattice(levels) {
  const nextWeaker = levels.map(({implies}) =>
    implies.filter(weaker => !implies.some(between => levels[between].implies.includes(weaker))));
  /** @type {(place: number) => number} */
  const heightOf = place => Math.max(-1, ...nextWeaker[place].map(heightOf)) + 1;
  const nodes = levels.map((level, place) => ({
    level,
    x: LATTICE_STEP * Math.floor(LATTICE_STEPS * place / levels.length),
    y: -LATTICE_ROW * heightOf(place),
    width: 36 + 6.6 * level.name.length,
  }));
  const edges = nextWeaker.flatMap((weaker, place) =>
    weaker.map(lower => /** @type {LatticeEdge} */ ([nodes[place], nodes[lower]])));
  // A level that implies nothing hangs just below the lowest one that implies it.
  for (const node of nodes.filter(({level}) => level.implies.length === 0)) {
    const above = edges.filter(edge => edge[1] === node).map(([upper]) => upper.y);
    if (above.length > 0) node.y = Math.max(...above) + LATTICE_ROW;
  }
  anneal(nodes, () => latticeClutter(nodes, edges));
  return {nodes, edges};
}

/**
 * Where an edge is at this height.
 * @param {LatticeEdge} edge
 * @param {number} y
 */
function edgeAt([upper, lower], y) {
  return upper.x + (lower.x - upper.x) * (y - upper.y) / (lower.y - upper.y);
}

/**
 * @param {LatticeEdge} a
 * @param {LatticeEdge} b
 */
function edgesCross(a, b) {
  const top = Math.max(a[0].y, b[0].y);
  const bottom = Math.min(a[1].y, b[1].y);
  return top < bottom &&
         (edgeAt(a, top) - edgeAt(b, top)) * (edgeAt(a, bottom) - edgeAt(b, bottom)) < 0;
}

/**
 * @param {LatticeNode[]} nodes
 * @param {LatticeEdge[]} edges
 */
function latticeClutter(nodes, edges) {
  let clutter = 0;
  for (const edge of edges) {
    const [upper, lower] = edge;
    clutter += (upper.x - lower.x) ** 2 / (lower.y - upper.y) / 40;
    for (const other of edges) clutter += edgesCross(edge, other) ? 15 : 0;
    for (const node of nodes) {
      if (node.y <= upper.y || node.y >= lower.y) continue;
      const x = edgeAt(edge, node.y);
      const slack = 12 + Math.abs(edgeAt(edge, node.y + LATTICE_NODE_HEIGHT) - x);
      if (Math.abs(x - node.x) < node.width / 2 + slack) clutter += 200;
    }
  }
  for (const a of nodes) {
    for (const b of nodes) {
      if (a === b || a.y !== b.y) continue;
      const overlap = (a.width + b.width) / 2 + 8 - Math.abs(a.x - b.x);
      if (overlap > 0) clutter += 300 + overlap;
    }
  }
  return clutter;
}

/**
 * Moves nodes sideways, and keeps ever fewer of the moves that add clutter. The generator has a
 * fixed seed, so the picture is the same every time.
 * @param {LatticeNode[]} nodes
 * @param {() => number} measure
 */
function anneal(nodes, measure) {
  let seed = 1;
  /** @param {number} limit */
  const random = limit => (seed = seed * 48271 % 2147483647) % limit;
  let clutter = measure();
  for (let tolerance = 400; tolerance > 0.1; tolerance *= 0.999) {
    const node = nodes[random(nodes.length)];
    const other = nodes[random(nodes.length)];
    const before = [node.x, other.x];
    if (node !== other && node.y === other.y) [other.x, node.x] = before;
    else node.x = LATTICE_STEP * random(LATTICE_STEPS);
    const after = measure();
    if (after < clutter + tolerance) clutter = after;
    else [other.x, node.x] = [before[1], before[0]];
  }
}
