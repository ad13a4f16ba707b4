// Where a timeline's bars go. The axis is to scale, except that it stretches where a label needs
// room and breaks where nothing is shown. So two bars overlap just if their transactions did.

/**
 * `left` and `right` are pixels. A cut end lies outside the periods that are shown.
 * @typedef {Run & {lane: number, room: number, left: number, right: number, cutLeft: boolean,
 *                  cutRight: boolean}} Bar
 */
/** @typedef {{time: bigint, phase: number, bar?: Bar, skipped?: number}} Moment */
/** @typedef {{x: number, time: bigint, transaction: Transaction}} Tick */
/**
 * @typedef {{bars: Bar[], lanes: Transaction[], ticks: Tick[], width: number,
 *            breaks: {x: number, skipped: number}[]}} TimelineLayout
 */

// The order at equal times. A start comes before an end, which did not precede it.
const PHASE = {break: 0, cutStart: 1, start: 2, end: 3, cutEnd: 4};
const BREAK_WIDTH = 22;
const LEAST_STEP = 3;
// A pause is drawn no longer than the first, and as a break if its length would pass the second.
const LONGEST_STEP = 90;
const PAUSE_TO_BREAK = 2000;
const SESSION_NAMES = new Intl.Collator("en", {numeric: true});

/**
 * A lane for each session, and more where its transactions overlap or time defies their order.
 * Those without a session share lanes. Returns the first transaction of each, culprits' on top.
 * @param {Bar[]} bars
 */
function assignLanes(bars) {
  /** @type {Map<number, Bar[][]>} */
  const sessions = new Map();
  for (const bar of [...bars].sort((a, b) => a.transaction.position - b.transaction.position)) {
    const session = bar.transaction.sessionName ? bar.transaction.session : -1;
    const lanes = sessions.get(session) || [];
    sessions.set(session, lanes);
    const free = lanes.find(lane => lane[lane.length - 1].to < bar.from);
    if (free) free.push(bar);
    else lanes.push([bar]);
  }
  /** @param {Bar[]} lane */
  const hasCulprit = lane => Number(lane.some(bar => bar.transaction.mark));
  const lanes = [...sessions.values()].flat().sort((a, b) => hasCulprit(b) - hasCulprit(a) ||
    SESSION_NAMES.compare(a[0].transaction.sessionName, b[0].transaction.sessionName));
  lanes.forEach((lane, place) => lane.forEach(bar => { bar.lane = place; }));
  return lanes.map(lane => lane[0].transaction);
}

/**
 * @param {Bar[]} bars
 * @param {Period[]} periods
 */
function momentsOf(bars, periods) {
  /** @type {Moment[]} */
  const moments = periods.slice(1)
    .map(({from, skipped}) => ({time: from, phase: PHASE.break, skipped}));
  for (const bar of bars) {
    const met = periods
      .filter(period => meet(period, bar) && (bar.transaction.mark || !period.bare));
    const [from, to] = [met[0].from, met[met.length - 1].to];
    [bar.cutLeft, bar.cutRight] = [bar.from < from, bar.to > to];
    if (bar.cutLeft) moments.push({time: from, phase: PHASE.cutStart, bar});
    else if (bar.starts) moments.push({time: bar.from, phase: PHASE.start, bar});
    if (bar.cutRight) moments.push({time: to, phase: PHASE.cutEnd, bar});
    else if (bar.ends) moments.push({time: bar.to, phase: PHASE.end, bar});
  }
  /** @type {Moment[][]} Those that share a place on the axis. */
  const groups = [];
  for (const moment of moments.sort((a, b) => earlierFirst(a.time, b.time) || a.phase - b.phase)) {
    const last = groups[groups.length - 1];
    if (last && last[0].time === moment.time && last[0].phase === moment.phase) last.push(moment);
    else groups.push([moment]);
  }
  return groups;
}

/**
 * Pixels to a unit of time, such that a typical bar is nearly as long as its label.
 * @param {Bar[]} bars
 */
function scaleFor(bars) {
  const scales = bars.filter(bar => bar.to > bar.from)
    .map(bar => bar.room / Number(bar.to - bar.from)).sort((a, b) => a - b);
  return scales.length > 0 ? 0.6 * scales[scales.length >> 1] : 4 * LEAST_STEP;
}

/**
 * @param {Excerpt} excerpt
 * @param {(transaction: Transaction) => number} roomFor The width of its label.
 * @returns {TimelineLayout}
 */
function layOutTimeline({runs, periods}, roomFor) {
  const bars = runs.map(run => ({...run, lane: 0, room: roomFor(run.transaction), left: 0, right: 0,
                                 cutLeft: false, cutRight: false}));
  /** @type {TimelineLayout} */
  const layout = {bars, lanes: assignLanes(bars), ticks: [], breaks: [], width: 0};
  const scale = scaleFor(bars);
  const freeFrom = layout.lanes.map(() => 0);
  let x = -LEAST_STEP;
  /** @type {bigint | null} */
  let clock = null;
  /** @param {number} skipped */
  const breakAxis = skipped => {
    layout.breaks.push({x: Math.max(x + LEAST_STEP, ...freeFrom), skipped});
    x = layout.breaks[layout.breaks.length - 1].x + BREAK_WIDTH;
    freeFrom.fill(x);
  };

  for (const group of momentsOf(bars, periods)) {
    const {time, phase, skipped} = group[0];
    const isExact = phase === PHASE.start || phase === PHASE.end;
    const step = isExact && clock !== null ? scale * Number(time - clock) : 0;
    clock = isExact ? time : null;
    if (phase === PHASE.break || step > PAUSE_TO_BREAK) breakAxis(skipped || 0);
    x += step > PAUSE_TO_BREAK ? LEAST_STEP : Math.max(LEAST_STEP, Math.min(step, LONGEST_STEP));
    if (phase === PHASE.cutEnd) x = Math.max(x, ...freeFrom.map(free => free - LEAST_STEP));
    const here = group.flatMap(({bar}) => bar || []);
    const opens = phase <= PHASE.start;
    for (const {lane, left, room, starts} of here) {
      x = Math.max(x, opens ? freeFrom[lane] : (starts ? left : freeFrom[lane]) + room);
    }
    for (const bar of here) {
      if (opens) [bar.left, bar.right] = [x, x + bar.room];
      else [bar.left, bar.right] = [bar.starts ? bar.left : x - bar.room, x];
      freeFrom[bar.lane] = bar.right + LEAST_STEP;
      if (isExact) layout.ticks.push({x, time, transaction: bar.transaction});
    }
  }
  layout.width = Math.max(...freeFrom);
  return layout;
}

/**
 * The faults that fall among the ticks. Between two ticks, time is taken to be to scale.
 * @param {Fault[]} faults
 * @param {Tick[]} ticks In order.
 */
function faultMarks(faults, ticks) {
  if (ticks.length === 0) return [];
  const [first, last] = [ticks[0], ticks[ticks.length - 1]];
  /** @param {bigint} time */
  const xOf = time => {
    const next = ticks.findIndex(tick => tick.time > time);
    if (next <= 0) return next === 0 ? first.x : last.x;
    const [before, after] = [ticks[next - 1], ticks[next]];
    const share = Number(time - before.time) / Number(after.time - before.time);
    return before.x + share * (after.x - before.x);
  };
  return faults
    .map(({title, start, end}) => ({title, from: BigInt(start), to: end ? BigInt(end) : last.time}))
    .filter(({from, to}) => from <= last.time && to >= first.time)
    .map(({title, from, to}) => ({title, left: xOf(from), right: xOf(to) + LEAST_STEP}));
}
