// Draws the culprits by session, amid as many of their neighbours as fit on the screen.

const LANE_HEIGHT = 24;
const AXIS_HEIGHT = 22;
const MOST_LANES = 20;
// For the names of sessions, the frame and scroll bars.
const TIMELINE_MARGINS = 130;
const TICK_CHARACTER = 7;
const LONGEST_PLAIN_TIME = 7;

/**
 * The fullest layout within this width, if there is one.
 * @param {TimelineLayout[]} layouts Ever fuller.
 * @param {number} width
 */
function fullestWithin(layouts, width) {
  const narrow = layouts.filter(layout => layout.width <= width);
  return narrow.filter(({lanes}) => lanes.length <= Math.max(MOST_LANES, narrow[0].lanes.length))
    .pop();
}

/**
 * The layout to open with, and the one with all that the page holds. To get every culprit on the
 * screen, the first gives up the neighbours of those that are far from the focus.
 * @param {Counterexample} counterexample
 * @param {Transaction} focus
 * @param {number} width
 */
function chooseLayouts(counterexample, focus, width) {
  const roomFor = labelRuler();
  const excerpts = reachesOf(counterexample).map(reach => excerptOf(counterexample, reach));
  const layouts = excerpts.map(excerpt => layOutTimeline(excerpt, roomFor));
  const fullest = layouts[layouts.length - 1];
  const whole = fullestWithin(layouts, width);
  if (whole) return {fitting: whole, fullest, isThinned: false};
  const run = runOf(focus, counterexample.timed);
  const thinned = fullestWithin(
    excerpts.map(excerpt => layOutTimeline(thinnedAround(excerpt, run), roomFor)), width);
  const littleOverLeast = 1.15 * Math.min(...layouts.map(layout => layout.width));
  return {fitting: thinned || fullestWithin(layouts, littleOverLeast) || fullest, fullest,
          isThinned: thinned !== undefined};
}

/**
 * What the ticks say, and the caption that explains it. Long times count from the focus.
 * @param {Counterexample} counterexample
 * @param {Transaction} focus
 * @returns {{label: (time: bigint) => string, caption: string}}
 */
function axisFor({timed, culprits}, focus) {
  if (!timed) {
    return {label: place => `#${withCommas(place + BigInt(1))}`,
            caption: "No times place the culprits, so transactions are in the order of the file."};
  }
  const caption = "Time runs to the right, stretched where a label needs room.";
  if (culprits.every(({start, end}) => (end || start).length <= LONGEST_PLAIN_TIME)) {
    return {label: String, caption};
  }
  const origin = BigInt(focus.start || focus.end);
  return {label: time => (time > origin ? "+" : "") + withCommas(time - origin),
          caption: `${caption} It counts from ${origin}, when ${focus.name} ` +
                   `${focus.start ? "started" : "ended"}.`};
}

/**
 * As many as have room for their labels: the focus's, then the other culprits', then any.
 * @param {Tick[]} ticks
 * @param {number[]} breaks Where they begin.
 * @param {(time: bigint) => string} label
 * @param {Transaction} focus
 * @param {number} width
 */
function legibleTicks(ticks, breaks, label, focus, width) {
  /** @param {Tick} tick */
  const rank = ({transaction}) => (transaction === focus ? 0 : transaction.mark ? 1 : 2);
  /** @type {{x: number, end: number, text: string}[]} */
  const kept = [];
  for (const tick of [...ticks].sort((a, b) => rank(a) - rank(b))) {
    const text = label(tick.time);
    const end = tick.x + 10 + TICK_CHARACTER * text.length;
    const isOrdinary = rank(tick) === 2;
    const clearance = isOrdinary ? 40 : 0;
    if ((isOrdinary && end > width) || breaks.some(x => tick.x < x && x < end)) continue;
    if (kept.some(other => tick.x < other.end + clearance && other.x < end + clearance)) continue;
    kept.push({x: tick.x, end, text});
  }
  return kept.sort((a, b) => a.x - b.x);
}

/**
 * @param {HTMLElement} element
 * @param {number} left
 * @param {number} right
 * @param {number} [lane] Without one, it spans them all.
 */
function placed(element, left, right, lane) {
  element.style.left = `${left}px`;
  element.style.width = `${right - left}px`;
  if (lane !== undefined) element.style.top = `${AXIS_HEIGHT + lane * LANE_HEIGHT}px`;
  return element;
}

/**
 * @param {TimelineLayout} layout
 * @param {Counterexample} counterexample
 * @param {Transaction} focus
 * @param {(time: bigint) => string} label
 * @param {number} width That is available. A short timeline grows into it.
 */
function sheetOf({bars, lanes, ticks, breaks, width: needed}, {timed, faults}, focus, label,
                 width) {
  const zoom = Math.max(1, Math.min(timed ? 2.5 : 1, width / needed));
  const track = html("div", {class: "track"});
  track.style.width = `${zoom * needed}px`;
  const zoomed = ticks.map(tick => ({...tick, x: zoom * tick.x}));
  const edges = breaks.map(({x}) => zoom * x);
  for (const {x, end, text} of legibleTicks(zoomed, edges, label, focus, Math.max(width, needed))) {
    track.append(placed(html("div", {class: "tick"}, text), x, end));
  }
  for (const bar of bars) {
    const [left, right] = [zoom * bar.left, zoom * bar.right];
    const {mark, status} = bar.transaction;
    if (timed && hasFailingRead(bar.transaction)) {
      track.prepend(placed(html("div", {class: "band"}), left, right));
    }
    if (timed && mark && status === "unknown") {
      const title = "It may have taken effect at any later time, or never.";
      track.append(placed(html("div", {class: "pending", title}), right, zoom * needed, bar.lane));
    }
    track.append(placed(barOf(bar, timed), left, right, bar.lane));
  }
  for (const {x, skipped} of breaks) {
    const words = skipped > 0 ? `${withCommas(skipped)} not shown` : "gap";
    track.append(placed(html("div", {class: "break", title: words}, words), zoom * x,
                        zoom * x + BREAK_WIDTH));
  }
  for (const {title, left, right} of timed ? faultMarks(faults, zoomed) : []) {
    const mark = html("div", {class: "fault", title}, html("span", {}, title));
    track.append(placed(mark, left, right));
  }
  const names = lanes.map(({sessionName}) =>
    html("div", {class: "lane-name", title: sessionName}, sessionName || "(none)"));
  return html("div", {class: "lanes"},
    html("div", {class: "corner"}, html("small", {}, "session"), ...names), track);
}

/**
 * Explains the kinds of bar that occur.
 * @param {HTMLElement} sheet
 */
function timelineKey(sheet) {
  const kinds = [
    ["culprit failing", "✕ failing read"], ["culprit", "culprit"], ["neighbour", "ran nearby"],
    ["rival", "other writer of the value read"], ["outcome-aborted", "aborted"],
    ["outcome-unknown", "outcome unknown"],
  ];
  return kinds.filter(([kind]) => sheet.querySelector(`.bar.${kind.replace(" ", ".")}`))
    .map(([kind, words]) => html("span", {class: `sample ${kind}`}, html("span", {}, words)));
}

/** @param {Counterexample} counterexample */
function timelineOmissions({culprits, culpritCount, neighbourhood, faults, timed}) {
  const earlier = faults.filter(({end}) => timed && end &&
    culprits.every(culprit => BigInt(end) < BigInt(culprit.start || culprit.end))).pop();
  const hidden = culpritCount - culprits.length;
  return [
    hidden > 0 && `Of ${withCommas(culpritCount)} culprits, only ${culprits.length} are marked.`,
    earlier && `The last to end before the culprits began was ${earlier.title}.`,
    !neighbourhood && "To save time, the transactions around the culprits are left out.",
    neighbourhood && neighbourhood.crowdedOut > 0 &&
      `Left out: ${counted(neighbourhood.crowdedOut, "transaction")} that ran at the same times.`,
  ].flatMap(text => (text ? [notice(text)] : []));
}

/**
 * Centres the culprits, as far as that keeps the focus and its failing read in sight.
 * @param {HTMLElement} viewport
 * @param {HTMLElement} focus
 */
function openOn(viewport, focus) {
  const bars = all(viewport, ".culprit");
  const left = Math.min(...bars.map(bar => bar.offsetLeft));
  const right = Math.max(...bars.map(bar => bar.offsetLeft + bar.offsetWidth));
  const width = viewport.clientWidth - all(viewport, ".corner")[0].offsetWidth;
  // The causes of a failure come before it, so they get most of the room.
  viewport.scrollLeft = right - left <= width ? (left + right - width) / 2 :
                                                focus.offsetLeft + focus.offsetWidth - 0.85 * width;
  for (const element of [focus, ...all(focus, ".failing")]) reveal(viewport, element);
}

/** @param {Counterexample} counterexample */
function timelineOf(counterexample) {
  const {culprits} = counterexample;
  const focus = culprits.filter(({position}) => position === counterexample.focus)[0];
  const width = all(document, "main")[0].clientWidth - TIMELINE_MARGINS;
  const {fitting, fullest, isThinned} = chooseLayouts(counterexample, focus, width);
  const {label, caption} = axisFor(counterexample, focus);
  const viewport = html("div", {class: "viewport"});
  const key = html("span", {class: "key"});
  const unseen = html("small", {class: "unseen"});

  const countUnseen = () => {
    const count = all(viewport, ".culprit").filter(bar => !inSight(viewport, bar)).length;
    unseen.textContent = count > 0 ? `Scroll for ${counted(count, "more culprit")}.` : "";
  };
  /** @param {TimelineLayout} layout */
  const draw = layout => {
    shown = layout;
    viewport.replaceChildren(sheetOf(layout, counterexample, focus, label, width));
    const thinning = isThinned && layout === fitting ?
      html("small", {}, `Only the period around ${focus.name} has its neighbours.`) : "";
    key.replaceChildren(...timelineKey(viewport), thinning);
    const more = counted(fullest.bars.length - fitting.bars.length, "more transaction");
    toggle.textContent = layout === fitting ? `Show ${more}` : "Show fewer";
    // At first the view is not yet in the page, and has no size.
    requestAnimationFrame(() => {
      openOn(viewport, all(viewport, `.bar[data-mark="${focus.mark}"]`)[0]);
      countUnseen();
    });
  };
  let shown = fitting;
  const toggle = button("", () => draw(shown === fitting ? fullest : fitting));
  viewport.addEventListener("scroll", countUnseen);
  draw(fitting);
  return html("figure", {class: "timeline"},
    html("figcaption", {}, "Timeline", html("small", {}, caption)), viewport,
    html("div", {class: "below"}, key, unseen, fitting === fullest ? "" : toggle),
    ...timelineOmissions(counterexample));
}
