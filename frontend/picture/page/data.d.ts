// What page_data.cpp and witness_data.cpp give the script. A "count" is the true number, of which
// the list beside it may hold only the first few.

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
  transactionCount: number;
  transactions: Member[];
}

interface Member {
  mark: string;
  name: string;
  place: string;
  status: "committed" | "aborted" | "unknown";
  session: number;
  /** These three are empty where the history has none. Times are decimal integers. */
  sessionName: string;
  start: string;
  end: string;
  operationCount: number;
  /** Only those that matter have `text` and `mark`. */
  operations: {exact: string; text?: string; mark?: string}[];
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
