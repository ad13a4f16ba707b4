// The tuned constants of the searches and the evidence, each with its reason. They bear on time and
// memory, and on how short a counterexample gets. None bears on what a verdict says.
// The order and the shares of the methods are the table in checker/methods.cpp.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

namespace isoproof::tuning {

namespace survey {

// An easy level takes about 0.3 microseconds for each operation.
constexpr double kTurnPerOperation = 0.5e-6;
constexpr double kTurnPerOperationWithScans = 1.5e-6;
// Below this, the system's own time slices would decide the order of results.
constexpr double kShortestTurn = 0.006;
// A job keeps its thread for this share of a turn, so that its data stays in the cache.
constexpr double kSliceOfTurn = 0.25;
// A person who has waited less does not need a first report.
constexpr std::chrono::seconds kLull{1};
// A shorter history is mostly decided at once, and gets helpers only if it is not.
constexpr std::size_t kWorthHelping = 100;
// With fewer operations, an encoding fits in the cache and is solved as quickly.
constexpr std::size_t kWorthASerialGuess = 30'000;

// Beyond these, setting up the search by clauses takes more than a second, or 200 MB.
constexpr std::size_t kMostTransactionsForClauses = 1000;
constexpr double kMostClauses = 2e6;

// A read of a repeated value is first offered its likeliest writers only.
constexpr std::size_t kFirstBreadth = 2;

// About 600 MB, with the kernel's copy.
constexpr std::size_t kMostStates = 1 << 24;
// For each transaction. A brief search is one that seldom has to turn back.
constexpr std::size_t kBriefStates = 100;
// Without real time, any transaction may be next, and a state takes a pass over them all.
constexpr std::size_t kMostUntimed = 2000;
// With more keys, few orders lead to the same state.
constexpr std::size_t kMostKeys = 256;

// Lemmas that converge at all mostly do so within a few dozen rounds.
constexpr int kBriefRounds = 40;

// Sessions that cannot share an execution are split into this many groups, or into single
// sessions once they are few.
constexpr std::size_t kGroups = 4;
constexpr std::size_t kFewSessions = 32;
// Threads wait for each other at a pause, so each first has time for several easy sessions.
constexpr double kSecondsPerOperationBeforePause = 2e-6;

// Fewer reads cost less to encode than a second round would.
constexpr double kFewestLeftOut = 2000;
// A scan's first margin, in transactions: at least what a few dozen clients have under way at once.
// Among many keys a wider one adds few reads, and saves a round.
constexpr double kLeastMargin = 24;
constexpr double kMostMargin = 96;
constexpr double kKeysPerMargin = 128;

// A weak store breaks a level within so many, and they cost a tenth of the whole at most.
constexpr std::size_t kOpeningLength = 2000;
constexpr std::size_t kOpeningsInLeastHistory = 10;

// A group that is not decided within this many pauses lets the others go first.
constexpr int kPausesPerGroup = 8;

}  // namespace survey

namespace encoding {

// A stale read is far more usual than a commit that is acknowledged late.
constexpr std::int64_t kEarlinessWeight = 2;
// A shortlist also takes sources that fit nearly as well as the best: by a few dozen clients'
// worth.
constexpr std::size_t kMisfitPerBreadth = 64;

// A value that is rarer than this must not cost a pass over the key for each read.
constexpr std::ptrdiff_t kMostVersionsTried = 128;

// A binary search costs about as much as looking at this many operations.
constexpr std::size_t kScansPerSearch = 16;
// With no more reads than this, a round for each is cheaper than the lemmas that go unused.
constexpr std::size_t kWide = 32;

}  // namespace encoding

namespace orders {

// Allowances are in steps of the search, and grow with the problem.
struct Threshold {
  double steps;
  double steps_per_point;
};
// A few milliseconds, or about what an excerpt costs.
constexpr Threshold kFirstPause{1e5, 0};
// About what one round of propagation costs.
constexpr Threshold kPropagateAfter{1e5, 4};
// Some tens of milliseconds, or dozens of passes.
constexpr Threshold kBriefEffort{1e6, 100};
// What the search earns by getting one point further: many times what a real history needs.
constexpr double kStepsPerPoint = 100;
// A search that covers this fraction of the problem in one turn is left to go on.
constexpr std::int64_t kHeadwayShare = 16;
// Later rounds force next to nothing.
constexpr int kPropagationRounds = 8;
// Guessing among many sources is dear, and on a small problem ruling them out is not.
constexpr std::size_t kManyOneOfs = 32;
constexpr std::size_t kManySources = 16;
constexpr std::size_t kSmallProblem = 4000;
// A usual test has this many clients, and so this many commits whose order is in doubt.
constexpr double kNarrowestWindow = 24;
// A stretch of this many widths without a failure counts as calm.
constexpr std::int64_t kCalm = 8;
// An excerpt of a few windows on each side holds most anomalies.
constexpr std::int64_t kFirstMargin = 128;

// An optional point can serve at any later time too, so a required one that is near goes first.
constexpr std::int64_t kOptionalDelay = 16;
// Looking through this many sources counts as a step.
constexpr std::int64_t kSourcesPerStep = 16;
// A list of sources up to this length is quicker to go through than to search.
constexpr std::size_t kShortList = 32;
// Enough to look past the links of real time, to the readers that ended meanwhile.
constexpr int kVisitsToFree = 16;
// About a millisecond.
constexpr int kStepsBetweenPauses = 20'000;

// A true order within the window is found in a few conflicts for each of its points. Many more
// suggest that it has none.
constexpr std::int64_t kConflictsPerWidth = 20;

// Stale reads lag by several windows. Beyond these bounds, the walk back costs more than it saves.
constexpr std::int64_t kWidthsBack = 8;
constexpr std::int64_t kFurthestBack = 2048;
// The walk back compares each write with each read, so a wide reader stays where it is.
constexpr std::size_t kMostReadsMoved = 128;

// The guards of a one_of() only warn early of what its point would find, so a few are enough.
constexpr std::ptrdiff_t kGuardedSources = 4;
// An optional source stays among the nearest for ever, and would gather thousands of guards.
constexpr std::uint32_t kGuardedAge = 256;

// With more sources, the reasons against each would swamp a core, and real time is mostly the one.
constexpr std::size_t kMostSourcesBlamed = 32;

// Only a cell's writers near a constraint's ends are examined, which keeps a hot cell linear.
constexpr std::size_t kNeighbours = 12;
// 256 MB of lists. Later one_of() keep all their sources.
constexpr std::size_t kMaxNarrowedSources = std::size_t{1} << 26;
// A round costs the same whatever it finds, so it has to force an edge for this many points.
constexpr std::size_t kPointsPerForcedEdge = 20;

// A band of 8,192 ranks spans thousands of concurrent clients.
constexpr std::size_t kMaxBandWords = 128;
// 256 MB in all.
constexpr std::size_t kMaxWords = std::size_t{1} << 25;

// One for each session of a usual test. Every query off the chains reads a whole clock.
constexpr std::size_t kMaxChains = 64;
// A chain with less than this fraction of the points costs as much as a long one, and tells little.
constexpr std::size_t kShortestShare = 256;
// 1 GB for the two directions together.
constexpr std::size_t kMaxClockEntries = std::size_t{1} << 27;

}  // namespace orders

namespace clauses {

// The closure's rows are then two cache lines each, and its pairs take 8 MB.
constexpr std::size_t kMostRows = 1024;
// 400 MB.
constexpr std::size_t kLongestProof = 100'000'000;
// About a millisecond.
constexpr std::uint32_t kClausesBetweenPauses = 4000;

// In watches visited and pairs ordered: about a millisecond.
constexpr std::int64_t kWorkBetweenPauses = 100'000;
// MiniSat's, but for restarts twice as often. Others measured no better.
constexpr std::uint64_t kConflictsPerRestart = 50;
constexpr double kDecay = 0.95;
// Learnt clauses that are kept at first, and how many more after each cull.
constexpr std::size_t kFirstLearnt = 4000;
constexpr std::size_t kMoreLearnt = 500;
// Clauses of so few levels are kept for good (Audemard and Simon, 2009).
constexpr std::uint32_t kGlueKept = 3;

// Of the search for why a literal can be left out of a lesson.
constexpr int kDeepestImplication = 40;

// At first a point may go about six places back and three forth. Shorter leashes nearly always
// fail.
constexpr std::uint32_t kTimePerTick = 3;
constexpr std::int64_t kFirstBack = 2;
constexpr std::int64_t kFirstForth = 1;

}  // namespace clauses

namespace states {

// About a millisecond.
constexpr int kMovesBetweenPauses = 2000;

// A snapshot is usually taken while this many others are still to commit.
constexpr double kUsualOverlap = 8;
// How many moves to states that are known the beam puts up with at one depth.
constexpr int kMissesPerDepth = 4;
// How many other moves the beam tries before it spends an optional action, on its first attempt.
constexpr std::uint64_t kFirstPatience = 32;
// It starts again once it has got no further for this many times as long.
constexpr std::uint64_t kPatiencesUntilStuck = 16;
// As many moves out of turn cost the same, since an optional action can be spent only once.
constexpr double kCostOfSpending = 20;
// Where time bounds the choices, the likely order counts for this much beside being due.
constexpr double kWeightOfOrderInTime = 0.3;

}  // namespace states

namespace smt {

// In less time Z3 would only be set up.
constexpr double kFirstZ3Turn = 0.05;

// Rounds stop by themselves once they force little.
constexpr int kMostRounds = 64;
// An edge is compared with this many others into its point, to see whether they imply it.
constexpr std::size_t kEdgesCompared = 32;
// Each pair of a core's points may cost a search for a path.
constexpr std::size_t kMostPointsLinked = 48;

// Z3 heeds no interruption while it takes in a formula, which for a large one is many times as long
// as writing it. So it gets none that it could not finish in time.
constexpr double kLeastSize = 20'000;
constexpr double kSizePerSecond = 100'000;
constexpr double kIntakePerWriting = 5;

// Z3 has no callback, so an alarm looks at the clock this often.
constexpr std::chrono::milliseconds kPollInterval{5};
// Each that is kept holds its two tables.
constexpr std::size_t kMostSpareContexts = 2;

}  // namespace smt

namespace serial_guess {

// A step sets out to place one transaction. Each transaction gained earns this many, and a stall
// may cost about as much as one pass. Beyond that, the exact search is the better bet.
constexpr std::int64_t kStepsPerGain = 16;
constexpr std::int64_t kLeastSteps = 20'000;
// Among many clients, the exact search costs a hundred passes or more.
constexpr std::int64_t kPassesAmongManyClients = 8;
// A weaker store mostly shows early, so a long history's start is tried by itself first.
constexpr std::size_t kTrialLength = 4000;
constexpr std::size_t kTrialsInLeastHistory = 10;
// The cycles of a violation never end, and most others are broken by one swap.
constexpr int kMostSwapsInOnePlace = 3000;

// A version is sorted past no more than this many, which keeps a hot key linear.
constexpr int kFurthestMove = 64;
// Of looking for unknown outcomes that were observed.
constexpr int kMostRounds = 16;
// It bounds the walk back from a write over versions that nobody read.
constexpr std::uint32_t kMostBetweenAnchors = 8;

// With fewer at once, a slow reply is put right by a few swaps.
constexpr double kManyClients = 200;
// One transaction in so many counts as slow.
constexpr std::size_t kOneSlowIn = 50;
// Enough to know the lifetimes by.
constexpr std::size_t kSampleSize = 4096;

}  // namespace serial_guess

namespace repair {

// About five seconds for 20,000 transactions.
constexpr double kWorkPerOperation = 100'000;
constexpr double kShareInAdvance = 0.05;
// Moving a transaction by one place takes as long as this many words of bits.
constexpr std::uint64_t kWorkPerPlace = 8;
// An obstacle that outlasts this many repairs was mostly built by earlier ones.
constexpr std::size_t kRepairsBeforeRestart = 300;
// A restart undoes this many places, or up to 2^kMostDoublings times as many if it keeps failing.
constexpr std::uint32_t kPlacesUndone = 128;
constexpr std::size_t kMostDoublings = 5;

// A repair's weight is (kFreeCost + cost)^-kCostPower, times a penalty for each earlier try. These
// were fitted on simulated replicas, and half or twice each does nearly as well.
constexpr double kFreeCost = 5;
constexpr double kCostPower = 3;
constexpr double kTriesPower = 2;
constexpr double kPenaltyPerTry = 0.3;
// Another source or outcome disturbs about as much as a move by this many places.
constexpr double kCostOfChoice = 10;
// Clocks can be wrong, and a store may acknowledge a write early, but it is the last thing to try.
constexpr double kCostAgainstClock = 100;
// Weighing a repair takes as long as this many words of bits.
constexpr std::uint64_t kWorkPerOffer = 100;

// Most stores lag by far fewer than these 2,048 commits.
constexpr std::size_t kFirstBandWords = 32;
// 512 MB.
constexpr std::size_t kMostBandWords = std::size_t{1} << 26;
// Later sources bring ever more with them.
constexpr int kSourcesCompared = 4;
// A binary search takes as long as this many words of bits.
constexpr std::uint64_t kWorkPerSearch = 32;

}  // namespace repair

namespace annealing {

// Enough where clocks are coarse. Without any it takes some hundreds.
constexpr std::uint64_t kFirstSweeps = 40;
// Sweeps times operations: about half a minute.
constexpr std::uint64_t kMostSteps = 200'000'000;

// One step passes at most this many of a key's accesses, which keeps a hot key cheap.
constexpr std::ptrdiff_t kMostPassed = 6;
// At a temperature of 1, a stale read is e times less likely than a fresh one. Above this range
// the order melts, and below it nothing moves.
constexpr double kHot = 0.45;
constexpr double kCold = 0.1;

// After these, a hundred more rounds gain a few percent.
constexpr int kSmoothingRounds = 50;

}  // namespace annealing

namespace evidence {

// A little more than the evidence may take by default where the verdicts were quick.
constexpr std::chrono::milliseconds kLongEvidence{1500};

// The evidence may take this many times as long as the verdicts, and at least so many seconds.
constexpr double kBudgetPerVerdictSecond = 3;
constexpr double kLeastBudget = 1;
// What one level gets once the budget is spent. Most counterexamples need less. The long ones get
// it only until the budget is overdrawn by so much.
constexpr double kMostOverdraft = 0.3;
constexpr std::size_t kLongCounterexample = 12;
constexpr double kLeastSecondsToShrink = 0.03;
constexpr double kLeastSecondsToArgue = 0.1;
// After a timeout or Ctrl-C, what has been found is still put in order, well within a second.
constexpr double kGraceToShrink = 0.2;
constexpr double kGraceToArgue = 0.4;
// Of the time so far, what may go into trying weaker levels. The least is enough for the weakest of
// them on the whole history.
constexpr double kShareForWeaker = 0.3;
constexpr double kLeastSecondsPerOperationForWeaker = 50e-9;

// Below this size, taking items out one by one is quicker than anything cleverer.
constexpr std::size_t kTakenOutSingly = 12;
// A hard trial first gets this long, and four times as long in each later round.
constexpr double kFirstTrialSeconds = 0.02;
// A refutation that names more transactions may have counted them.
constexpr std::size_t kMostWithoutCounting = 12;

// Each read takes a pass over its rivals, and an argument about more reads is never told.
constexpr std::size_t kMostReads = 256;

// The named anomalies all fit in this many transactions.
constexpr std::size_t kShortEnough = 4;
// Most anomalies are local, and a stretch of the history is much cheaper to decide than the
// whole.
constexpr std::size_t kStretch = 500;
// In transactions decided, on top of a share of the history's length.
constexpr std::size_t kWorkForShorter = 15000;

// This many transactions are probed at every level in a few milliseconds. They get no time limit of
// their own, so that the answer does not depend on the machine.
constexpr std::size_t kProbedAtOnce = 200;

// Z3 mostly takes milliseconds. Beside a proof it is a second opinion, and not worth a long wait.
constexpr double kSecondsBesideProof = 0.4;

// The prover keeps a bit for each pair of points.
constexpr std::size_t kMostTransactionsArgued = 2'000;
// With more, counting them is the shorter argument.
constexpr std::size_t kMostTakersByCases = 3;

// Each candidate split costs a propagation for each of its cases.
constexpr std::size_t kMostSplitsTried = 48;
// Nobody could follow cases that nest deeper.
constexpr unsigned kDeepestCase = 24;

// Some tens of milliseconds. A proof that takes longer to find is too long to tell.
constexpr std::size_t kMostWork = 30'000'000;
// Reading the clock costs as much as dozens of steps.
constexpr std::size_t kWorkBetweenClocks = 1 << 16;
// For more facts at once, closing the whole relation again is cheaper.
constexpr std::size_t kMostAddedSingly = 64;
// Each costs a shortest-path search, and later ones are seldom lighter.
constexpr std::size_t kMostCyclesCompared = 64;

// The prover keeps a bit for each pair of points, and visits every clause in each round.
constexpr std::size_t kMostClauses = 300'000;
constexpr std::size_t kMostPoints = 4'000;

// Each step looks at every operation, and a longer argument would not be told anyway.
constexpr std::size_t kMostOperationsCounted = 400;

}  // namespace evidence

}  // namespace isoproof::tuning
