// What Cobra, dbcop and Plume share: numbered registers, known outcomes, and no names or times.
#pragma once

#include <cstdint>
#include <string_view>

#include "frontend/formats/reader.h"

namespace isoproof {

// Where these formats, and the checkers that read them, differ.
struct Carries {
  bool named_keys = false;
  // The aborted writes that are read. Checkers take other aborted transactions for committed ones,
  // or fail to load them, so those are always left out.
  bool dirty_writes = false;
  // Who fails a valid history that reads a write twice, or reads its own write and overwrites it.
  std::string_view misjudges_rereads = {};
  // Who fails on a transaction that goes back to a key which it has written.
  std::string_view misjudges_own_writes = {};
};

// A history in those terms, with a note for everything that is lost on the way.
class RegisterExport {
 public:
  // Throws InputError, naming `format`, for a history with lists.
  RegisterExport(const History& history, std::string_view format, const Carries& carries);

  // The original numbers are kept where they all fit.
  std::uint64_t key(KeyId k) const { return keeps_keys_ ? history_.datum(k).bits() : index(k); }
  // Zero is the key's initial value, and nothing else is.
  std::uint64_t value(const Operation& op) const;
  // An unknown outcome counts as committed if a committed transaction reads what it wrote.
  bool commits(TxnId t) const { return commits_[t]; }

  // What is written. No transaction or session is empty, which some checkers crash on.
  bool keeps(OpId o) const { return keeps_[o]; }
  std::vector<OpId> operations(TxnId t) const;
  const std::vector<std::vector<TxnId>>& sessions() const { return sessions_; }
  // Throws InputError, for a format in which a read names its writer, if `op` leaves a choice.
  [[noreturn]] void refuse_choice(const Operation& op) const;

  Notes notes() const { return notes_; }

 private:
  void choose_numbers();
  void settle_outcomes();
  void note_details();
  void choose_operations(bool with_dirty_writes);
  void note_quirks(const Carries& carries);
  void note_repeated_values();

  const History& history_;
  std::string_view format_;
  bool keeps_keys_ = true;
  bool keeps_values_ = true;
  IdVector<TxnId, bool> commits_;
  IdVector<OpId, bool> keeps_;
  std::vector<std::vector<TxnId>> sessions_;
  Notes notes_;
};

}  // namespace isoproof
