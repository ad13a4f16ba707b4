#include "frontend/formats/jepsen/calls.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace isoproof::jepsen {

void AnonymousCalls::add(Call call) {
  std::vector<Call>& alike = by_signature_[call.request.signature()];
  alike.push_back(std::move(call));
  ++count_;
}

Call AnonymousCalls::take() {
  Call call = std::move(by_signature_.begin()->second.back());
  by_signature_.erase(by_signature_.begin());
  --count_;
  return call;
}

std::optional<AnonymousCalls::Match> AnonymousCalls::take(const Steps& completion) {
  const auto found = by_signature_.find(completion.signature());
  if (found == by_signature_.end()) return std::nullopt;
  std::vector<Call>& alike = found->second;
  const Time earliest = alike.front().place.position;
  Match match{std::move(alike.back()), alike.size() == 1};
  match.call.place.position = earliest;
  alike.pop_back();
  if (alike.empty()) by_signature_.erase(found);
  --count_;
  return match;
}

std::vector<Call> AnonymousCalls::take_all() {
  std::vector<Call> calls;
  for (auto& [signature, alike] : std::exchange(by_signature_, {})) {
    const Time earliest = alike.front().place.position;
    for (Call& call : alike) call.place.position = earliest;
    std::ranges::move(alike, std::back_inserter(calls));
  }
  count_ = 0;
  return calls;
}

std::string Namer::name(std::int64_t index) {
  if (rising_.empty() || index > rising_.back()) {
    rising_.push_back(index);
    return std::to_string(index);
  }
  const std::uint32_t uses =
      ++other_uses_[index] + (std::ranges::binary_search(rising_, index) ? 1 : 0);
  return uses == 1 ? std::to_string(index) : fmt::format("{}.{}", index, uses);
}

}  // namespace isoproof::jepsen
