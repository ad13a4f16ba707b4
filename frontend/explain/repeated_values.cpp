#include "frontend/explain/repeated_values.h"

#include <map>

#include "encodings/real_time_bounds.h"

namespace isoproof::telling {
namespace {

using Reason = RivalGroup::Reason;

std::string why_not(Script& script, const RivalGroup& group) {
  const OpId read = script.in_part(group.read);
  const TxnId reader = script.history().transaction_of(read);
  const std::string count = with_commas(group.members.size());
  if (group.reason == Reason::overwritten) {
    const TxnId pivot = script.in_part(group.pivot);
    script.draw({pivot, reader, Dependency::Kind::real_time});
    return fmt::format("{} had been overwritten by {}, which ended before {} started", count,
                       script.noun(script.write_by(pivot, read)), script.name(reader));
  }
  if (group.reason == Reason::too_late) {
    return fmt::format("{} started after {} ended", count, script.name(reader));
  }
  return count + (group.reason == Reason::aborted ? " aborted" : " replaced it before finishing");
}

void tell_real_time(Script& script, const Guarantee& guarantee) {
  script.say("For {} to hold, each transaction must take effect between its start and its end.",
             guarantee.name());
}

// Finds the most reads of one value between which the key is sure to have held another.
class Appearances {
 public:
  struct Appearance {
    // What shows another value since the appearance before.
    OpId change;
    OpId read;
  };

  Appearances(const Sources& sources, Demands demands)
      : sources_(sources), history_(sources.history()), demands_(demands) {}

  std::vector<Appearance> of(const Operation& read) const {
    const auto reads_it = [&](OpId o) {
      return history_.op(o).is_read() && history_.op(o).value() == read.value();
    };
    const auto shows_another = [&](OpId o) { return history_.op(o).value() != read.value(); };
    std::vector<Appearance> found;
    for (OpId change = kNone<OpId>;;) {
      const OpId next = first_after(change, read.key(), reads_it);
      if (next == kNone<OpId>) return found;
      found.push_back({change, next});
      change = first_after(next, read.key(), shows_another);
      if (change == kNone<OpId>) return found;
    }
  }

  // A write that surely replaced the initial value before the read, or kNone.
  OpId write_before(OpId read) const {
    const auto is_write = [&](OpId o) { return history_.op(o).is_write(); };
    const OpId write = first_after(kNone<OpId>, history_.op(read).key(), is_write);
    return write != kNone<OpId> && lifetime(write).precedes(lifetime(read)) ? write : kNone<OpId>;
  }

  // The writers of the value, and the initial state unless it was gone before the first read.
  std::vector<TxnId> sources_of(OpId first) const {
    const bool initial_is_gone = write_before(first) != kNone<OpId>;
    std::vector<TxnId> sources;
    sources_.for_each_candidate(kNone<TxnId>, first, [&](TxnId t) {
      if (t != kInitialState || !initial_is_gone) sources.push_back(t);
    });
    return sources;
  }

 private:
  Lifetime lifetime(OpId o) const {
    return Lifetime::of(history_, demands_, history_.transaction_of(o));
  }

  // Of the key's operations that others can see or that see others, and that surely follow
  // `earlier`, the first to end.
  template <typename Fits>
  OpId first_after(OpId earlier, KeyId key, const Fits& fits) const {
    OpId first = kNone<OpId>;
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Origin origin = sources_.origin(o);
      const bool counts =
          sources_.is_last_write(o) || origin == Origin::unique || origin == Origin::ambiguous;
      if (!counts || history_.op(o).key() != key || !fits(o)) continue;
      const Lifetime own = lifetime(o);
      if (history_.status(own.transaction) != Status::committed) continue;
      const bool follows =
          earlier == kNone<OpId> || lifetime(earlier).precedes(own) ||
          (lifetime(earlier).transaction == own.transaction && history_.op(o).is_write());
      if (follows && (first == kNone<OpId> || own.end < lifetime(first).end)) first = o;
    }
    return first;
  }

  const Sources& sources_;
  const History& history_;
  Demands demands_;
};

void tell_initial_value_gone(Script& script, OpId write, OpId read) {
  const TxnId reader = script.history().transaction_of(read);
  script.draw({script.history().transaction_of(write), reader, Dependency::Kind::real_time});
  const std::string wrote = script.did(write);
  script.say("{} and ended before {} started, so the initial value does not count.", wrote,
             script.name(reader));
}

void tell_appearances(Script& script, std::span<const Appearances::Appearance> appearances,
                      std::span<const TxnId> sources) {
  const History& history = script.history();
  OpId previous = appearances.front().read;
  script.say("{}.", script.did(previous));
  for (const auto& [change, read] : appearances.subspan(1)) {
    for (const OpId next : {change, read}) {
      script.draw({history.transaction_of(previous), history.transaction_of(next),
                   Dependency::Kind::real_time});
      previous = next;
    }
    const std::string changed = script.did(change);
    script.say("Then {}, and after that {}, which takes another write of that value.", changed,
               script.did(read));
  }
  tell_rivals(script);
  for (const TxnId source : sources) {
    if (source != kInitialState) script.value(script.write_by(source, previous));
  }
  const std::string key = script.key(previous);
  script.contradict(
      fmt::format("So {} took the value {} at least {} times, but only {} can have given it", key,
                  script.value(previous), appearances.size(), script.names(sources)));
}

}  // namespace

void tell_rivals(Script& script) {
  std::map<OpId, std::vector<RivalGroup>> by_read;
  for (const RivalGroup& group : script.rivals()) {
    if (!group.members.empty()) by_read[group.read].push_back(group);
  }
  for (auto& [read, groups] : by_read) {
    // The longest clause reads best at the end.
    std::ranges::stable_sort(
        groups, {}, [](const RivalGroup& group) { return group.reason == Reason::overwritten; });
    std::size_t count = 0;
    std::vector<std::string> reasons;
    for (const RivalGroup& group : groups) {
      count += group.members.size();
      reasons.push_back(why_not(script, group));
    }
    script.say(
        "{}. It did not get that value from {}: {}.", script.did(script.in_part(read)),
        count == 1 ? "one of its writers" : fmt::format("{} of its writers", with_commas(count)),
        listed(reasons));
  }
}

Anomaly tell_sourceless_read(Script& script, const Guarantee& guarantee, OpId read) {
  const History& history = script.history();
  const TxnId reader = history.transaction_of(read);
  tell_real_time(script, guarantee);
  TxnId pivot = kNone<TxnId>;
  std::vector<std::string> others;
  std::vector<std::string> gone;
  for (const RivalGroup& group : script.rivals()) {
    if (group.reason != Reason::overwritten) {
      others.push_back(why_not(script, group));
      continue;
    }
    pivot = script.in_part(group.pivot);
    if (history.initial(history.op(read).key()) == history.op(read).value())
      gone.emplace_back("the initial value");
    if (!group.members.empty())
      gone.push_back(fmt::format("the {} of that value that ended before it started",
                                 counted(group.members.size(), "write")));
  }
  if (pivot == kNone<TxnId>) {
    script.say("{}. Of the writers of that value, {}.", script.did(read), listed(others));
    if (std::ranges::any_of(script.rivals(), [](const RivalGroup& group) {
          return group.reason != Reason::too_late;
        })) {
      script.contradict(
          fmt::format("So none of them can have given it to {}", script.name(reader)));
      return Anomaly::impossible_read;
    }
    script.contradict(
        fmt::format("So {} read a value that was yet to be written", script.name(reader)));
    return Anomaly::reads_from_own_future;
  }
  script.draw({pivot, reader, Dependency::Kind::real_time});
  script.say("{}. {} ended (at {}) before {} started (at {}).",
             script.did(script.write_by(pivot, read)), script.name(pivot), *history.end(pivot),
             script.name(reader), *history.start(reader));
  script.draw({reader, pivot, Dependency::Kind::read_write, read});
  script.say("But {}, although {} had overwritten {}.", script.did(read), script.name(pivot),
             listed(gone));
  if (!others.empty()) script.say("Of the other writers of that value, {}.", listed(others));
  script.contradict(fmt::format("So {} missed {}", script.name(reader),
                                script.noun(script.write_by(pivot, read))));
  return Anomaly::stale_read;
}

bool tell_too_few_writes(Script& script, const Guarantee& guarantee, const Sources& sources) {
  // Each step looks at every operation, and a longer argument would not be told anyway.
  constexpr std::size_t kMostOperations = 400;
  const History& history = script.history();
  if (!guarantee.needs_real_time() || guarantee.per_session() ||
      history.operation_count() > kMostOperations)
    return false;
  const Appearances finder(sources, demands_of(guarantee));
  IdVector<ValueId, bool> tried(history.value_count(), false);
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& read = history.op(o);
    const bool repeated = sources.origin(o) == Origin::ambiguous ||
                          (sources.origin(o) == Origin::unique && script.has_rivals(o));
    if (!repeated || tried[read.value()]) continue;
    tried[read.value()] = true;
    const std::vector<Appearances::Appearance> appearances = finder.of(read);
    if (appearances.size() < 2) continue;
    const std::vector<TxnId> writers = finder.sources_of(appearances.front().read);
    if (writers.empty() || writers.size() >= appearances.size()) continue;
    tell_real_time(script, guarantee);
    const OpId first = appearances.front().read;
    if (const OpId write = finder.write_before(first);
        write != kNone<OpId> && history.initial(read.key()) == read.value())
      tell_initial_value_gone(script, write, first);
    tell_appearances(script, appearances, writers);
    return true;
  }
  return false;
}

}  // namespace isoproof::telling
