#include "research/compare/sketch.h"

#include <algorithm>
#include <bit>
#include <set>
#include <string_view>
#include <tuple>

#include "model/history_builder.h"

namespace isoproof::compare {
namespace {

constexpr std::string_view kKeyNames = "xyzuvw";
constexpr std::string_view kSessionNames = "abcdefg";
static_assert(kKeyNames.size() == Bounds::kMaxKeys);
static_assert(kSessionNames.size() == Bounds::kMaxTransactions);

constexpr std::int64_t kUnwrittenValue = 99;
constexpr Time kTick = 10;

// Numbers things in the order in which they are first asked about.
class Numbering {
 public:
  std::uint8_t operator()(std::size_t thing) {
    if (numbers_[thing] == 0) numbers_[thing] = ++count_;
    return numbers_[thing] - 1;
  }

 private:
  std::array<std::uint8_t, 16> numbers_{};
  std::uint8_t count_ = 0;
};

// In an interval order the sets of predecessors grow one from another, so their sizes serve as
// start times.
Time start_of(Precedence real_time, std::size_t t) {
  return kTick * std::popcount(real_time.before(t));
}

Time end_of(Precedence real_time, std::size_t t, std::size_t transactions) {
  Time next_start = kTick * static_cast<Time>(transactions);
  for (std::size_t later = 0; later < transactions; ++later) {
    if (real_time.has(t, later)) next_start = std::min(next_start, start_of(real_time, later));
  }
  return next_start - 1;
}

std::vector<std::size_t> listing_order(const Sketch& sketch, const Setting& setting) {
  const Shape& shape = *sketch.shape;
  std::array<TxnSet, Bounds::kMaxTransactions> sources{};
  TxnSet writers = 0;
  for (std::size_t write = 0; write < shape.steps.size(); ++write) {
    if (!shape.steps[write].writes()) continue;
    writers |= 1U << shape.owners[write];
    for (std::size_t read = 0; read < shape.steps.size(); ++read) {
      if (sketch.shows(read, write)) sources[shape.owners[read]] |= 1U << shape.owners[write];
    }
  }
  std::vector<std::size_t> order;
  for (TxnSet left = (1U << shape.size.transactions) - 1; left != 0; left ^= 1U << order.back()) {
    const auto reasons_to_wait = [&](std::size_t t) {
      return std::tuple((setting.session_order.before(t) & left) != 0,
                        start_of(setting.real_time, t), (sources[t] & left & ~(1U << t)) != 0,
                        (writers >> t & 1) == 0);
    };
    std::size_t next = std::countr_zero(left);
    for (std::size_t t = next + 1; t < shape.size.transactions; ++t) {
      if ((left >> t & 1) != 0 && reasons_to_wait(t) < reasons_to_wait(next)) next = t;
    }
    order.push_back(next);
  }
  return order;
}

class HistoryWriter {
 public:
  HistoryWriter(const Sketch& sketch, const Setting& setting, bool with_times)
      : sketch_(sketch), shape_(*sketch.shape), setting_(setting), with_times_(with_times) {}

  History write() && {
    const std::vector<std::size_t> order = listing_order(sketch_, setting_);
    builder_.keep_vacuous_reads();
    builder_.reserve(order.size(), shape_.steps.size());
    for (const std::size_t t : order) {
      for (std::size_t step = 0; step < shape_.steps.size(); ++step) {
        if (shape_.owners[step] == t && shape_.steps[step].writes()) name_value(step);
        // Or the scan could as well have seen the initial state.
        if (is_absent(step) && sketch_.contents[step] != kInitialContent)
          starts_at_zero_[shape_.steps[step].key] = true;
      }
    }
    for (const std::size_t t : order) {
      builder_.begin(header(t));
      for (std::size_t step = 0; step < shape_.steps.size(); ++step) {
        if (shape_.owners[step] == t) add(step);
      }
    }
    return std::move(builder_).finish();
  }

 private:
  // A key whose initial value is written again starts at 0.
  void name_value(std::size_t step) {
    if (sketch_.contents[step] == kInitialContent) starts_at_zero_[shape_.steps[step].key] = true;
    if (sketch_.contents[step] != kInitialContent) values_(sketch_.contents[step]);
  }

  TransactionHeader header(std::size_t t) {
    TransactionHeader result{.status = sketch_.outcomes[t]};
    if (const Precedence order = setting_.session_order; !order.empty()) {
      const TxnSet members = order.before(t) | 1U << t | order.after(t);
      result.session = kSessionNames.substr(sessions_(std::countr_zero(members)), 1);
    }
    if (with_times_) {
      result.start = start_of(setting_.real_time, t);
      result.end = end_of(setting_.real_time, t, shape_.size.transactions);
    }
    return result;
  }

  Datum value(Content digit) {
    if (digit == kInitialContent) return Datum::of(std::int64_t{0});
    return Datum::of(digit == kUnwrittenContent ? kUnwrittenValue : values_(digit) + 1);
  }

  bool is_absent(std::size_t step) const { return (sketch_.absent_reads >> step & 1) != 0; }

  // A row reads as the item does, and beside a scan that misses it, it shows a phantom more
  // plainly.
  bool is_row(std::size_t step) const {
    for (std::size_t other = 0; other < shape_.steps.size(); ++other) {
      if (is_absent(other) && shape_.owners[other] == shape_.owners[step] &&
          shape_.steps[other] == shape_.steps[step]) {
        return !starts_at_zero_[shape_.steps[step].key] &&
               sketch_.contents[step] != kInitialContent;
      }
    }
    return false;
  }

  // It asks for every value but the one that it saw.
  void add_scan(std::size_t step, const Datum& key) {
    Query query{.from = key, .to = key};
    if (starts_at_zero_[shape_.steps[step].key]) {
      std::set<Content> others{kInitialContent};
      for (std::size_t write = 0; write < shape_.steps.size(); ++write) {
        if (shape_.writes(write, shape_.steps[step].key)) others.insert(sketch_.contents[write]);
      }
      others.erase(sketch_.contents[step]);
      query.in.emplace();
      for (const Content other : others) query.in->push_back(value(other));
    }
    builder_.scan(query);
  }

  void add(std::size_t index) {
    const Step step = shape_.steps[index];
    const Content content = sketch_.contents[index];
    const Datum name = Datum::of(kKeyNames.substr(keys_(step.key), 1));
    const KeyId key = builder_.key(name);
    if (starts_at_zero_[step.key]) builder_.set_initial(key, value(kInitialContent));
    if (step.writes()) {
      shape_.is_list(index) ? builder_.append(key, value(content))
                            : builder_.write(key, value(content));
    } else if (is_absent(index) || is_row(index)) {
      add_scan(index, name);
      if (!is_absent(index)) builder_.row(key, value(content));
    } else if (shape_.is_list(index)) {
      std::vector<Datum> elements;
      for (Content rest = content; rest != 0; rest >>= 4) elements.push_back(value(rest & 0xf));
      std::ranges::reverse(elements);
      builder_.read_list(key, elements);
    } else {
      const bool is_null = content == kInitialContent && !starts_at_zero_[step.key];
      builder_.read(key, is_null ? Datum::null() : value(content));
    }
  }

  const Sketch& sketch_;
  const Shape& shape_;
  const Setting& setting_;
  bool with_times_;
  HistoryBuilder builder_;
  Numbering keys_, values_, sessions_;
  std::array<bool, Bounds::kMaxKeys> starts_at_zero_{};
};

}  // namespace

bool Sketch::shows(std::size_t read, std::size_t write) const {
  if (shape->steps[read].writes() || !shape->writes(write, shape->steps[read].key)) return false;
  Content rest = contents[read];
  while (rest > 0xf && (rest & 0xf) != contents[write]) rest >>= 4;
  return (rest & 0xf) == contents[write];
}

Sketch Sketch::renamed(const Symmetry& symmetry) const {
  const std::size_t steps = shape->steps.size();
  std::array<Content, 16> digits{};
  digits.fill(kUnwrittenContent);
  for (std::size_t step = 0; step < steps; ++step) {
    if (!shape->steps[step].writes()) continue;
    Content& digit = digits[contents[step]];
    digit = std::min(digit, content_written_at(symmetry.steps[step]));
  }
  Sketch result{shape};
  for (std::size_t step = 0; step < steps; ++step) {
    for (int shift = 0; contents[step] >> shift != 0; shift += 4) {
      result.contents[symmetry.steps[step]] |= digits[contents[step] >> shift & 0xf] << shift;
    }
  }
  for (std::size_t t = 0; t < shape->size.transactions; ++t) {
    result.outcomes[symmetry.transactions[t]] = outcomes[t];
  }
  return result;
}

History Sketch::to_history(const Setting& setting, bool with_times) const {
  return HistoryWriter(*this, setting, with_times).write();
}

}  // namespace isoproof::compare
