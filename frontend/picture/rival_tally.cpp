#include "frontend/picture/rival_tally.h"

#include <fmt/core.h>

#include <map>
#include <optional>
#include <set>

#include "frontend/picture/exhibit.h"
#include "support/sorted.h"

namespace isoproof::picture {
namespace {

constexpr std::size_t kMostTallies = 6;

std::string value_read(const History& history, const Operation& read) {
  if (read.is_indirect()) return fmt::format("key {}", show(history, read.key()));
  const std::string value = value_of(history, read);
  return history.key_count() == 1 ? value
                                  : fmt::format("{} to key {}", value, show(history, read.key()));
}

RivalTally sum_of(const History& history, const std::vector<const RivalGroup*>& groups) {
  std::vector<TxnId> writers;
  std::vector<TxnId> readers;
  std::set<Operation> reads;
  for (const RivalGroup* group : groups) {
    writers.insert(writers.end(), group->members.begin(), group->members.end());
    readers.push_back(history.transaction_of(group->read));
    reads.insert(history.op(group->read));
  }
  sort_unique(writers);
  sort_unique(readers);
  const std::string values =
      reads.size() == 1 ? value_read(history, *reads.begin()) : counted(reads.size(), "value");
  return {fmt::format("{} of {}", counted(writers.size(), "writer"), values),
          groups.front()->reason, std::move(readers)};
}

}  // namespace

std::vector<RivalTally> tally_rivals(const History& history, const Explanation& explanation) {
  using Heading = std::pair<std::optional<Operation>, RivalGroup::Reason>;
  std::map<Heading, std::vector<const RivalGroup*>> alike;
  for (const RivalGroup& group : explanation.rivals) {
    alike[{history.op(group.read), group.reason}].push_back(&group);
  }
  if (alike.size() > kMostTallies) {
    alike.clear();
    for (const RivalGroup& group : explanation.rivals) {
      alike[{std::nullopt, group.reason}].push_back(&group);
    }
  }
  std::vector<RivalTally> tallies;
  tallies.reserve(alike.size());
  for (const auto& [heading, groups] : alike) tallies.push_back(sum_of(history, groups));
  return tallies;
}

}  // namespace isoproof::picture
