// Small histories with scans, deletes and failed comparisons, written as a user's would be.
#include <fmt/core.h>

#include <array>

#include "model/absent_reads.h"
#include "support/text.h"
#include "tests/histories/random_history.h"

namespace isoproof::tests {
namespace {

// By key. 0 is no row.
using Rows = std::array<int, 3>;
constexpr int kValues = 4;

std::string spelt(int value) { return value == 0 ? "null" : std::to_string(value); }

class ScanInventor {
 public:
  explicit ScanInventor(Dice& dice) : dice_(dice), keys_(dice.between(1, Rows().size())) {}

  std::string invent(std::size_t transactions) && {
    std::vector<std::string> initial;
    for (std::size_t key = 0; key < keys_; ++key) {
      if (dice_.one_in(3))
        initial.push_back(fmt::format("[{},{}]", key, states_[0][key] = value()));
    }
    std::string text = fmt::format("{{\"initial\":[{}]}}\n", joined(initial));
    const std::size_t sessions = dice_.between(1, 4);
    const std::array levels{random_commit_test(dice_), random_commit_test(dice_),
                            Level::read_committed};
    for (std::size_t place = 0; place < transactions; ++place) {
      const std::string_view status = place == 0 || !dice_.one_in(7) ? "committed"
                                      : dice_.one_in(3)              ? "aborted"
                                                                     : "unknown";
      const std::size_t start = 3 * place + dice_.below(5);
      text += fmt::format(R"({{"session":{},"status":"{}","level":"{}","start":{},"end":{},)",
                          dice_.below(sessions), status, info(dice_.pick(levels)).name, start,
                          3 * place + 4 + dice_.below(5));
      text += fmt::format("\"ops\":[{}]}}\n", operations());
      if (status == "committed" || dice_.one_in(2)) states_.push_back(next_);
    }
    return text;
  }

 private:
  int value() { return static_cast<int>(dice_.between(1, kValues)); }

  int seen(std::size_t key) {
    if (dice_.one_in(6)) snapshot_ = dice_.pick(states_);
    if (dice_.one_in(40)) return value() - 1;
    return written_[key] ? next_[key] : snapshot_[key];
  }

  std::string operations() {
    next_ = states_.back();
    snapshot_ = dice_.one_in(3) ? next_ : dice_.pick(states_);
    written_ = {};
    std::vector<std::string> ops;
    for (std::size_t count = dice_.between(1, 3); count > 0; --count)
      ops.push_back(operation(dice_.below(keys_)));
    return joined(ops);
  }

  std::string operation(std::size_t key) {
    const std::size_t kind = dice_.below(10);
    if (kind < 4) return scan();
    if (kind == 4) return fmt::format(R"(["r",{},{}])", key, spelt(seen(key)));
    if (kind == 5)
      return fmt::format(R"(["r-not",{},{}])", key, spelt((seen(key) + value()) % (kValues + 1)));
    written_[key] = true;
    next_[key] = dice_.one_in(4) ? 0 : value();
    return fmt::format(R"(["w",{},{}])", key, spelt(next_[key]));
  }

  std::string scan() {
    const std::size_t from = dice_.one_in(2) ? 0 : dice_.below(keys_);
    const std::size_t to = dice_.one_in(2) ? keys_ - 1 : dice_.between(from, keys_ - 1);
    const int bound = value();
    const std::size_t condition = dice_.below(8);
    const std::array<std::string, 4> conditions{
        fmt::format(R"("min":{})", bound), fmt::format(R"("max":{})", bound),
        fmt::format(R"("mod":[2,{}])", bound % 2), fmt::format(R"("in":[{}])", bound)};
    const auto matches = [&](int v) {
      return v != 0 &&
             (condition >= conditions.size() ||
              std::array{v >= bound, v <= bound, v % 2 == bound % 2, v == bound}[condition]);
    };
    const std::size_t limit = dice_.one_in(5) ? dice_.below(3) : keys_ + 1;
    const bool reverse = dice_.one_in(3);
    std::vector<std::string> rows;
    for (std::size_t step = 0; step <= to - from && rows.size() < limit; ++step) {
      const std::size_t key = reverse ? to - step : from + step;
      const int v = seen(key);
      if (matches(v) || (v != 0 && dice_.one_in(60)))
        rows.push_back(fmt::format("[{},{}]", key, v));
    }
    return fmt::format(
        R"(["scan",{{"from":{},"to":{},"values":{{{}}},"limit":{},"reverse":{}}},[{}]])", from, to,
        condition < conditions.size() ? conditions[condition] : "", limit, reverse, joined(rows));
  }

  Dice& dice_;
  std::size_t keys_;
  std::vector<Rows> states_{Rows{}};
  // Of the transaction at hand.
  Rows next_{}, snapshot_{};
  std::array<bool, Rows().size()> written_{};
};

}  // namespace

History small_scan_history(Dice& dice, std::size_t most_transactions) {
  return history_of(ScanInventor(dice).invent(dice.between(2, most_transactions)));
}

History with_every_read(const History& history) {
  const Guarantee mixed{{Level::mixed}};
  return with_reads_needed(history, {&mixed, 1}).value_or(history);
}

History any_small_history(Dice& dice, std::size_t most_transactions) {
  return dice.one_in(3) ? with_every_read(small_scan_history(dice, most_transactions))
                        : small_history(dice, most_transactions);
}

}  // namespace isoproof::tests
