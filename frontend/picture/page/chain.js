// Draws one step of an execution: the chain of states, and under it each operation's read states.

/** @typedef {{first: number, last: number}} Column One state, or a run that is folded away. */

const CHAIN_NEIGHBOURS = 3;
const CHAIN_WHOLE = 9;

/**
 * The states around the step, and those at which a span starts or is cut off.
 * @param {Execution} execution
 * @param {Step} step
 * @param {number} position
 * @returns {Column[]}
 */
function columnsFor(execution, step, position) {
  const wanted = new Set([0, ...step.complete.filter(state => state < position)]);
  const reach = execution.length <= CHAIN_WHOLE ? CHAIN_WHOLE : CHAIN_NEIGHBOURS;
  for (let state = position - reach; state <= position + reach; state++) {
    if (stepAt(execution, state)) wanted.add(state);
  }
  wanted.add(position - 1);
  for (const [, , first, last] of step.operations) {
    if (first <= last) wanted.add(first).add(last).add(last + 1);
  }
  const states = [...wanted].sort((a, b) => a - b);
  return states.flatMap((state, place) => {
    const next = place + 1 < states.length ? states[place + 1] : execution.length + 1;
    const folded = next > state + 1 ? [{first: state + 1, last: next - 1}] : [];
    return [{first: state, last: state}, ...folded];
  });
}

/**
 * A state, with the arrow of the transaction that produced it.
 * @param {Execution} execution
 * @param {Column} column
 * @param {number} position
 * @param {(position: number) => void} goTo
 */
function stateOf(execution, {first, last}, position, goTo) {
  if (first < last) {
    return html("div", {class: "state folded", title: `s${first} to s${last}`},
      html("span", {class: "producer"}, `${withCommas(last - first + 1)} more`),
      html("span", {}, "⋯"));
  }
  const step = stepAt(execution, first);
  const name = first === 0 ? "initial" : execution.producers[first] || "";
  return html("div", {class: first === position ? "state current" : "state"},
    step ? button(step.name, () => goTo(first), {class: "producer", tabindex: -1}) :
           html("span", {class: "producer"}, name),
    html("span", {class: "node"}, "s", html("sub", {}, String(first))));
}

/**
 * The value that a key takes on in this state. Empty if it keeps its value, or the page can't tell.
 * @param {Execution} execution
 * @param {number} key
 * @param {number} state
 */
function valueWritten(execution, key, state) {
  if (state === 0) return execution.keys[key].initial;
  const step = stepAt(execution, state);
  if (!step || step.operations.length < step.operationCount) return "";
  const writes = step.operations.filter(operation => operation[1] === key && operation[4]);
  const values = writes.map(operation => operation[4]);
  return execution.keys[key].initial === "[]" ? values.join(" ") : values.pop() || "";
}

/**
 * @param {Execution} execution
 * @param {Step} step
 * @param {number} position
 * @param {(position: number) => void} goTo
 */
function chainOf(execution, step, position, goTo) {
  const columns = columnsFor(execution, step, position);
  /** @param {number} state */
  const gridColumn = state => 1 + columns.findIndex(column => state <= column.last);
  /** @type {(kind: string, row: number, first: number, last: number) => HTMLElement} */
  const span = (kind, row, first, last) => first > last ?
    inGrid(html("div", {class: "no-span"}, "none"), row, 1, columns.length + 1) :
    inGrid(html("div", {class: `span ${kind}`, title: `s${first} to s${last}`}),
           row, gridColumn(first), gridColumn(last) + 1);

  const grid = html("div", {class: "chain"}, inGrid(html("div", {class: "row-name corner"}), 0, 0),
    ...columns.map((column, i) => inGrid(stateOf(execution, column, position, goTo), 0, i + 1)));
  step.operations.forEach(([text, key, first, last, written], place) => {
    grid.append(inGrid(html("code", {class: "row-name", title: text}, text), place + 1, 0),
                span(written ? "write" : "read", place + 1, first, last));
    columns.forEach((column, i) => {
      const value = column.first === column.last ? valueWritten(execution, key, column.first) : "";
      if (!value) return;
      grid.append(inGrid(html("code", {class: "value", title: value}, value), place + 1, i + 1));
    });
  });
  const hidden = step.operationCount - step.operations.length;
  const row = step.operations.length + 1;
  const label = hidden > 0 ? `all, with ${withCommas(hidden)} not shown` : "all at once";
  grid.append(inGrid(html("div", {class: "row-name"}, label), row, 0),
              span("complete", row, step.complete[0], Math.min(step.complete[1], position - 1)));
  return grid;
}
