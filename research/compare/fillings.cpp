#include "research/compare/fillings.h"

#include <algorithm>
#include <bit>
#include <tuple>
#include <utility>

namespace isoproof::compare {
namespace {

// Adds `start`, followed by each sequence of different blocks, followed by `end`.
void add_sequences(Content start, std::span<const Content> blocks, unsigned used, Content end,
                   std::vector<Content>& result) {
  const auto joined = [](Content a, Content b) { return a << (std::bit_width(b) + 3) / 4 * 4 | b; };
  result.push_back(joined(start, end));
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    if ((used >> i & 1) != 0) continue;
    add_sequences(joined(start, blocks[i]), blocks, used | 1U << i, end, result);
  }
}

// Fills in the writes, then the reads, then the outcomes. `odd` says whether anything so far makes
// the history irregular.
class Filler {
 public:
  Filler(const Shape& shape, const SketchVisitor& visit)
      : shape_(shape), visit_(visit), sketch_{&shape} {}

  bool fill_writes(std::size_t step, bool odd) {
    if (step == shape_.steps.size()) {
      list_read_options();
      return fill_reads(0, odd);
    }
    if (!shape_.steps[step].writes()) return fill_writes(step + 1, odd);
    const auto attempt = [&](Content content) {
      sketch_.contents[step] = content;
      return fill_writes(step + 1, odd || content != content_written_at(step));
    };
    if (!attempt(content_written_at(step))) return false;
    if (!shape_.size.irregular || shape_.is_list(step)) return true;
    return attempt(kInitialContent) && std::ranges::all_of(fresh_values(step, step), attempt);
  }

 private:
  struct Options {
    // The regular ones first.
    std::vector<Content> contents;
    std::size_t regular;
  };

  // The values that the steps before `end` bring to the key of `step`.
  std::vector<Content> fresh_values(std::size_t step, std::size_t end) const {
    std::vector<Content> values;
    for (std::size_t write = 0; write < end; ++write) {
      const Content content = sketch_.contents[write];
      if (shape_.writes(write, shape_.steps[step].key) && content == content_written_at(write)) {
        values.push_back(content);
      }
    }
    return values;
  }

  // The initial value or another transaction's last write. For a list, all the appends of any other
  // transactions in any order, and then the reader's own.
  std::vector<Content> regular_reads(std::size_t read) const {
    std::vector<Content> versions(shape_.size.transactions, kInitialContent);
    for (std::size_t write = 0; write < shape_.steps.size(); ++write) {
      if (!shape_.writes(write, shape_.steps[read].key)) continue;
      if (shape_.owners[write] == shape_.owners[read] && write > read) continue;
      Content& version = versions[shape_.owners[write]];
      version = appended(shape_.is_list(read) ? version : 0, sketch_.contents[write]);
    }
    const Content own = std::exchange(versions[shape_.owners[read]], kInitialContent);
    std::erase(versions, kInitialContent);
    std::vector<Content> result;
    if (shape_.is_list(read)) {
      add_sequences(kInitialContent, versions, 0, own, result);
    } else {
      result.push_back(kInitialContent);
      std::ranges::copy(versions, std::back_inserter(result));
    }
    return result;
  }

  // A level that minds an unwritten or a doubled element minds it in a list of nothing else, so
  // longer lists need neither.
  std::vector<Content> all_reads(std::size_t read) const {
    const std::vector<Content> values = fresh_values(read, shape_.steps.size());
    std::vector<Content> result;
    if (shape_.is_list(read)) add_sequences(kInitialContent, values, 0, kInitialContent, result);
    for (const Content value : values) {
      result.push_back(shape_.is_list(read) ? appended(value, value) : value);
    }
    result.push_back(kUnwrittenContent);
    return result;
  }

  void list_read_options() {
    for (std::size_t step = 0; step < shape_.steps.size(); ++step) {
      if (shape_.steps[step].writes()) continue;
      Options& options = options_[step] = {};
      const auto add = [&](const std::vector<Content>& contents) {
        std::ranges::copy_if(contents, std::back_inserter(options.contents), [&](Content content) {
          return !shape_.size.irregular || std::ranges::count(options.contents, content) == 0;
        });
      };
      add(regular_reads(step));
      options.regular = options.contents.size();
      if (shape_.size.irregular) add(all_reads(step));
    }
  }

  bool fill_reads(std::size_t step, bool odd) {
    if (step == shape_.steps.size()) return fill_outcomes(0, odd);
    if (shape_.steps[step].writes()) return fill_reads(step + 1, odd);
    const Options& options = options_[step];
    for (std::size_t i = 0; i < options.contents.size(); ++i) {
      sketch_.contents[step] = options.contents[i];
      if (!fill_reads(step + 1, odd || i >= options.regular)) return false;
    }
    return true;
  }

  bool fill_outcomes(std::size_t t, bool odd) {
    if (!shape_.size.irregular) return offer();
    if (t == shape_.size.transactions) return !odd || offer();
    constexpr std::array kOutcomes{Status::committed, Status::aborted, Status::unknown};
    return std::ranges::all_of(kOutcomes, [&](Status outcome) {
      sketch_.outcomes[t] = outcome;
      return fill_outcomes(t + 1, odd || outcome != Status::committed);
    });
  }

  // Of the sketches that are images of one another, only the least is visited.
  bool offer() {
    const auto code = [](const Sketch& s) { return std::tie(s.contents, s.outcomes); };
    symmetries_.clear();
    for (const Symmetry& symmetry : shape_.symmetries) {
      const Sketch image = sketch_.renamed(symmetry);
      if (code(image) < code(sketch_)) return true;
      if (code(image) == code(sketch_)) symmetries_.push_back(symmetry);
    }
    return visit_(sketch_, symmetries_);
  }

  const Shape& shape_;
  const SketchVisitor& visit_;
  Sketch sketch_;
  std::array<Options, Bounds::kMaxOperations> options_{};
  std::vector<Symmetry> symmetries_;
};

}  // namespace

bool for_each_filling(const Shape& shape, const SketchVisitor& visit) {
  return Filler(shape, visit).fill_writes(0, shape.reuses_register());
}

}  // namespace isoproof::compare
