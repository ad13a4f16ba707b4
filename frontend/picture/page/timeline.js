// Draws a counterexample by session. Time keeps its order but not its scale, since transactions
// that matter can be microseconds long and hours apart.

/** @typedef {{member: Member, from: number, to: number}} Bar From one grid line to another. */
/** @typedef {{bars: Bar[], ticks: string[]}} Schedule With a label for each grid line. */

/**
 * @param {Member[]} members
 * @returns {Schedule}
 */
function scheduleByTime(members) {
  // At equal times a start comes before an end: the one that ends did not precede the other.
  /** @type {(time: string, isEnd: number) => bigint} */
  const eventAt = (time, isEnd) => BigInt(time) * BigInt(2) + BigInt(isEnd);
  const events = [...new Set(members.flatMap(({start, end}) =>
    [...(start ? [eventAt(start, 0)] : []), ...(end ? [eventAt(end, 1)] : [])]))]
    .sort((a, b) => (a < b ? -1 : 1));
  // A bar that lacks a start or an end runs on to an unlabelled line at the edge.
  const before = members.some(member => !member.start) ? [""] : [];
  const after = members.some(member => !member.end) ? [""] : [];
  const ticks = [...before, ...tickLabels(events.map(event => event >> BigInt(1))), ...after];
  const bars = members.map(member => ({
    member,
    from: member.start ? before.length + events.indexOf(eventAt(member.start, 0)) : 0,
    to: member.end ? before.length + events.indexOf(eventAt(member.end, 1)) : ticks.length - 1,
  }));
  return {bars, ticks};
}

/**
 * Long times are given as the distance from the first.
 * @param {bigint[]} times
 */
function tickLabels(times) {
  if (times.every(time => String(time).length <= 7)) return times.map(String);
  return times.map(time => `+${withCommas(time - times[0])}`);
}

/**
 * @param {Member[]} members
 * @returns {Schedule}
 */
function scheduleBySession(members) {
  const bars = members.map((member, place) => {
    const from = members.slice(0, place).filter(other => other.session === member.session).length;
    return {member, from, to: from + 1};
  });
  return {bars, ticks: Array(Math.max(...bars.map(bar => bar.to)) + 1).fill("")};
}

/**
 * A row for each session, and more where its transactions overlap or time defies their order.
 * @param {Bar[]} bars
 */
function lanesOf(bars) {
  /** @type {Map<number, Bar[][]>} */
  const sessions = new Map();
  for (const bar of bars) {
    const lanes = sessions.get(bar.member.session) || [];
    sessions.set(bar.member.session, lanes);
    const lane = lanes[lanes.length - 1];
    if (lane && lane[lane.length - 1].to <= bar.from) lane.push(bar);
    else lanes.push([bar]);
  }
  return [...sessions.values()].flat();
}

/**
 * @param {Member} member
 * @param {boolean} timed
 */
function barOf(member, timed) {
  const open = timed ? [member.start ? "" : "no-start", member.end ? "" : "no-end"] : [];
  const outcome = {committed: "", aborted: "aborted", unknown: "outcome unknown"}[member.status];
  const operations = member.operations.flatMap(({text, mark, exact}) => text && mark ?
    [html("code", {class: "operation", "data-mark": mark, title: exact}, text)] : []);
  const others = member.operationCount - operations.length;
  const notes = [others > 0 ? `+${withCommas(others)} more` : "", outcome].filter(Boolean);
  return html("div",
    {class: ["bar", outcome && "doubtful", ...open].join(" "), "data-mark": member.mark,
     title: member.place},
    html("b", {}, member.name), ...operations, html("small", {}, notes.join(" · ")));
}

/** @param {Counterexample} counterexample */
function timelineOf({transactions, transactionCount}) {
  const timed = transactions.some(member => member.start || member.end);
  const {bars, ticks} = timed ? scheduleByTime(transactions) : scheduleBySession(transactions);
  const lanes = lanesOf(bars);
  const grid = html("div", {class: "lanes"});
  grid.style.gridTemplateColumns = `max-content repeat(${ticks.length - 1}, auto) max-content`;
  ticks.forEach((label, line) => {
    if (!label) return;
    const tick = inGrid(html("div", {class: "tick"}, label), 0, line + 1);
    tick.style.gridRowEnd = String(lanes.length + 2);
    grid.append(tick);
  });
  grid.append(inGrid(html("div", {class: "lane-name corner"}, "session"), 0, 0));
  lanes.forEach((lane, row) => grid.append(
    inGrid(html("div", {class: "lane-name"}, lane[0].member.sessionName || "(none)"), row + 1, 0),
    ...lane.map(({member, from, to}) => inGrid(barOf(member, timed), row + 1, from + 1, to + 1))));

  const hidden = transactionCount - transactions.length;
  return html("figure", {class: "timeline"},
    html("figcaption", {}, "Timeline", html("small", {},
      timed ? "Time runs to the right, in order but not to scale." :
              "No times were recorded, so only the order within each session is known.")),
    html("div", {class: "viewport"}, grid),
    hidden > 0 ? notice(`Left out: ${counted(hidden, "more transaction")}.`) : "");
}
