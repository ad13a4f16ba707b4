// Invocations that wait for their completions, and the names that transactions get.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/formats/jepsen/steps.h"

namespace isoproof::jepsen {

// Where the file has an operation.
struct Place {
  // Among all operations, from 0. This is the history's clock.
  Time position = 0;
  std::uint32_t line = 0;
  // Its :index, or else its position, which is the index that Jepsen would give it.
  std::int64_t index = 0;
};

struct Call {
  Place place;
  Steps request;
};

// The open invocations that have no :process. Only their contents can tell them apart.
class AnonymousCalls {
 public:
  bool empty() const { return by_signature_.empty(); }
  bool has_several() const { return count_ > 1; }
  void add(Call call);

  // Takes the only one.
  Call take();

  struct Match {
    Call call;
    bool is_certain;
  };
  // Takes one that fits the completion. Of several, any might be meant, so it starts when the
  // earliest does: a guess could invent a real-time order.
  std::optional<Match> take(const Steps& completion);

  std::vector<Call> take_all();

 private:
  std::unordered_map<std::string, std::vector<Call>> by_signature_;
  std::size_t count_ = 0;
};

// Names a transaction by its index, as Elle does. Further ones with index 7 are 7.2, 7.3 and so on.
class Namer {
 public:
  std::string name(std::int64_t index);

 private:
  // Nearly all indices come in rising order, and need no table.
  std::vector<std::int64_t> rising_;
  std::unordered_map<std::int64_t, std::uint32_t> other_uses_;
};

}  // namespace isoproof::jepsen
