#include "frontend/commands/elle_hierarchy.h"

#include <algorithm>
#include <array>

#include "frontend/formats/reader.h"

namespace isoproof::elle {
namespace {

// In both tables, several names stand between spaces.
struct Rung {
  std::string_view model;
  std::string_view next_weaker;
};

// Each comes after all that are weaker.
constexpr auto kHierarchy = std::to_array<Rung>({
    {"read-uncommitted", ""},
    {"read-committed", "read-uncommitted"},
    {"cursor-stability", "read-committed"},
    {"monotonic-view", "read-committed"},
    {"monotonic-snapshot-read", "read-committed"},
    {"monotonic-atomic-view", "read-committed"},
    {"read-atomic", "monotonic-atomic-view"},
    {"update-atomic", "read-atomic"},
    {"causal-cerone", "read-atomic"},
    {"prefix", "causal-cerone"},
    {"parallel-snapshot-isolation", "causal-cerone update-atomic"},
    {"consistent-view", "cursor-stability monotonic-view"},
    {"forward-consistent-view", "consistent-view"},
    {"update-serializable", "forward-consistent-view"},
    {"repeatable-read", "cursor-stability monotonic-atomic-view"},
    {"snapshot-isolation",
     "forward-consistent-view monotonic-snapshot-read parallel-snapshot-isolation prefix"},
    {"serializable", "repeatable-read snapshot-isolation update-serializable"},
    {"strong-session-read-uncommitted", "read-uncommitted"},
    {"strong-session-read-committed", "read-committed strong-session-read-uncommitted"},
    {"strong-session-snapshot-isolation", "snapshot-isolation strong-session-read-committed"},
    {"strong-session-serializable", "serializable strong-session-snapshot-isolation"},
    {"strong-read-uncommitted", "strong-session-read-uncommitted"},
    {"strong-read-committed", "strong-session-read-committed strong-read-uncommitted"},
    {"strong-snapshot-isolation", "strong-session-snapshot-isolation strong-read-committed"},
    {"strong-serializable", "strong-session-serializable strong-snapshot-isolation"},
});

struct Ban {
  std::string_view types;
  std::string_view weakest_models;
};

// The second row ends with ours for a read that no state explains, which Elle does not look for.
constexpr auto kBans = std::to_array<Ban>({
    {"g0 duplicate-elements", "read-uncommitted"},
    {"g1a g1b g1c future-read incompatible-order garbage-read impossible-read torn-append",
     "read-committed"},
    {"internal", "read-atomic"},
    {"lost-update", "cursor-stability update-atomic"},
    {"g-single g-single-item", "consistent-view"},
    {"g-nonadjacent g-nonadjacent-item", "snapshot-isolation"},
    {"g-single-item g-nonadjacent-item g2-item", "repeatable-read"},
    {"g2 predicate-read-miss", "serializable"},
    {"g0-process", "strong-session-read-uncommitted"},
    {"g1c-process", "strong-session-read-committed"},
    {"g-single-process g-single-item-process g-nonadjacent-process g-nonadjacent-item-process",
     "strong-session-snapshot-isolation"},
    {"g2-process g2-item-process", "strong-session-serializable"},
    {"g0-realtime", "strong-read-uncommitted"},
    {"g1c-realtime", "strong-read-committed"},
    {"g-single-realtime g-single-item-realtime g-nonadjacent-realtime g-nonadjacent-item-realtime",
     "strong-snapshot-isolation"},
    {"g2-realtime g2-item-realtime", "strong-serializable"},
});

bool rests_on_any(const Rung& rung, const std::set<std::string_view>& models) {
  return std::ranges::any_of(
      models, [&](std::string_view model) { return is_one_of(model, rung.next_weaker); });
}

}  // namespace

void RuledOut::by_anomaly(std::string_view type) {
  for (const Ban& ban : kBans) {
    if (is_one_of(type, ban.types)) add_with_stronger(ban.weakest_models);
  }
}

void RuledOut::by_level(Level level) {
  const std::vector<std::string_view>& names = info(level).elle.same_meaning;
  if (std::ranges::any_of(names, [&](std::string_view name) { return models_.contains(name); }))
    return;
  for (const std::string_view name : names) add_with_stronger(name);
}

void RuledOut::add_with_stronger(std::string_view models) {
  for (const Rung& rung : kHierarchy) {
    if (is_one_of(rung.model, models) || rests_on_any(rung, models_)) models_.insert(rung.model);
  }
}

std::vector<std::string_view> RuledOut::those(bool are_weakest) const {
  std::vector<std::string_view> names;
  for (const Rung& rung : kHierarchy) {
    if (models_.contains(rung.model) && rests_on_any(rung, models_) != are_weakest)
      names.push_back(rung.model);
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace isoproof::elle
