// A file in the notation, as it was typed.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string_view>
#include <tuple>
#include <vector>

#include "frontend/formats/drafts.h"
#include "frontend/formats/text/times.h"

namespace isoproof {

struct Script {
  struct Transaction {
    TransactionHeader header;
    // The 1 of r1(x); empty for a transaction on a line of its own.
    std::string_view number;
    bool has_outcome = false;
  };
  // An operation, or without one the transaction's commit or abort.
  struct Step {
    std::size_t transaction;
    std::uint32_t line;
    std::optional<DraftOp> op;
    bool has_value = false;
    std::vector<Datum> elements;
  };
  // Orders keys and values; no other meaning is intended.
  struct DatumOrder {
    bool operator()(const Datum& a, const Datum& b) const {
      return std::tuple(a.kind, a.bits(), a.text()) < std::tuple(b.kind, b.bits(), b.text());
    }
  };
  template <typename T>
  using ByDatum = std::map<Datum, T, DatumOrder>;

  std::vector<Transaction> transactions;
  std::deque<Step> steps;
  ByDatum<Datum> initial;
  KeptText kept;
  std::deque<Query> queries;

  // Whether the operations carry their transactions' numbers, and stand in the order of time.
  bool is_schedule() const { return !transactions.empty() && !transactions[0].number.empty(); }
};

void parse_script(Source& source, Clocks& clocks, Script& script);

// Fills in what a textbook leaves to its reader: values, initial values, outcomes and times.
void complete_script(Source& source, Script& script);

}  // namespace isoproof
