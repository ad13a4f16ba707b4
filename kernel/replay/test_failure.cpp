#include "kernel/replay/test_failure.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace isoproof::replaying {
namespace {

std::string spell(const History& history, ListId list) {
  constexpr std::size_t kShown = 6;
  const std::vector<ValueId> elements = history.elements(list);
  const std::size_t hidden = elements.size() - std::min(elements.size(), kShown);
  std::string text = hidden > 0 ? fmt::format("[({} more)", hidden) : "[";
  for (std::size_t i = hidden; i < elements.size(); ++i) {
    text += (i > 0 ? ", " : "") + printable(to_string(history.datum(elements[i])));
  }
  return text + "]";
}

std::string_view phrase(Tie tie) {
  switch (tie) {
    case Tie::parent:
      return "which comes just before it";
    case Tie::write_conflict:
      return "an earlier writer of a key that it writes";
    case Tie::session:
      return "which is earlier in its session";
    case Tie::real_time:
      return "which ended before it started";
    case Tie::reads_from:
      return "which it reads from";
    case Tie::depends_on:
      break;
  }
  return "which it depends on";
}

class FailureWriter {
 public:
  FailureWriter(const TestFailure& fault, Timeline& timeline)
      : failure_(fault), timeline_(timeline), history_(timeline.history()) {}

  std::string sentence() {
    return fmt::format("{} fails {}: {}.", name(failure_.transaction), info(failure_.level).name,
                       cause());
  }

 private:
  std::string name(TxnId t) const { return printable(history_.name(t)); }

  std::string placed(TxnId t) const {
    return fmt::format("{} (state {})", name(t), timeline_.pos(t));
  }

  std::string owned(OpId o) const {
    const TxnId owner = history_.transaction_of(o);
    return (owner == failure_.transaction ? "its " : name(owner) + "'s ") + describe(history_, o);
  }

  ReadStates states(OpId o) {
    const TxnId owner = history_.transaction_of(o);
    return timeline_.read_states(owner)[index(o) - history_.op_ids(owner).first];
  }

  std::string at_most(OpId o) {
    const StateIndex last = states(o).last;
    if (last + 1 == timeline_.pos(failure_.transaction)) {
      return fmt::format("{} fits no state after its parent, state {}", owned(o), last);
    }
    return fmt::format("{} fits no state after {}, since {} then changes the key", owned(o), last,
                       name(timeline_.producer(last + 1)));
  }

  std::string at_least(OpId o) {
    const StateIndex first = states(o).first;
    return fmt::format("{} fits no state before {}, which {} produces", owned(o), first,
                       name(timeline_.producer(first)));
  }

  bool follows_own_write(OpId read) const {
    for (const OpId o : IdRange<OpId>{history_.op_ids(failure_.transaction).first, index(read)}) {
      if (history_.op(o).is_write() && history_.op(o).key() == history_.op(read).key()) return true;
    }
    return false;
  }

  std::string unreadable(OpId read) const {
    if (history_.op(read).is_stray_row()) return owned(read) + " is outside what its scan asks for";
    if (!follows_own_write(read)) {
      return fmt::format("{} fits no state up to its parent, state {}", owned(read),
                         timeline_.pos(failure_.transaction) - 1);
    }
    return owned(read) + (history_.op(read).reads_register()
                              ? " does not return its own latest write"
                              : " is not the parent state's list followed by its own appends");
  }

  std::string cause() {
    switch (failure_.kind) {
      case TestFailure::Kind::no_read_states:
        return unreadable(failure_.op);
      case TestFailure::Kind::list_out_of_order:
        return owned(failure_.op) +
               " does not show a prefix of the elements that the execution appends";
      case TestFailure::Kind::comes_too_early:
        return fmt::format("it produces state {}, but must come after {}, {}",
                           timeline_.pos(failure_.transaction), placed(failure_.other),
                           phrase(failure_.tie));
      case TestFailure::Kind::misses:
        return fmt::format("it must see {}, {}, but {}", placed(failure_.other),
                           phrase(failure_.tie), at_most(failure_.op));
      case TestFailure::Kind::incomplete:
        return fmt::format("no one state serves all its reads, because {}, and {}",
                           at_least(failure_.other_op), at_most(failure_.op));
      case TestFailure::Kind::goes_back:
        return fmt::format("it goes back to an older state, because {}, and afterwards {}",
                           at_least(failure_.other_op), at_most(failure_.op));
      case TestFailure::Kind::writes_too_early:
        break;
    }
    return fmt::format("its writes produce state {}, but earlier in its session {}",
                       timeline_.pos(failure_.transaction), at_least(failure_.other_op));
  }

  const TestFailure& failure_;
  Timeline& timeline_;
  const History& history_;
};

}  // namespace

std::string describe(const TestFailure& fault, Timeline& timeline) {
  return FailureWriter(fault, timeline).sentence();
}

std::string describe(const History& history, OpId o) {
  const Operation& op = history.op(o);
  if (op.is_scan()) return fmt::format("scan({})", printable(to_json(history.query(o))));
  const std::string key = printable(to_string(history.datum(op.key())));
  if (op.is_absent()) return fmt::format("{}({})", op.verb(), key);
  if (op.reads_list()) return fmt::format("{}({}, {})", op.verb(), key, spell(history, op.list()));
  const ValueId value = history.named_value(op);
  return fmt::format("{}({}, {})", op.verb(), key, printable(to_string(history.datum(value))));
}

}  // namespace isoproof::replaying
