// Settles one level at a time, and keeps the evidence for the others: a stronger level's witness is
// replayed, and any level's counterexample is tried. Several threads may use it at once.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "checker/decider.h"
#include "checker/shrinker.h"

namespace isoproof {

// Whether every witness of the first is one of the second.
bool serves(const Guarantee& stronger, const Guarantee& weaker);

// How many of the standard levels it serves.
std::ptrdiff_t strength_of(const Guarantee& guarantee);

// Throws InternalError if the witness fails its replay.
void require_replay(const History& history, const Guarantee& guarantee, const Witness& witness,
                    const Deadline& deadline);

class SharedEvidence {
 public:
  SharedEvidence(const SubHistories& parts, std::span<const Guarantee> asked,
                 const CheckOptions& options)
      : parts_(parts),
        history_(parts.whole()),
        asked_(asked),
        options_(options),
        unreplayed_(asked.begin(), asked.end()) {}

  // Throws Stopped.
  const Decider& decider(Statistics& statistics);

  // To be called first, if at all. Looks for a serial execution to lend, without an encoding, and
  // returns whether it serves all that were asked for. Throws Stopped.
  bool guess_serial_witness(Statistics& statistics);

  // These leave the verdict unknown if the effort is not enough, and throw if the time or the
  // memory is not. A violation that they have found by then is kept.
  void settle(Result& result, solver::Effort effort, const Deadline& deadline);
  // Only a witness is of any use, and whoever borrows it will replay it. The search, whether the
  // exact one or the local one, starts from `order`.
  void find_witness(Result& result, std::span<const TxnId> order, const Deadline& deadline);
  void guess_witness(Result& result, std::span<const TxnId> order, const Deadline& deadline);

  // Whether a small part of the history is enough to refute it. Throws Stopped.
  bool is_soon_refuted(const Guarantee& guarantee, Statistics& statistics,
                       const Deadline& deadline);
  // Whether the first, which is settled, would spare the second its search.
  bool would_settle(const Result& known, const Guarantee& open, const Deadline& deadline);

  // Looks for a shorter counterexample, and for as many more as were asked for. `is_strongest` says
  // that no stronger level is violated. If it throws, the result still stands.
  void complete_counterexamples(Result& result, bool is_strongest);

  // The weakest level below a violated one that is soon found violated too, or null. Without any
  // seconds, only the counterexample is tried.
  std::shared_ptr<Result> find_weaker_violation(const Result& violated, double seconds);

 private:
  struct KnownWitness {
    Guarantee guarantee;
    std::shared_ptr<const Witness> witness;
  };
  struct KnownCounterexample {
    Guarantee guarantee;
    std::shared_ptr<const Counterexample> counterexample;
  };

  struct Refutation {
    std::vector<TxnId> transactions;
    Suspects suspects;
  };

  void report(const Result& result, std::string_view phase);
  CheckOptions options_until(const Deadline& deadline) const;
  std::vector<KnownCounterexample> known_counterexamples();
  void remember(const Result& result);
  void record_witness(Result& result, Witness witness);

  void decide(Result& result, const Decider& whole, solver::Effort effort);
  void record_violation(Result& result, const Decider& whole, std::vector<TxnId> violating,
                        Suspects suspects);
  bool borrow_witness(Result& result, const Deadline& deadline);
  bool borrow_counterexample(Result& result, const Decider& whole);
  std::optional<Refutation> refute_a_part(const Guarantee& guarantee, const Decider& whole) const;
  void shorten(Result& result, const Shrinker& shrinker, bool is_strongest);

  const SubHistories& parts_;
  const History& history_;
  std::span<const Guarantee> asked_;
  const CheckOptions& options_;

  // Where the guess at a serial execution failed.
  std::vector<TxnId> suspects_;

  std::mutex decider_mutex_;
  std::optional<Decider> decider_;

  // Guards all below, and the calls to `progress`.
  std::mutex mutex_;
  std::vector<KnownWitness> witnesses_;
  // Of those that were asked for, the ones that no replay has taken on, and the ones that passed
  // beside another level.
  std::vector<Guarantee> unreplayed_;
  std::vector<KnownWitness> replayed_;
  std::vector<KnownCounterexample> counterexamples_;
  std::vector<Guarantee> searched_for_shorter_;
};

}  // namespace isoproof
