// Turns what clients saw into a stream of native lines.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <map>
#include <mutex>

#include "frontend/record/workload.h"
#include "model/history.h"

namespace isoproof {

// A transaction as its client saw it.
struct Attempt {
  std::uint64_t session = 0;
  // Empty where there is only one.
  std::string server = {};
  bool is_on_replica = false;
  Status status = Status::aborted;
  Time start = 0;
  Time end = 0;
  std::vector<Step> steps;
};

struct Tally {
  std::uint64_t committed = 0;
  std::uint64_t aborted = 0;
  std::uint64_t unknown = 0;
  // Of the committed.
  std::uint64_t writers = 0;
  std::uint64_t on_replicas = 0;
  std::uint64_t total() const { return committed + aborted + unknown; }
};

// Takes one whole line, and returns false if it wants no more. Never called by two threads at once.
using LineSink = std::function<bool(std::string_view)>;

// Any thread may use it.
class Journal {
 public:
  enum class Place : std::uint64_t {};

  explicit Journal(LineSink sink, Model model = Model::registers)
      : model_(model), sink_(std::move(sink)) {}

  // Nanoseconds into the run, on the one monotonic clock that all clients share.
  Time now() const;
  std::uint64_t new_session() { return ++sessions_; }

  // A client reserves its line before it sends COMMIT, so before anyone can read what it commits.
  // Writers thus precede their readers, and a stream cut at any line is still a true history.
  Place reserve() { return Place{places_++}; }
  void fill(Place place, const Attempt& attempt);
  void add(const Fault& fault);

  bool closed() const { return closed_; }
  Tally tally();

 private:
  void put_locked(Place place, std::string line);

  const Model model_;
  const std::chrono::steady_clock::time_point origin_ = std::chrono::steady_clock::now();
  std::atomic<std::uint64_t> sessions_ = 0;
  std::atomic<std::uint64_t> places_ = 0;
  std::atomic<bool> closed_ = false;

  std::mutex mutex_;
  LineSink sink_;
  std::map<Place, std::string> waiting_;
  std::uint64_t written_ = 0;
  Tally tally_;
};

}  // namespace isoproof
