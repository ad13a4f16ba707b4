// Turns the native format's records into drafts.
#pragma once

#include <map>

#include "frontend/formats/drafts.h"
#include "frontend/formats/native/initial_state.h"
#include "frontend/formats/text/json_fields.h"
#include "frontend/formats/text/times.h"
#include "frontend/formats/text/words.h"

namespace isoproof {

class NativeParser {
 public:
  NativeParser(Source& source, Clocks& clocks, TableNames& tables);
  // For a piece of the text that `whole` has, and with copies of its clocks and tables.
  NativeParser(Source& piece, Clocks& clocks, TableNames& tables, const NativeParser& whole);

  void extend_by(std::size_t bytes) { json_.extend_by(bytes); }
  // Goes to the start of the next record. False if there is none.
  bool find_record() { return find_json_record(json_, in_array_); }
  // Throws CutShort, InputError or ReadAgain.
  void parse_record(Drafts& drafts);
  const JsonScanner& scanner() const { return json_; }

  // Skips the piece that starts here and that `other` has been through, unless this parser would
  // have made something else of it, or learnt something from it.
  bool skip_piece(const NativeParser& other);

  InitialState& initial() { return initial_; }
  std::span<const Fault> faults() const { return faults_; }

 private:
  enum class Field : std::uint8_t;

  std::optional<std::string_view> parse_label(std::string_view field);
  void add_fault(std::string_view name, const TransactionHeader& times);
  void qualify_keys(Drafts& drafts, std::size_t first_op, const Datum& table);
  void parse_outcome(Field field);
  void parse_detail(Field field, TransactionHeader& header, KeptText& kept);
  Time parse_time(TimeReader& clock);
  std::string_view parse_name(std::string_view what, KeptText& kept);
  void parse_ops(Drafts& drafts);
  DraftOp parse_op(Drafts& drafts);
  DraftOp parse_op_object(Drafts& drafts);
  bool parse_success();
  void parse_initial(Field field, Drafts& drafts);

  Source& source_;
  Clocks& clocks_;
  TableNames& tables_;
  JsonScanner json_;
  JsonFields fields_;
  JsonFields op_fields_;
  InitialState initial_;
  std::vector<Fault> faults_;
  bool in_array_ = false;
  bool started_in_array_ = false;
  bool has_transactions_ = false;
  bool has_other_records_ = false;

  // Of the record at hand.
  OutcomeClaims claims_;
  bool is_unsure_ = false;
  // By the operation's place in the drafts.
  std::map<std::size_t, Datum> own_tables_;
  bool has_failed_ops_ = false;
};

}  // namespace isoproof
