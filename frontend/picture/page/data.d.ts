// What the *_data.cpp files give the script. A "count" is the true number, of which the list
// beside it may hold only the first few.

interface PageData {
  survey: boolean;
  /** A place in `levels`. */
  opensWith: number;
  levels: Level[];
  /** One for each of the page's articles. */
  counterexamples: Counterexample[];
  /** Null where time ran out. */
  executions: (Execution | null)[];
}

interface Level {
  name: string;
  meaning: string;
  verdict: "holds" | "violated" | "unknown";
  reason: string;
  remedy: string;
  /** In a survey, the places of all weaker levels. */
  implies: number[];
  counterexampleCount: number;
  counterexamples: number[];
  executionCount: number;
  executions: number[];
}

interface Counterexample {
  title: string;
  /** False if places in the file stand in for times. */
  timed: boolean;
  /** The position of the culprit to open on. */
  focus: number;
  culpritCount: number;
  culprits: Transaction[];
  rivals: {writers: string; reason: string; readers: string}[];
  /** In the order of their starts. */
  faults: Fault[];
  /** Missing where there was no time to search. */
  neighbourhood?: Neighbourhood;
}

/** Times are decimal integers. `end` is empty if it outlasted the run. */
interface Fault {
  title: string;
  start: string;
  end: string;
}

/** See neighbourhood.h. Times and distances are decimal integers. */
interface Neighbourhood {
  anchors: Anchor[];
  neighbours: (Transaction & {distance: string})[];
  /** Empty if none is left out. */
  horizon: string;
  crowdedOut: number;
}

interface Anchor {
  at: string;
  weight: number;
  between: number;
}

interface Transaction {
  /** In the file, from 0. */
  position: number;
  /** Only a culprit has one. */
  mark?: string;
  name: string;
  place: string;
  status: "committed" | "aborted" | "unknown";
  session: number;
  /** These three are empty where the history has none. Times are decimal integers. */
  sessionName: string;
  start: string;
  end: string;
  operationCount: number;
  /** A neighbour's have `text`. A culprit's have `exact`, and the rest if they matter. */
  operations: {exact?: string; text?: string; mark?: string; failing?: boolean}[];
  /** For a rival of the failing read, why it is not the source. */
  ruledOut?: string;
}

interface Execution {
  /** Of the whole order. `steps` is a window on it, which starts after `skipped` transactions. */
  length: number;
  skipped: number;
  steps: Step[];
  /** The position to show first. The first transaction has position 1, and produces state 1. */
  opensAt: number;
  /** How many transactions are aborted, or unknown and taken as aborted. */
  outside: number;
  /** The sessions that it serves. None means all. */
  sessionCount: number;
  sessions: string[];
  keys: Record<number, {initial: string; exact?: string}>;
  /** Who produced the states before the window at which a span starts or stops. */
  producers: Record<number, string | undefined>;
}

interface Step {
  name: string;
  place: string;
  tested: boolean;
  operationCount: number;
  /** The span of read states is empty if first > last. `written` is empty for a read. */
  operations: [text: string, key: number, first: number, last: number, written: string][];
  /** The states in all spans. */
  complete: [first: number, last: number];
}
