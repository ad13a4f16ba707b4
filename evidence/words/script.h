// An explanation in the making. It takes the ids of the counterexample's sub-history, quotes the
// whole history, and notes what each phrase mentions for the sentence that is said next.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "evidence/words/arrows.h"
#include "evidence/words/explanation.h"
#include "model/sub_history.h"

namespace isoproof::telling {

// As in "a, b and c".
std::string listed(std::span<const std::string> items, std::string_view conjunction = "and");

class Script {
 public:
  // `rivals` are those that the part leaves out, with the ids of the whole.
  Script(const History& whole, const SubHistory& part, std::vector<RivalGroup> rivals,
         Length length);

  const History& history() const { return part_.history; }
  const History& whole() const { return whole_; }
  TxnId original(TxnId t) const { return t == kInitialState ? t : part_.original_transaction[t]; }
  const Operation& original(OpId o) const { return whole_.op(part_.original_operation[o]); }

  OpId original_id(OpId o) const { return part_.original_operation[o]; }
  // These take ids of the whole that the part has.
  TxnId in_part(TxnId t) const { return part_.in_part(t); }
  OpId in_part(OpId o) const { return part_.in_part(o); }
  bool is_abridged() const { return length_ == Length::abridged; }

  std::span<const RivalGroup> rivals() const { return result_.rivals; }
  bool has_rivals(OpId read) const;
  // Notes that the argument deals with these sources of the read together, if they are many.
  bool add_rivals(OpId read, RivalGroup::Reason reason, std::span<const TxnId> sources);

  // "t1"
  std::string name(TxnId t);
  // "t1, t2, t3 and 38 others"
  std::string names(std::span<const TxnId> transactions);
  // The same for a few, but "41 writers" for rivals, which are not named.
  std::string writers(std::span<const TxnId> transactions);
  // "session a"
  std::string session(TxnId t) const;
  // "x", or "key 7"
  std::string key(OpId o);
  // "1", or the list as the file has it, with the elements of these appends in view.
  std::string value(OpId o, std::span<const OpId> focus = {});
  std::string list(OpId o, std::span<const Datum> focus);
  // "t1 read x = 1", "t1 wrote x = 1" or "t1 appended 1 to x"
  std::string did(OpId o, std::span<const OpId> focus = {});
  // "that value", or for a read that names none, what would do.
  std::string_view that_value(OpId read) const {
    return original(read).is_indirect() ? "a value that would explain that" : "that value";
  }
  // See is_about_sets().
  bool speaks_of_sets() const { return speaks_of_sets_; }
  // "t1's read of x", "t1's write of x = 1" or "t1's append of 1 to x"
  std::string noun(OpId o);
  // The transaction's last write or append to the key of `o`.
  OpId write_by(TxnId t, OpId o) const;

  // A conditional arrow holds in one case only.
  void draw(const Arrow& arrow, bool conditional = false);

  // Gives context to a missed write of a register: the write that the read saw instead.
  void draw_source(OpId read, TxnId source, bool conditional = false);

  template <typename... Args>
  void say(fmt::format_string<Args...> format, Args&&... args) {
    add_sentence(fmt::format(format, std::forward<Args>(args)...));
  }
  // Ends the current case, or the whole argument.
  void contradict(std::string_view absurdity);
  void enter_case() { ++depth_; }
  void leave_case() { --depth_; }
  bool in_case() const { return depth_ > 0; }

  std::size_t length() const { return result_.sentences.size(); }
  bool has_mentioned(TxnId t) const { return mentioned_[t]; }
  // Moves the sentences from this place on to the start.
  void bring_forward(std::size_t first);
  // Keeps about this many sentences, of far more, and the last. All arrows stay.
  void abridge(std::size_t kept);

  // `members` are the whole counterexample's.
  Explanation finish(std::span<const TxnId> members) &&;

 private:
  std::string spelt(TxnId t) const;
  // These four are in script_scans.cpp.
  std::string target(OpId in_scan);
  std::string scanned(OpId o);
  std::string element(OpId o);
  // In a history with scans: "insert", "delete", "add" or "removal". Else empty.
  std::string_view change_of_row(OpId write) const;
  void add_sentence(std::string text);
  void introduce_notation();
  void find_culprits(std::span<const TxnId> members);
  OpId find_failing_read() const;

  const History& whole_;
  const SubHistory& part_;
  Length length_;
  bool speaks_of_sets_;
  Explanation result_;
  Sentence next_;
  unsigned depth_ = 0;
  bool shows_versions_ = false;
  // False if a "T" before a number could make another transaction's name.
  bool marks_numbers_ = true;
  IdVector<TxnId, bool> mentioned_;
  // For keys that are too long to repeat, in the order first mentioned.
  std::vector<std::pair<KeyId, std::string>> nicknames_;
  std::map<std::tuple<TxnId, TxnId, Dependency::Kind, KeyId>, std::size_t> drawn_;
};

}  // namespace isoproof::telling
