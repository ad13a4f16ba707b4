// Chooses the periods of a history that a timeline shows: those within some distance of a moment at
// which a culprit starts or ends.

/**
 * Times are places in the file where the history has none. `from` and `to` are equal if only one
 * of the two is known.
 * @typedef {{transaction: Transaction, from: bigint, to: bigint, starts: boolean, ends: boolean}}
 *     Run
 */
/**
 * `skipped` transactions ran between it and the one before. A bare one shows culprits only.
 * @typedef {{from: bigint, to: bigint, skipped: number, bare?: boolean}} Period
 */
/** @typedef {{runs: Run[], periods: Period[]}} Excerpt */

// Further than any two times are apart, however they are weighted.
const EVERYWHERE = BigInt(2) ** BigInt(70);
const MOST_REACHES = 40;

/**
 * @param {bigint} a
 * @param {bigint} b
 */
function earlierFirst(a, b) {
  return a < b ? -1 : a > b ? 1 : 0;
}

/**
 * @param {Run | Period} a
 * @param {Run | Period} b
 */
function meet(a, b) {
  return a.from <= b.to && b.from <= a.to;
}

/**
 * @param {Transaction} transaction
 * @param {boolean} timed
 * @returns {Run}
 */
function runOf(transaction, timed) {
  const {start, end} = timed ? transaction : {start: String(transaction.position), end: ""};
  return {transaction, from: BigInt(start || end), to: BigInt(end || start),
          starts: start !== "", ends: end !== ""};
}

/**
 * The distances worth trying, ascending. Each stops just short of some neighbour, and the last
 * takes in all that the page holds.
 * @param {Counterexample} counterexample
 */
function reachesOf({neighbourhood}) {
  if (!neighbourhood) return [EVERYWHERE];
  const limits = [...new Set(neighbourhood.neighbours.map(({distance}) => distance))]
    .filter(distance => distance !== "0").map(BigInt);
  // The nearest matter most, so they are thinned out least.
  const places = Array.from({length: MOST_REACHES},
    (_, i) => Math.max(i, Math.floor(limits.length * (i / MOST_REACHES) ** 2)));
  return [...limits.filter((_, place) => places.includes(place)),
          neighbourhood.horizon ? BigInt(neighbourhood.horizon) : EVERYWHERE]
    .map(limit => (limit > 0 ? limit - BigInt(1) : limit));
}

/**
 * @param {Anchor[]} anchors
 * @param {Run[]} neighbours
 * @param {bigint} reach
 */
function periodsAround(anchors, neighbours, reach) {
  /** @type {Period[]} */
  const periods = [];
  anchors.forEach(({at, weight, between}, place) => {
    const [moment, radius] = [BigInt(at), reach / BigInt(weight)];
    const previous = place > 0 ? BigInt(anchors[place - 1].at) : -EVERYWHERE;
    const shown = neighbours.filter(({from, to}) => previous < from && to < moment).length;
    let period = {from: moment - radius, to: moment + radius, skipped: between - shown};
    for (let last; (last = periods[periods.length - 1]); periods.pop()) {
      if (period.skipped > 0 && last.to < period.from) break;
      period = {from: last.from < period.from ? last.from : period.from,
                to: last.to > period.to ? last.to : period.to, skipped: last.skipped};
    }
    periods.push(period);
  });
  return periods;
}

/**
 * @param {Counterexample} counterexample
 * @param {bigint} reach
 * @returns {Excerpt}
 */
function excerptOf({culprits, neighbourhood, timed}, reach) {
  const neighbours = (neighbourhood ? neighbourhood.neighbours : [])
    .filter(({distance}) => BigInt(distance) <= reach).map(one => runOf(one, timed));
  return {
    runs: [...culprits.map(one => runOf(one, timed)), ...neighbours],
    periods: neighbourhood ? periodsAround(neighbourhood.anchors, neighbours, reach) :
                             [{from: -EVERYWHERE, to: EVERYWHERE, skipped: 0}],
  };
}

/**
 * Strips the neighbours from every period that the focus has no part in.
 * @param {Excerpt} excerpt
 * @param {Run} focus
 * @returns {Excerpt}
 */
function thinnedAround({runs, periods}, focus) {
  const near = periods.filter(period => meet(period, focus));
  const kept = runs.filter(run => run.transaction.mark || near.some(period => meet(period, run)));
  /** @type {Period[]} */
  const joined = [];
  for (const period of periods) {
    const [last, bare] = [joined[joined.length - 1], !near.includes(period)];
    // With nothing beside it, a break within a culprit would save no room.
    const isWithin = bare && last && last.bare &&
                     kept.some(run => run.transaction.mark && meet(run, last) && meet(run, period));
    if (isWithin) last.to = period.to;
    else joined.push({...period, bare});
  }
  return {runs: kept, periods: joined};
}
