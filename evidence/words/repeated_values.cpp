#include "evidence/words/repeated_values.h"

#include <map>
#include <set>

#include "support/sorted.h"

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

void tell_initial_value_gone(Script& script, OpId write, OpId read) {
  const TxnId reader = script.history().transaction_of(read);
  script.draw({script.history().transaction_of(write), reader, Dependency::Kind::real_time});
  const std::string wrote = script.did(write);
  script.say("{} and ended before {} started, so the initial value does not count.", wrote,
             script.name(reader));
}

void tell_appearances(Script& script, std::span<const proving::Appearance> appearances,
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
    const OpId own = script.in_part(read);
    const std::string some = count == 1 ? "one" : with_commas(count);
    if (script.original(own).is_indirect()) {
      script.say("{}. Of the writes of {} that would explain that, it did not see {}: {}.",
                 script.did(own), script.key(own), some, listed(reasons));
    } else {
      script.say("{}. It did not get that value from {} of its writers: {}.", script.did(own), some,
                 listed(reasons));
    }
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
    if (history.accepts_initial(history.op(read))) gone.emplace_back("the initial value");
    if (!group.members.empty())
      gone.push_back(fmt::format("the {} of {} that ended before it started",
                                 counted(group.members.size(), "write"),
                                 history.op(read).is_indirect() ? "its key" : "that value"));
  }
  if (pivot == kNone<TxnId>) {
    script.say("{}. Of the writers of {}, {}.", script.did(read), script.that_value(read),
               listed(others));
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
  if (!others.empty())
    script.say("Of the other writers of {}, {}.", script.that_value(read), listed(others));
  script.contradict(fmt::format("So {} missed {}", script.name(reader),
                                script.noun(script.write_by(pivot, read))));
  return Anomaly::stale_read;
}

void tell_returning_value(Script& script, const Guarantee& guarantee,
                          const proving::ReturningValue& returning_value) {
  tell_real_time(script, guarantee);
  if (returning_value.end_of_initial != kNone<OpId>)
    tell_initial_value_gone(script, returning_value.end_of_initial,
                            returning_value.appearances.front().read);
  tell_appearances(script, returning_value.appearances, returning_value.sources);
}

Anomaly tell_circular_values(Script& script, const Guarantee& guarantee,
                             const proving::CircularValues& circular_values) {
  const History& history = script.history();
  std::map<ValueId, OpId> told_reads;
  bool by_sessions = false;
  for (const proving::CircularValues::Value& value : circular_values.values) {
    told_reads[history.op(value.read).value()] = value.read;
    for (std::size_t i = 0; i < value.writers.size(); ++i)
      by_sessions = by_sessions || history.transaction_of(value.waits[i]) != value.writers[i];
  }
  script.say(
      "For {} to hold, there must be an order in which each transaction comes after the writes "
      "that it{} read.",
      guarantee.name(), by_sessions ? " and its session's earlier transactions" : "");
  tell_rivals(script);
  for (const proving::CircularValues::Value& value : circular_values.values) {
    std::set<OpId> awaited;
    for (const OpId wait : value.waits) awaited.insert(told_reads[history.op(wait).value()]);
    std::vector<std::string> needs;
    needs.reserve(awaited.size());
    for (const OpId o : awaited)
      needs.push_back(fmt::format("{} = {}", script.key(o), script.value(o)));
    const bool are_many = script.add_rivals(value.read, Reason::by_argument, value.writers);
    const std::string did = script.did(value.read);
    script.say("{}. Only {} can have given it that, and {}{} had to read {} first.", did,
               are_many ? counted(value.writers.size(), "writer") : script.names(value.writers),
               value.writers.size() == 1 ? "it" : "each", by_sessions ? " or its session" : "",
               listed(needs, "or"));
  }
  script.contradict("So none of these values can be the first to be written");
  return by_sessions ? Anomaly::reads_from_own_future : Anomaly::circular_information_flow;
}

void tell_shortage(Script& script, const Guarantee& guarantee, const proving::Shortage& shortage) {
  const History& history = script.history();
  const OpId first = shortage.reads.front();
  std::vector<TxnId> readers;
  for (const OpId read : shortage.reads) readers.push_back(history.transaction_of(read));
  script.say(
      "For {} to hold, no two transactions that overwrite a key may have read the same write of "
      "it{}.",
      guarantee.name(),
      guarantee.needs_real_time() ? ", and each must take effect between its start and its end"
                                  : "");
  const std::string example = script.did(first);
  for (const OpId read : shortage.reads) script.value(read);
  script.say("{}, and then overwrote it. So did {}.", example,
             script.names(std::span(readers).subspan(1)));

  const SubHistories writes(history);
  std::vector<TxnId> all(writes.writers_of(history.op(first).value()).begin(),
                         writes.writers_of(history.op(first).value()).end());
  sort_unique(all);
  script.add_rivals(first, Reason::by_argument, difference_of(all, readers));
  const std::string writers =
      shortage.writers.empty() ? "no one" : "only " + script.writers(shortage.writers);
  script.say(
      "{}{} can have written {}{}.",
      guarantee.needs_real_time() ? "From the first start among them to the last end, "
                                  : "In all, ",
      writers, script.that_value(first),
      shortage.has_leftover ? ", and what the key held at first serves one of them at most" : "");
  script.contradict(fmt::format(
      "So {} need a write each, and there can be only {}", counted(readers.size(), "transaction"),
      with_commas(shortage.writers.size() + (shortage.has_leftover ? 1 : 0))));
}

}  // namespace isoproof::telling
