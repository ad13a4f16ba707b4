// The refutation of a search by orders, as a log in the manner of LRAT (Cruz-Filipe et al., 2017).
//
// Each line is a nogood: facts about the line of moments that cannot all hold. It is an instance of
// one of the certificates' rules, or it follows from earlier lines. The last has no facts, so no
// execution passes the tests. docs/proofs.md is the specification.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernel/certificate.h"

namespace isoproof {

struct NogoodLog {
  enum class MomentId : std::uint32_t {};
  enum class LineId : std::uint32_t {};

  struct Fact {
    MomentId earlier;
    MomentId later;
    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
    auto operator<=>(const Fact&) const = default;
  };

  // Each inference supposes the line's facts, and the opposite of each earlier line of one fact.
  enum class Inference : std::uint8_t {
    // The facts form a cycle, or break the next of `rules`.
    rule,
    // In turn, each cited line has one fact left open, whose opposite then holds. One has none.
    propagation,
    // None of the cited moments can be the first of them. Each follows another by a supposed fact,
    // or else going first would make all the facts of its cited line hold.
    none_first,
  };

  struct Citation {
    // Each may be kNone.
    LineId line;
    MomentId moment = kNone<MomentId>;
  };

  struct Line {
    Inference inference;
    std::vector<Fact> nogood;
    std::vector<Citation> from = {};
  };

  // As in a certificate.
  TxnId session_of = kNone<TxnId>;
  std::vector<Certificate::Rivals> rivals;
  // No two are alike.
  IdVector<MomentId, Moment> moments;
  std::vector<Certificate::Step> rules;
  IdVector<LineId, Line> lines;
};

// Nothing if it proves that the history violates the guarantee, and otherwise why not. Throws
// Stopped.
std::optional<std::string> check_log(const History& history, const Guarantee& guarantee,
                                     const NogoodLog& log, const Deadline& deadline = {});

}  // namespace isoproof
