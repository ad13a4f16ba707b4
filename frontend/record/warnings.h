#pragma once

#include <algorithm>
#include <mutex>
#include <string>
#include <vector>

namespace isoproof {

// What a run has to tell, each thing once. Any thread may use it.
class Warnings {
 public:
  // Printable text. Clients may meet errors without end, so only the first few are kept.
  void add_error(const std::string& error) { add("a client met an error: " + error, true); }
  void add(const std::string& warning, bool is_error = false) {
    const std::scoped_lock lock(mutex_);
    if (std::ranges::count(all_, warning) > 0 || (is_error && ++errors_ > kMostErrors)) return;
    all_.push_back(warning);
  }

  std::vector<std::string> take() && { return std::move(all_); }

 private:
  static constexpr std::size_t kMostErrors = 3;

  std::mutex mutex_;
  std::vector<std::string> all_;
  std::size_t errors_ = 0;
};

}  // namespace isoproof
