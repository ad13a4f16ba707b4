// Finds transactions in the part of an execution that the page holds.

const MOST_RESULTS = 12;

/**
 * The positions of the steps that mention the query. A step with just that name comes first.
 * @param {Execution} execution
 * @param {string} query
 */
function findSteps({steps, skipped, keys}, query) {
  const wanted = query.toLowerCase();
  const mentions = (text = "") => text.toLowerCase().includes(wanted);
  /** @type {number[]} */
  const positions = [];
  steps.forEach(({name, place, operations}, offset) => {
    if (name.toLowerCase() === wanted) {
      positions.unshift(skipped + offset + 1);
    } else if (mentions(name) || mentions(place) ||
               operations.some(([text, key]) => mentions(text) || mentions(keys[key].exact))) {
      positions.push(skipped + offset + 1);
    }
  });
  return positions;
}

/**
 * Typing goes to the first match, and Enter to the next.
 * @param {Execution} execution
 * @param {(position: number) => void} goTo
 */
function searchIn(execution, goTo) {
  const prompt = "Find a transaction, session, key or value";
  const field = html("input", {type: "search", placeholder: prompt, "aria-label": prompt});
  const results = html("div", {class: "results", role: "status"});
  const scope = execution.steps.length < execution.length ? " in the part on this page" : "";
  /** @type {number[]} */
  let positions = [];
  let current = 0;

  /** @param {number} match */
  const visit = match => {
    current = match;
    goTo(positions[match]);
    const first = match - match % MOST_RESULTS;
    const links = positions.slice(first, first + MOST_RESULTS).map((position, offset) =>
      button(execution.steps[position - execution.skipped - 1].name, () => visit(first + offset),
             {"aria-current": String(first + offset === match), tabindex: -1}));
    results.replaceChildren(
      `Match ${withCommas(match + 1)} of ${withCommas(positions.length)}${scope}. Enter goes on.`,
      ...links);
  };
  field.addEventListener("input", () => {
    const query = field.value.trim();
    positions = query ? findSteps(execution, query) : [];
    if (positions.length > 0) visit(0);
    else results.replaceChildren(query ? `No match${scope}.` : "");
  });
  field.addEventListener("keydown", event => {
    if (event.key !== "Enter" || positions.length === 0) return;
    visit((current + (event.shiftKey ? positions.length - 1 : 1)) % positions.length);
  });
  return {field, results};
}
