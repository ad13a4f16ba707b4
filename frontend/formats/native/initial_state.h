// The "initial" and "registers" fields of JSON histories.
#pragma once

#include <vector>

#include "frontend/formats/table_names.h"
#include "frontend/formats/text/json_scanner.h"
#include "model/history_builder.h"

namespace isoproof {

class InitialState {
 public:
  explicit InitialState(Source& source) : source_(source) {}

  bool is_given() const { return line_ != 0; }
  // Either {"x": 1} or [["x", 1]]. These two leave `json` keeping its text here.
  void parse(JsonScanner& json);
  void parse_registers(JsonScanner& json);
  void set_table(const Datum& table);

  // Comes last, when it is known which of 7 and "7" the transactions use.
  void apply(HistoryBuilder& builder, const TableNames& tables);
  // A field "7" that no transaction names is the integer key if the history's keys are integers.
  // Only a scan can tell the difference.
  History settle(History history) const;

 private:
  struct Entry {
    Datum key;
    Datum value;
  };

  Datum copy_of(const Datum& datum);
  std::optional<Datum> as_json(const Datum& key, KeptText& kept) const;
  void parse_value(JsonScanner& json, const Datum& key);
  void set(HistoryBuilder& builder, KeyId key, const Entry& entry) const;

  Source& source_;
  std::uint32_t line_ = 0;
  // Given as an object, whose field "7" is the only way to name the integer key 7.
  bool keys_are_fields_ = false;
  std::vector<Entry> entries_;
  std::vector<Datum> registers_;
  Datum table_;
  // The keys made from such fields, in the order of their ids.
  std::vector<KeyId> unnamed_numerals_;
  KeptText kept_;
};

}  // namespace isoproof
