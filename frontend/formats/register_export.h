// What Cobra, dbcop and Plume share: numbered registers, known outcomes, and no names or times.
#pragma once

#include <cstdint>
#include <string_view>

#include "frontend/formats/reader.h"

namespace isoproof {

// Where these formats differ in what they can carry.
struct Carries {
  bool named_keys = false;
  bool empty_transactions = true;
};

// A history in those terms, with a note for everything that is lost on the way.
class RegisterExport {
 public:
  // Throws InputError, naming `format`, for a history with lists.
  RegisterExport(const History& history, std::string_view format, Carries carries = {});

  // The original numbers are kept where they all fit.
  std::uint64_t key(KeyId k) const { return keeps_keys_ ? history_.datum(k).bits : index(k); }
  // Zero is the key's initial value, and nothing else is.
  std::uint64_t value(const Operation& op) const;
  // An unknown outcome counts as committed if a committed transaction reads what it wrote.
  bool commits(TxnId t) const { return commits_[t]; }

  // Throws InputError, for a format in which a read names its writer, if `op` leaves a choice.
  [[noreturn]] void refuse_choice(const Operation& op) const;

  Notes notes() const { return notes_; }

 private:
  void choose_numbers();
  void settle_outcomes();
  void note_details();
  void note_empty_transactions();
  void note_repeated_values();

  const History& history_;
  std::string_view format_;
  bool keeps_keys_ = true;
  bool keeps_values_ = true;
  IdVector<TxnId, bool> commits_;
  Notes notes_;
};

}  // namespace isoproof
