// Steps through an execution, one transaction at a time.

/** @param {Execution} execution */
function sessionsOf({sessions, sessionCount}) {
  if (sessionCount === 0) return "all sessions";
  const others = sessionCount - sessions.length;
  return `session${sessionCount === 1 ? "" : "s"} ${sessions.join(", ")}` +
         (others > 0 ? ` and ${withCommas(others)} more` : "");
}

/**
 * @param {Execution} execution
 * @param {number} position
 * @returns {Step | undefined}
 */
function stepAt(execution, position) {
  return execution.steps[position - execution.skipped - 1];
}

/**
 * What the picture of this step shows, in words.
 * @param {Step} step
 * @param {number} position
 */
function accountOf(step, position) {
  const parent = position - 1;
  const [first, last] = [step.complete[0], Math.min(step.complete[1], parent)];
  const untested = step.tested ? "" : " This execution does not test its session.";
  if (step.operationCount === 0) return `It has no operations.${untested}`;
  if (first > last) return `No one state explains all of its operations.${untested}`;
  const states = first === last ? `State s${first} explains` :
                                  `Each of the states s${first} to s${last} explains`;
  const age = last < parent ? `${counted(parent - last, "step")} older than s${parent}, ` : "";
  const subject = first === last ? "That" : "The last of them";
  return `${states} all of its operations. ${subject} is ${age}the state just before its own.` +
         untested;
}

/** @param {Execution} execution */
function witnessIntroduction(execution) {
  const {length, skipped, steps, outside} = execution;
  const scope = execution.sessionCount > 0 ? `each transaction of ${sessionsOf(execution)}` :
                                             "every transaction";
  const aborted = counted(outside, "transaction");
  const parts = [
    html("h3", {}, "An order that explains what clients saw"),
    html("p", {class: "summary"},
      `Applied in this order, the transactions produce a chain of states in which ${scope} ` +
      "passes the level's test. A bar spans the states that an operation could have read, " +
      "and a key's value stands under the state that wrote it." +
      (outside > 0 ? ` The order omits ${aborted} that aborted, or may have.` : "")),
  ];
  if (steps.length === length) return parts;
  return [...parts, notice(
    `To stay small, this page holds positions ${withCommas(skipped + 1)} to ` +
    `${withCommas(skipped + steps.length)} of ${withCommas(length)}. For another part, run again ` +
    "with --html-around TRANSACTION; --json --witness lists the whole order.")];
}

/** @param {Execution} execution */
function witnessView(execution) {
  const view = html("div", {class: "witness"}, ...witnessIntroduction(execution));
  if (execution.steps.length === 0) return view;
  const [min, max] = [execution.skipped + 1, execution.skipped + execution.steps.length];
  const slider = html("input", {type: "range", min, max, "aria-label": "Position in the order"});
  const counter = html("output");
  const account = html("p", {class: "account", "aria-live": "polite"});
  const viewport = html("div", {class: "viewport", tabindex: 0, "aria-label": "Chain of states"});
  let position = execution.opensAt;

  /** @param {number} wanted */
  const goTo = wanted => {
    const step = stepAt(execution, wanted);
    if (!step) return;
    position = wanted;
    slider.value = String(position);
    counter.textContent = `${withCommas(position)} of ${withCommas(execution.length)}`;
    previous.setAttribute("aria-disabled", String(position === min));
    next.setAttribute("aria-disabled", String(position === max));
    account.replaceChildren(html("b", {}, step.name), step.place ? ` (${step.place}). ` : ". ",
                            accountOf(step, position));
    const hadFocus = viewport.contains(document.activeElement);
    viewport.replaceChildren(chainOf(execution, step, position, goTo));
    if (hadFocus) viewport.focus({preventScroll: true});
    // At first the view is not yet in the page, and has no size.
    requestAnimationFrame(() => reveal(viewport, all(viewport, ".state.current")[0]));
  };
  const previous = button("← Previous", () => goTo(position - 1), {class: "previous"});
  const next = button("Next →", () => goTo(position + 1), {class: "next"});
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  view.addEventListener("keydown", event => {
    const offset = event.key === "ArrowRight" ? 1 : event.key === "ArrowLeft" ? -1 : 0;
    if (offset === 0 || event.altKey || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    goTo(position + offset);
  });

  const {field, results} = searchIn(execution, goTo);
  view.append(html("div", {class: "controls"}, previous, next, slider, counter, field), results,
              html("figure", {}, account, viewport));
  goTo(position);
  return view;
}
