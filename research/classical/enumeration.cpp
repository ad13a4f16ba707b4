#include "research/classical/enumeration.h"

#include <algorithm>
#include <utility>

#include "research/classical/adya.h"
#include "research/classical/cerone.h"

namespace isoproof::classical {
namespace {

// With a read: `second` reads from `first`. Without: `first` installs its versions before `second`.
struct Option {
  TxnId first;
  TxnId second;
  OpId read = kNone<OpId>;
};
using Decision = std::vector<Option>;

bool contains(std::span<const TxnId> transactions, TxnId t) {
  return std::ranges::find(transactions, t) != transactions.end();
}

// The committed transactions in the order of the file, each moved in front of the first that it
// must precede. `precedes` is transitive and has no cycle.
std::vector<TxnId> linear_order(const Scenario& scenario, const Relation& precedes) {
  std::vector<TxnId> order;
  for (const TxnId t : precedes.domain()) {
    if (!scenario.committed[t]) continue;
    order.insert(std::ranges::find_if(order, [&](TxnId u) { return precedes.has(t, u); }), t);
  }
  return order;
}

void follow(Scenario& scenario, std::span<const TxnId> order) {
  for (std::size_t i = 0; i < order.size(); ++i) {
    scenario.committed[order[i]] = true;
    for (const TxnId later : order.subspan(i + 1)) scenario.installs_first.add(order[i], later);
  }
}

// The latest source before the reader, else any committed one, else kNone.
TxnId likeliest_source(const Read& read, std::span<const TxnId> order) {
  TxnId best = contains(read.sources, kInitialState) ? kInitialState : kNone<TxnId>;
  bool past_reader = false;
  for (const TxnId t : order) {
    if (contains(read.sources, t) && (!past_reader || best == kNone<TxnId>)) best = t;
    past_reader = past_reader || t == read.reader;
  }
  return best;
}

// Tries a guess, drops the options that are refuted at once, and branches where the guess failed.
class Search {
 public:
  Search(const Versions& versions, Level level, const Deadline& deadline,
         const std::vector<TxnId>* given_order = nullptr)
      : versions_(versions), level_(level), deadline_(deadline), given_order_(given_order) {}

  // A transaction of unknown outcome counts only once it is read from: otherwise it can only add
  // edges. False if one of its reads is beyond explaining.
  bool commit(Scenario& scenario, TxnId t) const {
    if (t == kInitialState || scenario.committed[t]) return true;
    scenario.committed[t] = true;
    return std::ranges::all_of(versions_.reads(), [&](const Read& read) {
      if (read.reader != t) return true;
      return level_ == Level::adya_pl_1 ? order_elements(scenario, read) : trace(scenario, read);
    });
  }

  std::optional<Execution> explore(Scenario scenario) const {
    for (bool narrowed = false;;) {
      const std::optional<std::vector<TxnId>> order = viable_order(scenario);
      if (!order) return std::nullopt;
      const Scenario guessed = guess(scenario, *order);
      const std::optional<Breach> breach = judge(guessed, *order);
      if (!breach) return execution_of(guessed, *order);
      if (narrowed) return branch(scenario, *breach);
      if (!narrow(scenario)) return std::nullopt;
      narrowed = true;
    }
  }

  Scenario guess(Scenario scenario, std::span<const TxnId> order) const {
    follow(scenario, order);
    for (const Read& read : versions_.reads()) {
      if (is_open(scenario, read)) scenario.source[read.op] = likeliest_source(read, order);
    }
    return scenario;
  }

  std::optional<Breach> judge(const Scenario& scenario, std::span<const TxnId> order) const {
    return level_ == Level::cerone_psi ? find_failed_axiom(versions_, scenario, order)
                                       : find_phenomenon(level_, versions_, scenario, order);
  }

 private:
  static bool is_open(const Scenario& scenario, const Read& read) {
    return scenario.committed[read.reader] && scenario.source[read.op] == kNone<TxnId>;
  }

  static bool install(Scenario& scenario, TxnId first, TxnId second) {
    if (first == second || scenario.installs_first.has(second, first)) return false;
    scenario.installs_first.add_transitively(first, second);
    return true;
  }

  // Under PL-1 a list may hold anything. The committed elements that it shows come first.
  bool order_elements(Scenario& scenario, const Read& read) const {
    const History& history = versions_.history();
    if (!history.is_list(read.key)) return true;
    std::vector<TxnId> shown;
    for (const ValueId element : history.elements(history.op(read.op).list())) {
      for (const TxnId t : versions_.writers_of(element)) {
        if (history.status(t) != Status::committed || (!shown.empty() && t == shown.back()))
          continue;
        if (!shown.empty() && !install(scenario, shown.back(), t)) return false;
        shown.push_back(t);
      }
    }
    return install_others_later(scenario, read.key, shown);
  }

  bool install_others_later(Scenario& scenario, KeyId key, std::span<const TxnId> shown) const {
    return std::ranges::all_of(versions_.installers(key), [&](TxnId t) {
      return shown.empty() || contains(shown, t) || install(scenario, shown.back(), t);
    });
  }

  // Settles what a read leaves no choice about. A list is the start of its key's version order.
  bool trace(Scenario& scenario, const Read& read) const {
    if (read.sources.size() != 1) return !read.sources.empty();
    scenario.source[read.op] = read.sources.front();
    const std::span<const TxnId> shown = read.appenders;
    for (std::size_t i = 1; i < shown.size(); ++i) {
      if (!install(scenario, shown[i - 1], shown[i]) || !commit(scenario, shown[i - 1])) {
        return false;
      }
    }
    return install_others_later(scenario, read.key, shown) &&
           commit(scenario, read.sources.front());
  }

  // An order to guess with, or nothing if no completion of the scenario can pass.
  std::optional<std::vector<TxnId>> viable_order(const Scenario& scenario) const {
    deadline_.check();
    if (given_order_ != nullptr) {
      return judge(scenario, *given_order_) ? std::nullopt : std::optional(*given_order_);
    }
    const std::optional<Relation> precedes = level_ == Level::cerone_psi
                                                 ? cerone_precedence(versions_, scenario)
                                                 : adya_precedence(level_, versions_, scenario);
    if (!precedes) return std::nullopt;
    return linear_order(scenario, *precedes);
  }

  // PL-1 has none: what fails it with the order that the lists demand fails it with every order.
  std::vector<Decision> open_decisions(const Scenario& scenario) const {
    std::vector<Decision> decisions;
    if (level_ == Level::adya_pl_1) return decisions;
    for (const Read& read : versions_.reads()) {
      if (!is_open(scenario, read)) continue;
      Decision& decision = decisions.emplace_back();
      for (const TxnId t : read.sources) {
        if (given_order_ != nullptr && t != kInitialState && !scenario.committed[t]) continue;
        decision.push_back({t, read.reader, read.op});
      }
    }
    Relation settled = scenario.installs_first;
    for (const KeyId key : versions_.history().keys()) {
      for (const TxnId a : versions_.installers(key)) {
        for (const TxnId b : versions_.installers(key)) {
          if (a >= b || !scenario.committed[a] || !scenario.committed[b]) continue;
          if (!settled.has(a, b) && !settled.has(b, a)) decisions.push_back({{a, b}, {b, a}});
          settled.add(a, b);
        }
      }
    }
    return decisions;
  }

  std::optional<Scenario> take(Scenario scenario, const Option& option) const {
    if (option.read != kNone<OpId>) scenario.source[option.read] = option.first;
    const bool possible = option.read == kNone<OpId>
                              ? install(scenario, option.first, option.second)
                              : commit(scenario, option.first);
    return possible ? std::optional(std::move(scenario)) : std::nullopt;
  }

  // Takes every decision that has one option left. False if one has none.
  bool narrow(Scenario& scenario) const {
    for (bool changed = true; std::exchange(changed, false);) {
      for (const Decision& decision : open_decisions(scenario)) {
        std::vector<Scenario> left;
        for (const Option& option : decision) {
          std::optional<Scenario> next = take(scenario, option);
          if (next && viable_order(*next)) left.push_back(std::move(*next));
          if (left.size() > 1) break;
        }
        if (left.empty()) return false;
        if (left.size() > 1) continue;
        scenario = std::move(left.front());
        changed = true;
      }
    }
    return true;
  }

  std::optional<Execution> branch(const Scenario& scenario, const Breach& breach) const {
    const std::vector<Decision> decisions = open_decisions(scenario);
    if (decisions.empty()) return std::nullopt;
    const auto bearing = [&](const Decision& decision) {
      const Option& option = decision.front();
      const int ends = int{contains(breach.transactions, option.first)} +
                       int{contains(breach.transactions, option.second)};
      return option.read == kNone<OpId> ? 2 * ends : 3 * ends + 1;
    };
    for (const Option& option : *std::ranges::max_element(decisions, {}, bearing)) {
      std::optional<Scenario> next = take(scenario, option);
      if (!next) continue;
      if (auto found = explore(std::move(*next))) return found;
    }
    return std::nullopt;
  }

  Execution execution_of(const Scenario& scenario, const std::vector<TxnId>& order) const {
    Execution execution{order};
    for (const Read& read : versions_.reads()) {
      if (read.sources.size() > 1 && scenario.reads_from_outside(read)) {
        execution.choices.push_back({read.op, scenario.source[read.op]});
      }
    }
    return execution;
  }

  const Versions& versions_;
  Level level_;
  const Deadline& deadline_;
  const std::vector<TxnId>* given_order_;
};

}  // namespace

std::optional<Execution> search_executions(const Versions& versions, Level level,
                                           const Deadline& deadline) {
  const History& history = versions.history();
  const Search search(versions, level, deadline);
  Scenario scenario(history);
  for (const TxnId t : history.transactions()) {
    deadline.check();
    if (history.status(t) == Status::committed && !search.commit(scenario, t)) return std::nullopt;
  }
  return search.explore(std::move(scenario));
}

std::optional<Breach> search_sources(const Versions& versions, Level level,
                                     const Execution& execution, const Deadline& deadline) {
  const Search search(versions, level, deadline, &execution.order);
  Scenario scenario(versions.history());
  follow(scenario, execution.order);
  for (const ReadChoice& choice : execution.choices) scenario.source[choice.read] = choice.writer;
  std::optional<Breach> breach =
      search.judge(search.guess(scenario, execution.order), execution.order);
  if (breach && search.explore(std::move(scenario))) return std::nullopt;
  return breach;
}

}  // namespace isoproof::classical
