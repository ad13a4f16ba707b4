#include "frontend/formats/jepsen/elle_report.h"

#include <algorithm>
#include <map>
#include <set>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/edn_parser.h"
#include "frontend/formats/jepsen/jepsen.h"

namespace isoproof::jepsen {
namespace {

constexpr std::string_view kCycleField = ":cycle";

bool is_edn_blank(char c) { return role(c) == EdnRole::blank; }

// Steps over the tag of a record, too.
bool reaches_operation(Scanner& in) {
  in.take_while(is_edn_blank);
  if (in.peek() == '#') in.take_while([](char c) { return role(c) == EdnRole::constituent; });
  in.skip_blanks();
  return in.peek() == '{';
}

// Takes the "T1 =" before an operation, and returns its name. Else nothing.
std::string_view take_binding(Scanner& in) {
  Scanner ahead = in;
  if (!ahead.take('T')) return {};
  const std::string_view name = in.rest().substr(0, ahead.take_while(is_digit).size() + 1);
  ahead.skip_blanks();
  if (name.size() == 1 || !ahead.take('=') || !reaches_operation(ahead)) return {};
  if (!ahead.rest().starts_with("{:")) return {};
  in = ahead;
  return name;
}

// Takes the ":cycle [" before an operation.
bool take_cycle_start(Scanner& in) {
  Scanner ahead = in;
  if (!ahead.take(kCycleField)) return false;
  ahead.take_while(is_edn_blank);
  if ((!ahead.take('[') && !ahead.take('(')) || !reaches_operation(ahead)) return false;
  in = ahead;
  return true;
}

// Takes the words, however the lines are broken between them.
bool take_words(Scanner& in, std::initializer_list<std::string_view> words) {
  Scanner ahead = in;
  for (const std::string_view word : words) {
    if (!ahead.take(word)) return false;
    ahead.take_while(is_edn_blank);
  }
  in = ahead;
  return true;
}

class ReportParser final : public EdnParser {
 public:
  explicit ReportParser(Source& source) : EdnParser(source) {
    source.require_whole();
    find_members();
    std::ranges::stable_sort(members_, {}, &Member::index);
  }

  void look_ahead(MakeParser* /*make_parser*/) override {}

  const Record* next() override {
    return given_ < members_.size() ? &operation_at(members_[given_++].text) : nullptr;
  }

  std::optional<Time> stated_start() const override {
    const Member& own = members_[given_ - 1];
    const std::set<std::int64_t>* indices =
        invocations_.contains(own.process) ? &invocations_.at(own.process) : nullptr;
    if (indices == nullptr || *indices->begin() >= own.index) return std::nullopt;
    // If that one is of an earlier operation of the process, this one started later still.
    const std::int64_t invoked = *std::prev(indices->lower_bound(own.index));
    return std::ranges::lower_bound(members_, invoked, {}, &Member::index) - members_.begin();
  }

 private:
  struct Member {
    const char* text;
    std::int64_t index;
    std::string process;
  };

  static std::int64_t index_of(const Record& record) {
    return as_integer(record[Field::index]).value_or(0);
  }

  const Record& operation_at(const char* text) {
    at_ = text;
    try {
      read_operation();
    } catch (const EndOfInput&) {
      refuse_line(source_.line_at(record_.offset),
                  "the report ends in the middle of this operation; paste all of it");
    }
    return record();
  }

  const Record& take_operation(Scanner& in) {
    const Record& record = operation_at(in.rest().data());
    in.skip(at_ - in.rest().data());
    return record;
  }

  // A cycle ends with its first member again, and cycles share members. Returns the process.
  std::string take_member(Scanner& in) {
    const char* const text = in.rest().data();
    const Record& record = take_operation(in);
    std::string process = spelling(record[Field::process]);
    if (known_.emplace(index_of(record), process + ' ' + spelling(record[Field::value])).second)
      members_.push_back({text, index_of(record), process});
    return process;
  }

  // An edge of real time says where a member was invoked, in words or as the operation :b.
  void find_members() {
    std::map<std::string_view, std::string> processes;
    std::size_t cycles = 0;
    for (Scanner in(source_.bytes()); !in.at_end();) {
      if (const std::string_view name = take_binding(in); !name.empty()) {
        processes[name] = take_member(in);
      } else if (take_cycle_start(in)) {
        if (++cycles == 2) refuse_independent_results(in);
        while (reaches_operation(in)) take_member(in);
      } else if (take_words(in, {"invocation", "of"})) {
        const auto bound = processes.find(in.take_while([](char c) { return !is_edn_blank(c); }));
        in.take_while(is_edn_blank);
        if (bound == processes.end() || !take_words(in, {"at", "index"})) continue;
        const std::string_view digits = in.take_while(is_digit);
        if (const auto index = as_integer({Kind::token, digits}))
          invocations_[bound->second].insert(*index);
      } else if (take_words(in, {":b"})) {
        if (!reaches_operation(in)) continue;
        const Record& record = take_operation(in);
        if (spells(record[Field::type], "invoke") && !record[Field::process].is_nil())
          invocations_[spelling(record[Field::process])].insert(index_of(record));
      } else {
        in.skip();
      }
    }
  }

  // There, the same key in two cycles may be of two independent keys.
  void refuse_independent_results(const Scanner& in) {
    if (source_.bytes().find(":failures") == std::string_view::npos) return;
    refuse_line(source_.line_at(in.offset()),
                "these results are of independent keys, which their cycles do not name; give one "
                "cycle at a time");
  }

  std::vector<Member> members_;
  std::set<std::pair<std::int64_t, std::string>> known_;
  // Their indices, by process.
  std::map<std::string, std::set<std::int64_t>> invocations_;
  std::size_t given_ = 0;
};

}  // namespace

bool is_elle_report(std::string_view head) {
  head = head.substr(0, kHeadBytes);
  // A history may quote a report, in a comment, in an operation or at the end of its log.
  const std::string_view front = head.substr(0, head.find(":process"));
  const bool is_result = front.find(":valid?") != std::string_view::npos;
  const bool may_have_bindings = !starts_edn_map(head) && !recognises_json(head);
  bool starts_line = true;
  for (Scanner in(head); !in.at_end() && (is_result || in.offset() < front.size()); in.skip()) {
    if (in.peek() == ';' && starts_line) in.take_while([](char c) { return c != '\n'; });
    if (in.at_end()) break;
    if ((starts_line && may_have_bindings && !take_binding(in).empty()) || take_cycle_start(in))
      return !recognises_text(head);
    starts_line = in.peek() == '\n' || (starts_line && is_blank(in.peek()));
  }
  return false;
}

std::unique_ptr<Parser> make_report_parser(Source& source) {
  return std::make_unique<ReportParser>(source);
}

}  // namespace isoproof::jepsen
