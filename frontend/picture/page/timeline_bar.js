// One transaction on a timeline: its label, the room which that needs, and its looks.

const MOST_LABELLED = 4;
// As timeline.css has them.
const LABEL_SIZE = 12;
const LABEL_PADDING = 14;
const OUTCOMES = {committed: "", aborted: "aborted", unknown: "unknown"};

/** @param {Transaction} transaction */
function hasFailingRead(transaction) {
  return transaction.operations.some(operation => operation.failing);
}

/**
 * The words of a label. A culprit has its name and outcome in them, which a neighbour has no room
 * to spell out.
 * @param {Transaction} transaction
 * @returns {{tag: "b" | "code" | "small", text: string, attributes?: Attributes}[]}
 */
function labelOf(transaction) {
  const {name, mark, status, operations, operationCount} = transaction;
  const telling = operations.filter(operation => operation.text);
  const shown = telling.filter((operation, place) => place < MOST_LABELLED || operation.failing);
  const others = operationCount - shown.length;
  const notes = [others > 0 ? `+${withCommas(others)}` : "",
                 mark ? OUTCOMES[status] : status === "unknown" ? "?" : ""];
  /** @type {ReturnType<typeof labelOf>} */
  const words = shown.map(({text = "", mark = "", exact = "", failing}) => ({
    tag: "code", text,
    attributes: {class: failing ? "operation failing" : "operation", "data-mark": mark,
                 title: exact},
  }));
  if (mark) words.unshift({tag: "b", text: hasFailingRead(transaction) ? `✕ ${name}` : name});
  words.push({tag: "small", text: notes.filter(Boolean).join(", ")});
  return words.filter(word => word.text);
}

/** Measures labels before they are in the page, each once. */
function labelRuler() {
  const pen = /** @type {CanvasRenderingContext2D} */ (html("canvas").getContext("2d"));
  pen.font = `${LABEL_SIZE}px ${getComputedStyle(document.body).getPropertyValue("--mono")}`;
  /** @type {Map<Transaction, number>} */
  const widths = new Map();
  return (/** @type {Transaction} */ transaction) => {
    const width = widths.get(transaction) || LABEL_PADDING +
      Math.ceil(pen.measureText(labelOf(transaction).map(word => word.text).join(" ")).width);
    widths.set(transaction, width);
    return width;
  };
}

/**
 * @param {Bar} bar
 * @param {boolean} timed
 */
function barOf({transaction, starts, ends, cutLeft, cutRight}, timed) {
  const {name, place, mark, status, start, end, ruledOut} = transaction;
  const classes = ["bar", mark ? "culprit" : "neighbour", `outcome-${status}`,
                   hasFailingRead(transaction) && "failing", ruledOut && "rival",
                   (cutLeft || !starts) && "open-left",
                   timed && (cutRight || !ends) && "open-right"];
  const title = [place ? `${name} (${place})` : name, start && `started at ${start}`,
                 end && `ended at ${end}`,
                 ruledOut && `no source of the failing read: ${ruledOut}`];
  const words = labelOf(transaction).flatMap(({tag, text, attributes}) =>
    [" ", html(tag, attributes, text)]);
  return html("div", {class: classes.filter(Boolean).join(" "), "data-mark": mark || "",
                      title: title.filter(Boolean).join("\n")}, ...words.slice(1));
}
