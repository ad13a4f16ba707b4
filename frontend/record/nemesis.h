// Runs the user's fault commands at intervals, and puts their times on record.
#pragma once

#include <atomic>

#include "frontend/record/journal.h"
#include "frontend/record/record_options.h"
#include "frontend/record/warnings.h"

namespace isoproof {

class Nemesis {
 public:
  Nemesis(const FaultOptions& options, const Deadline& interruption, Journal& journal,
          Warnings& warnings)
      : options_(options), interruption_(interruption), journal_(journal), warnings_(warnings) {}

  // Returns once the run is over and no command is under way, with how many ran.
  std::uint64_t run(const std::function<bool()>& is_over);
  // Any thread may ask.
  bool is_at_work() const { return is_at_work_; }
  // Once run() has returned.
  bool any_succeeded() const { return any_succeeded_; }

 private:
  void inflict(std::uint64_t number, const std::function<bool()>& is_over);

  const FaultOptions& options_;
  const Deadline& interruption_;
  Journal& journal_;
  Warnings& warnings_;
  std::atomic<bool> is_at_work_ = false;
  bool any_succeeded_ = false;
};

}  // namespace isoproof
