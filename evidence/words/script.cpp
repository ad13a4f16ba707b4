#include "evidence/words/script.h"

#include <algorithm>
#include <utility>

#include "evidence/words/scan_wording.h"
#include "evidence/words/wording.h"
#include "support/sorted.h"

namespace isoproof::telling {
namespace {

constexpr std::size_t kMostNames = 4;
constexpr std::size_t kLongestNumber = 10;
constexpr std::size_t kLongestKey = 28;

bool is_all_digits(std::string_view text) {
  return text.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace

std::string listed(std::span<const std::string> items, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i > 0) text += i + 1 < items.size() ? ", " : fmt::format(" {} ", conjunction);
    text += items[i];
  }
  return text;
}

Script::Script(const History& whole, const SubHistory& part, std::vector<RivalGroup> rivals,
               Length length)
    : whole_(whole),
      part_(part),
      length_(length),
      speaks_of_sets_(is_about_sets(whole)),
      mentioned_(part.history.transaction_count(), false) {
  result_.rivals = std::move(rivals);
  for (const TxnId t : history().transactions()) {
    const std::string_view name = history().name(t);
    if (name.starts_with('T') && is_all_digits(name.substr(1))) marks_numbers_ = false;
  }
}

std::string Script::name(TxnId t) {
  if (t != kInitialState) {
    mentioned_[t] = true;
    next_.transactions.push_back(original(t));
  }
  return spelt(t);
}

// A bare number would be lost among keys and values.
std::string Script::spelt(TxnId t) const {
  std::string text = show(history(), t, length_);
  if (marks_numbers_ && is_all_digits(text)) text.insert(0, 1, 'T');
  return text;
}

std::string Script::names(std::span<const TxnId> transactions) {
  std::vector<std::string> items;
  for (const TxnId t : transactions) items.push_back(name(t));
  if (is_abridged() && items.size() > kMostNames) {
    items.resize(kMostNames);
    items.back() = fmt::format("{} others", transactions.size() - kMostNames + 1);
  }
  return listed(items);
}

std::string Script::writers(std::span<const TxnId> transactions) {
  return transactions.size() < kFewestRivals ? names(transactions)
                                             : counted(transactions.size(), "writer");
}

bool Script::has_rivals(OpId read) const {
  return std::ranges::count(result_.rivals, original_id(read), &RivalGroup::read) > 0;
}

bool Script::add_rivals(OpId read, RivalGroup::Reason reason, std::span<const TxnId> sources) {
  if (sources.size() < kFewestRivals) return false;
  auto group = std::ranges::find_if(result_.rivals, [&](const RivalGroup& known) {
    return known.read == original_id(read) && known.reason == reason;
  });
  if (group == result_.rivals.end())
    group = result_.rivals.insert(group, {original_id(read), reason, {}});
  for (const TxnId t : sources) group->members.push_back(original(t));
  sort_unique(group->members);
  return true;
}

std::string Script::session(TxnId t) const {
  if (!history().names_session(t)) return "the session of " + spelt(t);
  return "session " + show(history(), history().session(t), length_);
}

std::string Script::key(OpId o) {
  const KeyId key = history().op(o).key();
  const std::string text = show(history(), key, length_);
  const bool is_word = history().datum(key).kind == Datum::Kind::text;
  if (text.size() <= (is_word ? kLongestKey : kLongestNumber))
    return is_word ? text : "key " + text;

  const auto known =
      std::ranges::find_if(nicknames_, [&](const auto& n) { return n.first == key; });
  if (known != nicknames_.end()) return known->second;
  std::string nickname = fmt::format("K{}", nicknames_.size() + 1);
  const auto is_taken = [&] {
    for (const KeyId other : history().keys()) {
      if (history().datum(other).text() == nickname) return true;
    }
    return false;
  };
  while (is_taken()) nickname += '_';
  return nicknames_.emplace_back(key, nickname).second;
}

std::string Script::list(OpId o, std::span<const Datum> focus) {
  next_.operations.push_back(part_.original_operation[o]);
  return show(whole_, original(o).list(), focus, length_);
}

std::string Script::value(OpId o, std::span<const OpId> focus) {
  if (!original(o).reads_list()) {
    next_.operations.push_back(part_.original_operation[o]);
    shows_versions_ |= whole_.datum(original(o).value()).kind == Datum::Kind::version;
    return show(whole_, whole_.named_value(original(o)), length_);
  }
  std::vector<Datum> elements;
  for (const OpId append : focus) elements.push_back(whole_.datum(original(append).value()));
  return list(o, elements);
}

std::string Script::did(OpId o, std::span<const OpId> focus) {
  const std::string who = name(history().transaction_of(o));
  const Operation& op = original(o);
  const std::string shown = value(o, focus);
  if (op.is_scan() || op.in_scan()) return fmt::format("{} {}", who, scanned(o));
  if (op.appends()) return fmt::format("{} appended {} to {}", who, shown, key(o));
  if (op.is_negation()) return fmt::format("{} found that {} was not {}", who, key(o), shown);
  const std::string_view change = change_of_row(o);
  if (change == "add" || change == "removal")
    return fmt::format("{} {} {}", who, change == "add" ? "added" : "removed", element(o));
  if (change == "delete") return fmt::format("{} deleted {}", who, key(o));
  return fmt::format("{} {} {} = {}", who,
                     op.is_read()     ? "read"
                     : change.empty() ? "wrote"
                                      : "inserted",
                     key(o), shown);
}

std::string Script::noun(OpId o) {
  const TxnId t = history().transaction_of(o);
  const Operation& op = original(o);
  const std::string shown = value(o);
  if (op.appends()) return fmt::format("{}'s append of {} to {}", name(t), shown, key(o));
  if (op.is_write()) {
    const std::string_view change = change_of_row(o);
    const bool has_value = change.empty() || change == "insert";
    return fmt::format("{}'s {} of {}{}", name(t), change.empty() ? "write" : change,
                       speaks_of_sets_ ? element(o) : key(o), has_value ? " = " + shown : "");
  }
  if (op.is_scan() || op.in_scan()) {
    // Below snapshots, each of a scan's reads has a moment of its own.
    const bool is_one_of_several =
        op.in_scan() && history().reads_of_scan(history().scan_of(o)).size() > 1;
    return fmt::format("{}'s {} of {}{}", name(t), speaks_of_sets_ ? "read" : "scan", target(o),
                       is_one_of_several ? " at " + (speaks_of_sets_ ? element(o) : key(o)) : "");
  }
  const auto reads = std::ranges::count_if(whole_.ops(original(t)), [&](const Operation& other) {
    return other.is_read() && other.key() == op.key();
  });
  return fmt::format("{}'s read of {}{}", name(t), key(o),
                     reads > 1 ? (op.is_negation() ? " ≠ " : " = ") + shown : "");
}

OpId Script::write_by(TxnId t, OpId o) const {
  OpId last = kNone<OpId>;
  for (const OpId other : history().op_ids(t)) {
    const Operation& op = history().op(other);
    if (op.is_write() && op.key() == history().op(o).key()) last = other;
  }
  return last;
}

void Script::draw(const Arrow& arrow, bool conditional) {
  if (arrow.from == arrow.to) return;
  const KeyId key = arrow.operation == kNone<OpId> ? kNone<KeyId> : original(arrow.operation).key();
  const Dependency drawn{original(arrow.from), original(arrow.to), arrow.kind, key, true};
  const auto [entry, is_new] =
      drawn_.try_emplace({drawn.from, drawn.to, drawn.kind, key}, result_.dependencies.size());
  if (is_new) result_.dependencies.push_back(drawn);
  if (!conditional) result_.dependencies[entry->second].conditional = false;
  next_.dependencies.push_back(entry->second);
}

void Script::draw_source(OpId read, TxnId source, bool conditional) {
  if (source == kInitialState || !original(read).reads_register()) return;
  draw({source, history().transaction_of(read), Dependency::Kind::write_read, read}, conditional);
}

void Script::add_sentence(std::string text) {
  next_.text = std::move(text);
  next_.depth = depth_;
  sort_unique(next_.transactions);
  sort_unique(next_.operations);
  sort_unique(next_.dependencies);
  result_.sentences.push_back(std::exchange(next_, {}));
}

void Script::contradict(std::string_view absurdity) {
  say("{}: {}.", absurdity, depth_ == 0 ? "a contradiction" : "this case is impossible");
}

void Script::bring_forward(std::size_t first) {
  std::vector<Sentence>& all = result_.sentences;
  std::rotate(all.begin(), all.begin() + first, all.end());
}

void Script::abridge(std::size_t kept) {
  std::vector<Sentence>& all = result_.sentences;
  // A case goes or stays as a whole, with its opening and its conclusion.
  while (kept > 0 && all[kept - 1].depth + all[kept].depth + all[kept + 1].depth > 0) --kept;
  Sentence last = std::move(all.back());
  all.pop_back();
  for (const Sentence& cut : std::span(all).subspan(kept)) {
    next_.transactions.insert(next_.transactions.end(), cut.transactions.begin(),
                              cut.transactions.end());
    next_.operations.insert(next_.operations.end(), cut.operations.begin(), cut.operations.end());
    next_.dependencies.insert(next_.dependencies.end(), cut.dependencies.begin(),
                              cut.dependencies.end());
  }
  const std::size_t omitted = all.size() - kept;
  all.resize(kept);
  say("The proof goes on in this way for {} more steps, which --verbose shows.", omitted);
  all.push_back(std::move(last));
}

void Script::introduce_notation() {
  std::vector<std::string> items;
  for (const auto& [key, nickname] : nicknames_) {
    items.push_back(fmt::format("{}{} for key {}", nickname, items.empty() ? " stands" : "",
                                show(history(), key, length_)));
  }
  if (shows_versions_) items.emplace_back("each value is given as writer:write-id");
  if (items.empty()) return;
  say("Below, {}.", listed(items));
  bring_forward(length() - 1);
}

void Script::find_culprits(std::span<const TxnId> members) {
  std::vector<TxnId> named;
  for (const TxnId t : history().transactions()) {
    if (mentioned_[t]) named.push_back(original(t));
  }
  for (const Dependency& arrow : result_.dependencies)
    named.insert(named.end(), {arrow.from, arrow.to});
  sort_unique(named);
  result_.culprits.assign(members.begin(), members.end());
  for (RivalGroup& group : result_.rivals) {
    group.members = difference_of(group.members, named);
    result_.culprits = difference_of(result_.culprits, group.members);
  }
  std::erase_if(result_.rivals, [](const RivalGroup& group) { return group.members.empty(); });
  std::ranges::stable_sort(result_.rivals, {}, &RivalGroup::read);
  for (Sentence& sentence : result_.sentences) {
    std::erase_if(sentence.operations, [&](OpId o) {
      return !std::ranges::binary_search(result_.culprits, whole_.transaction_of(o));
    });
  }
}

// The last read that misses a write, or else the last read.
OpId Script::find_failing_read() const {
  std::tuple<bool, Time, OpId> best{false, std::numeric_limits<Time>::min(), OpId{0}};
  OpId failing = kNone<OpId>;
  for (const TxnId t : history().transactions()) {
    if (!mentioned_[t]) continue;
    for (const OpId o : history().op_ids(t)) {
      if (!history().op(o).is_read() || history().op(o).is_scan()) continue;
      const auto arrow = drawn_.lower_bound({original(t), TxnId{0}, {}, KeyId{0}});
      const bool misses = std::any_of(
          arrow, drawn_.lower_bound({TxnId{index(original(t)) + 1}, TxnId{0}, {}, KeyId{0}}),
          [&](const auto& entry) {
            const Dependency& d = result_.dependencies[entry.second];
            return d.kind == Dependency::Kind::read_write && d.key == original(o).key();
          });
      const std::tuple rank{misses, history().end(t).value_or(std::numeric_limits<Time>::min()), o};
      if (rank < best) continue;
      best = rank;
      failing = original_id(o);
    }
  }
  return failing;
}

Explanation Script::finish(std::span<const TxnId> members) && {
  introduce_notation();
  find_culprits(members);
  result_.failing_read = find_failing_read();
  return std::move(result_);
}

}  // namespace isoproof::telling
