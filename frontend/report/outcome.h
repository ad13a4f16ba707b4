// What a result says about a history, in names alone, so that it needs no history beside it. All
// text is raw.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/report/report.h"

namespace isoproof {

struct NamedOperation {
  std::string transaction;
  // Within the transaction, from 0.
  std::uint64_t index = 0;

  // For a read of a scan: its place among the rows, or the key that had none, in JSON.
  std::optional<std::uint64_t> row = std::nullopt;
  std::string absent = {};

  bool operator==(const NamedOperation&) const = default;
};

struct NamedChoice {
  NamedOperation read;
  // Unset for the initial state.
  std::optional<std::string> writer;
};

struct NamedExecution {
  // Empty means all of them.
  std::vector<std::string> sessions;
  std::vector<std::string> order;
  std::vector<NamedChoice> choices;
};

struct NamedCounterexample {
  std::string anomaly;
  std::vector<std::string> transactions;
  bool minimal = false;
  std::optional<std::vector<NamedOperation>> operations;
  std::vector<std::string> explanation;
  std::vector<std::string> culprits;
  std::vector<std::string> confirmed_by;
  // In JSON, or empty.
  std::string proof;

  bool operator==(const NamedCounterexample&) const = default;
};

struct Claim {
  std::string level;
  Verdict verdict = Verdict::unknown;
  bool single_execution = false;
  std::string reason;
  std::optional<std::vector<NamedExecution>> witness;
  std::vector<NamedCounterexample> counterexamples;
};

struct Outcome {
  std::string history;
  std::string error;
  std::vector<Claim> claims;
  std::optional<std::uint64_t> transactions;
  std::string fingerprint;
  bool survey = false;
  // Of a survey.
  std::vector<std::string> weakest_violated;
  double seconds = 0;

  bool has(Verdict verdict) const;
};

// Without witnesses, so that thousands are cheap to keep.
Outcome outcome_of(const Report& report);

}  // namespace isoproof
