// Draws a survey's levels, each above those that it implies.

/** @param {Level[]} levels */
function latticeOf(levels) {
  const {nodes, edges} = layOutLattice(levels);
  const left = Math.min(...nodes.map(node => node.x - node.width / 2)) - 4;
  const top = Math.min(...nodes.map(node => node.y)) - LATTICE_NODE_HEIGHT / 2 - 4;
  const width = Math.max(...nodes.map(node => node.x + node.width / 2)) + 4 - left;
  const height = Math.max(...nodes.map(node => node.y)) + LATTICE_NODE_HEIGHT / 2 + 4 - top;
  const lines = edges.map(([upper, lower]) => svg("line", {
    x1: upper.x, y1: upper.y + LATTICE_NODE_HEIGHT / 2,
    x2: lower.x, y2: lower.y - LATTICE_NODE_HEIGHT / 2,
  }));
  const links = [...nodes].sort((a, b) => a.y - b.y || a.x - b.x).map(latticeLink);
  const key = Object.entries(VERDICTS)
    .filter(([verdict]) => levels.some(level => level.verdict === verdict))
    .map(([verdict, {words}]) => html("span", {class: `chip ${verdict}`}, words));
  return html("nav", {class: "lattice", "aria-label": "Levels"},
    html("div", {},
      html("h2", {}, "Levels"),
      html("p", {class: "aside"}, "Stronger levels are higher, and each implies those that its " +
                                  "lines lead down to. Choose one to see its evidence below."),
      ...key),
    svg("svg", {width, height, viewBox: `${left} ${top} ${width} ${height}`}, ...lines, ...links));
}

/** @param {LatticeNode} node */
function latticeLink({level, x, y, width}) {
  const {sign, words} = VERDICTS[level.verdict];
  const height = LATTICE_NODE_HEIGHT;
  return svg("a",
    {href: `#${level.name}`, class: level.verdict, "aria-label": `${level.name} ${words}`},
    svg("title", {}, level.meaning),
    svg("rect", {x: x - width / 2, y: y - height / 2, width, height, rx: height / 2}),
    svg("text", {x, y}, `${sign} ${level.name}`));
}
