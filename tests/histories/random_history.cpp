#include "tests/histories/random_history.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "support/intern_table.h"
#include "tests/histories/cases.h"

namespace isoproof::tests {
namespace {

using Values = std::vector<int>;
using State = std::vector<Values>;

double setting(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr || *text == '\0' ? 1 : std::stod(text);
}

void set_times(Draft::Transaction& t, Time around, Dice& dice) {
  t.start = around - static_cast<Time>(dice.below(5));
  t.end = around + static_cast<Time>(dice.below(5));
  if (dice.one_in(12)) t.start.reset();
  if (dice.one_in(12)) t.end.reset();
}

// Runs transactions one after another. Reads come from one earlier state, or from several.
class Inventor {
 public:
  explicit Inventor(Dice& dice) : dice_(dice), repeats_(dice.one_in(3)) {}

  Draft invent(std::size_t transactions) && {
    const bool lists = dice_.one_in(3);
    for (std::size_t count = dice_.between(1, 3); count > 0; --count) {
      const bool is_list = lists && !dice_.one_in(4);
      draft_.keys.push_back({is_list, !is_list && dice_.one_in(3) ? 1 : 0});
      states_[0].push_back(is_list ? Values{} : Values{draft_.keys.back().initial});
    }
    const std::size_t sessions = dice_.between(1, 4);
    while (draft_.transactions.size() < transactions) add_transaction(dice_.below(sessions));
    return std::move(draft_);
  }

 private:
  void add_transaction(std::size_t session) {
    Draft::Transaction t{session};
    set_times(t, 3 * std::ssize(draft_.transactions), dice_);
    if (dice_.one_in(7)) t.status = dice_.one_in(3) ? Status::aborted : Status::unknown;
    State next = states_.back();
    std::vector<bool> written(next.size());
    const State* snapshot = dice_.one_in(3) ? &states_.back() : &dice_.pick(states_);
    for (std::size_t count = dice_.one_in(20) ? 0 : dice_.between(1, 4); count > 0; --count) {
      const std::size_t key = dice_.below(next.size());
      if (dice_.one_in(8)) snapshot = &dice_.pick(states_);
      if (dice_.below(5) < 3) {
        t.ops.push_back({false, key, written[key] ? next[key] : (*snapshot)[key]});
        continue;
      }
      const bool is_list = draft_.keys[key].is_list;
      const int value = repeats_ && !is_list ? static_cast<int>(dice_.below(3)) : ++last_value_;
      if (!is_list) next[key].clear();
      next[key].push_back(value);
      written[key] = true;
      t.ops.push_back({true, key, {value}});
    }
    if (t.status == Status::committed || dice_.one_in(2)) states_.push_back(next);
    draft_.transactions.push_back(std::move(t));
  }

  Dice& dice_;
  bool repeats_;
  Draft draft_;
  std::vector<State> states_{1};
  int last_value_ = 1;
};

// The key's initial value and everything written to it, near transaction `place` if there is much.
Values values_near(const Draft& draft, std::size_t key, std::size_t place) {
  constexpr std::size_t kNear = 25;
  Values values;
  if (!draft.keys[key].is_list) values.push_back(draft.keys[key].initial);
  const std::size_t end = std::min(draft.transactions.size(), place + kNear);
  for (std::size_t at = place - std::min(place, kNear); at < end; ++at) {
    for (const Draft::Op& op : draft.transactions[at].ops) {
      if (op.writes && op.key == key) values.push_back(op.values[0]);
    }
  }
  return values;
}

int unused_value(const Draft& draft) {
  int greatest = 0;
  for (const Draft::Key& key : draft.keys) greatest = std::max(greatest, key.initial);
  for (const Draft::Transaction& t : draft.transactions) {
    for (const Draft::Op& op : t.ops) {
      for (const int value : op.values) greatest = std::max(greatest, value);
    }
  }
  return greatest + 1;
}

void change_list(Values& list, const Values& elements, Dice& dice) {
  if (list.empty() || dice.one_in(3)) {
    if (!elements.empty()) list.push_back(dice.pick(elements));
  } else if (dice.one_in(4)) {
    std::swap(dice.pick(list), list.back());
  } else if (dice.one_in(4)) {
    list.erase(list.begin());
  } else {
    list.pop_back();
  }
}

// A write that takes another's value takes its readers along, so that they have a choice.
void change_value(Draft& draft, std::size_t place, Draft::Op& op, Dice& dice) {
  const Values values = values_near(draft, op.key, place);
  if (draft.keys[op.key].is_list) {
    if (!op.writes) change_list(op.values, values, dice);
    return;
  }
  const Values old = std::exchange(op.values, {dice.pick(values)});
  if (!op.writes) return;
  for (Draft::Transaction& t : draft.transactions) {
    for (Draft::Op& other : t.ops) {
      if (!other.writes && other.key == op.key && other.values == old) other.values = op.values;
    }
  }
}

void add_operation(Draft& draft, std::size_t place, Dice& dice) {
  if (draft.keys.empty()) return;
  Draft::Op op{dice.one_in(2), dice.below(draft.keys.size()), {}};
  if (op.writes) {
    op.values = {unused_value(draft)};
  } else {
    change_value(draft, place, op, dice);
  }
  std::vector<Draft::Op>& ops = draft.transactions[place].ops;
  ops.insert(ops.begin() + static_cast<std::ptrdiff_t>(dice.below(ops.size() + 1)), op);
}

void mutate_operations(Draft& draft, std::size_t place, Draft::Transaction& other, Dice& dice) {
  std::vector<Draft::Op>& ops = draft.transactions[place].ops;
  if (ops.empty() || dice.one_in(4)) return add_operation(draft, place, dice);
  if (dice.one_in(2)) return change_value(draft, place, dice.pick(ops), dice);
  if (dice.one_in(3)) return std::swap(dice.pick(ops), ops.back());
  const Draft::Op last = ops.back();
  ops.pop_back();
  if (dice.one_in(2)) other.ops.push_back(last);
}

// Its last operation becomes the next transaction of its session.
void split(Draft& draft, std::size_t place) {
  Draft::Transaction rest = draft.transactions[place];
  if (rest.ops.empty()) return;
  rest.ops = {rest.ops.back()};
  draft.transactions[place].ops.pop_back();
  draft.transactions.insert(draft.transactions.begin() + static_cast<std::ptrdiff_t>(place) + 1,
                            rest);
}

Level random_session_test(Dice& dice) {
  using enum Level;
  return dice.pick(
      std::array{read_my_writes, monotonic_reads, monotonic_writes, writes_follow_reads, causal});
}

Draft small_draft(Dice& dice, std::size_t most_transactions) {
  const std::vector<Case>& pool = dice.one_in(2) ? classic_cases() : all_cases();
  const bool invented = dice.one_in(2);
  Draft draft = invented ? Inventor(dice).invent(dice.between(2, most_transactions))
                         : Draft::of(dice.pick(pool).history);
  for (std::size_t count = invented ? dice.below(3) : dice.between(1, 3); count > 0; --count) {
    mutate(draft, dice);
  }
  return draft;
}

}  // namespace

void for_rounds(std::size_t count, std::uint64_t salt, const std::function<bool(Dice&)>& round) {
  const auto seed = static_cast<std::uint64_t>(setting("ISOPROOF_SEED"));
  const double rounds = static_cast<double>(count) * setting("ISOPROOF_ROUNDS");
  for (std::uint64_t done = 0; static_cast<double>(done) < rounds; ++done) {
    Dice dice(mix(mix(mix(seed) + salt) + done));
    if (!round(dice)) return;
  }
}

Level random_commit_test(Dice& dice) {
  Level level = Level::mixed;
  while (info(level).family != Family::commit_test) level = dice.pick(standard_levels());
  return level;
}

void mutate(Draft& draft, Dice& dice) {
  const std::size_t count = draft.transactions.size();
  const std::size_t place = dice.below(count);
  Draft::Transaction& t = draft.transactions[place];
  Draft::Transaction& other = draft.transactions[(place + dice.between(1, 4)) % count];
  switch (dice.below(14)) {
    case 0:
      return std::swap(t, other);
    case 1:
    case 2:
      t.session = dice.one_in(4) ? std::nullopt : other.session;
      return;
    case 3:
      t.status = dice.pick(
          std::array{Status::committed, Status::aborted, Status::unknown, Status::unknown});
      return;
    case 4:
      return set_times(t, other.end.value_or(0), dice);
    case 5:
      t.commit_timestamp = static_cast<Time>(dice.below(count));
      return;
    case 6:
      return split(draft, place);
    default:
      return mutate_operations(draft, place, other, dice);
  }
}

// A history draws on a few levels, or its strongest would nearly always decide.
void assign_levels(Draft& draft, Dice& dice) {
  const std::array levels{random_commit_test(dice), random_commit_test(dice),
                          dice.pick(std::array{Level::read_uncommitted, Level::read_committed})};
  for (Draft::Transaction& t : draft.transactions) t.level = dice.pick(levels);
}

History small_history(Dice& dice, std::size_t most_transactions) {
  for (;;) {
    Draft draft = small_draft(dice, most_transactions);
    if (draft.transactions.size() > most_transactions) continue;
    assign_levels(draft, dice);
    History history = draft.build();
    const auto is_timed = [](const Draft::Transaction& t) {
      return t.status == Status::committed && t.start && t.end;
    };
    if (std::ranges::any_of(draft.transactions, is_timed)) return history;
  }
}

Guarantee random_combination(Dice& dice) {
  Guarantee guarantee;
  const bool mixed = dice.one_in(3);
  if (mixed) guarantee.parts.push_back(Level::mixed);
  const std::size_t size = mixed ? dice.between(1, 2) : dice.between(2, 3);
  while (guarantee.parts.size() < size) {
    // The session tests matter most in a combination.
    const Level part = dice.one_in(3) ? random_session_test(dice) : dice.pick(standard_levels());
    if (!guarantee.has(part)) guarantee.parts.push_back(part);
  }
  guarantee.single_execution = guarantee.per_session() && dice.one_in(3);
  return guarantee;
}

std::vector<Guarantee> levels_and_combinations(Dice& dice, std::size_t combinations) {
  std::vector<Guarantee> guarantees;
  for (const Level level : standard_levels()) guarantees.push_back({{level}});
  if (combinations > 0) guarantees.push_back({{random_session_test(dice)}, true});
  for (std::size_t i = 1; i < combinations; ++i) guarantees.push_back(random_combination(dice));
  return guarantees;
}

std::string flags_of(const Guarantee& guarantee) {
  return "--level " + guarantee.name() + (guarantee.single_execution ? " --single-execution" : "");
}

}  // namespace isoproof::tests
