#include "frontend/formats/drafts.h"

#include <array>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

#include "frontend/formats/text/json_scanner.h"
#include "frontend/formats/text/queries.h"

namespace isoproof {
namespace {

// A shorter input is over before a thread would pay for itself.
constexpr std::size_t kBatchesBeforeThread = 16;

struct Batch {
  Drafts drafts;
  bool is_last = false;
  // What stopped the parser after these drafts.
  std::exception_ptr error;
};

class Pipeline {
 public:
  explicit Pipeline(const std::function<bool(Drafts&)>& parse) : parse_(parse) {}
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline() {
    announce([&] { abandoned_ = true; });
    if (parser_.joinable()) parser_.join();
  }

  // Gives back batch `number` - 1, and returns batch `number`.
  const Batch& advance(std::size_t number) {
    announce([&] { built_ = number; });
    if (number == kBatchesBeforeThread) start_parser(number);
    if (!parser_.joinable()) return fill(ring_[0]);
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return parsed_ > number; });
    return ring_[number % ring_.size()];
  }

 private:
  template <typename Change>
  void announce(const Change& change) {
    {
      const std::lock_guard lock(mutex_);
      change();
    }
    changed_.notify_one();
  }

  const Batch& fill(Batch& batch) {
    try {
      batch.drafts.clear();
      batch.is_last = !parse_(batch.drafts);
    } catch (...) {
      batch.is_last = true;
      batch.error = std::current_exception();
    }
    return batch;
  }

  void start_parser(std::size_t first) {
    try {
      parser_ = std::thread([this, first] { parse_from(first); });
    } catch (const std::system_error&) {
      // With no thread to be had, advance() goes on parsing.
    }
  }

  void parse_from(std::size_t number) {
    for (bool done = false; !done; ++number) {
      {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return abandoned_ || number < built_ + ring_.size(); });
        if (abandoned_) return;
      }
      done = fill(ring_[number % ring_.size()]).is_last;
      announce([&] { parsed_ = number + 1; });
    }
  }

  const std::function<bool(Drafts&)>& parse_;
  std::array<Batch, 4> ring_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t parsed_ = 0;
  std::size_t built_ = 0;
  bool abandoned_ = false;
  std::thread parser_;
};

}  // namespace

void parse_value(JsonScanner& json, DraftOp& op, std::vector<Datum>& elements) {
  if (op.kind == OpKind::scan) {
    const std::size_t first = elements.size();
    parse_json_rows(json, elements);
    op.length = static_cast<std::uint32_t>(elements.size() - first);
    return;
  }
  if (op.kind != OpKind::read || json.peek() != '[') {
    op.value = op.kind == OpKind::append ? json.datum("an element (any JSON but null)")
                                         : json.value("a value");
    return;
  }
  op.kind = OpKind::read_list;
  json.each_item("", [&] {
    elements.push_back(json.value("a list element", 1));
    ++op.length;
    check_record_size(json);
  });
}

void add_operation(HistoryBuilder& builder, const DraftOp& op, std::span<const Datum> elements) {
  if (op.kind == OpKind::scan) {
    builder.scan(*op.query);
    for (std::size_t i = 0; i < elements.size(); i += 2)
      builder.row(builder.key(elements[i]), elements[i + 1]);
    return;
  }
  const KeyId key = builder.key(op.key);
  if (op.kind == OpKind::read) return builder.read(key, op.value);
  if (op.kind == OpKind::write) return builder.write(key, op.value);
  if (op.kind == OpKind::read_list) return builder.read_list(key, elements);
  op.kind == OpKind::append ? builder.append(key, op.value) : builder.read_not(key, op.value);
}

void Drafts::add_to(HistoryBuilder& builder, const Deadline& deadline) const {
  Pacer pacer(deadline);
  std::size_t next_op = 0;
  std::size_t next_element = 0;
  for (const Transaction& transaction : transactions) {
    builder.begin(transaction.header);
    for (; next_op < transaction.ops_end; ++next_op) {
      pacer.tick();
      const DraftOp& op = ops[next_op];
      if (!op.has_failed || transaction.header.status == Status::aborted) {
        add_operation(builder, op, std::span(elements).subspan(next_element, op.length));
      }
      next_element += op.length;
    }
  }
  builder.anticipate(progress);
}

void Drafts::clear() {
  transactions.clear();
  ops.clear();
  elements.clear();
  kept.clear();
  queries.clear();
  progress = 0;
}

void parse_and_build(const std::function<bool(Drafts&)>& parse,
                     const std::function<void(const Drafts&)>& build) {
  Pipeline pipeline(parse);
  for (std::size_t number = 0;; ++number) {
    const Batch& batch = pipeline.advance(number);
    build(batch.drafts);
    if (batch.error) std::rethrow_exception(batch.error);
    if (batch.is_last) return;
  }
}

}  // namespace isoproof
