#include "checker/check.h"

#include <fmt/core.h>

#include "checker/shared_evidence.h"
#include "checker/survey.h"
#include "model/absent_reads.h"
#include "support/errors.h"
#include "support/invariant.h"
#include "support/text.h"
#include "support/thread_pool.h"

namespace isoproof {

void require_applicable(const History& history, const Guarantee& guarantee) {
  if (guarantee.needs_real_time() && !history.has_times()) {
    throw InputError(
        fmt::format("{} needs start and end times, and this history has none", guarantee.name()));
  }
  if (guarantee.is_classical() && (history.has_scans() || history.has_sets())) {
    throw InputError(
        fmt::format("{} is defined on reads of one value, and this history has {}; its counterpart "
                    "{} checks those",
                    guarantee.name(), history.has_scans() ? "scans" : "an r-not",
                    info(*info(guarantee.parts[0]).counterpart).name));
  }
  if (!guarantee.has(Level::mixed)) return;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::aborted) continue;
    const std::optional<Level> own = history.level(t);
    const auto refuse = [&](std::string_view cause) {
      const std::string line =
          history.line(t) == 0 ? "" : fmt::format("line {}: ", history.line(t));
      throw InputError(fmt::format("{}transaction {} {}", line, printable(history.name(t)), cause));
    };
    if (!own && guarantee.parts.size() == 1) {
      refuse(
          "has no \"level\". Give it one, or set a floor for all, as in --level "
          "mixed+read-committed");
    }
    if (own && needs_real_time(*own) && !history.has_times()) {
      refuse(fmt::format("asks for {}, and this history has no times", info(*own).name));
    }
  }
}

std::vector<Result> check(const History& history, std::span<const Guarantee> guarantees,
                          const CheckOptions& options) {
  return check(SubHistories(history), guarantees, options);
}

std::vector<Result> check(const SubHistories& parts, std::span<const Guarantee> guarantees,
                          const CheckOptions& options) {
  for (const Guarantee& guarantee : guarantees) {
    require_applicable(parts.whole(), guarantee);
    ISOPROOF_ASSERT(!parts.whole().omits_vacuous_reads() || !needs_vacuous_reads(guarantee));
  }
  const ThreadPool pool(options.threads);
  std::vector<Result> results = survey(parts, guarantees, options);
  for (const Result& result : results) {
    ISOPROOF_ASSERT((result.verdict == Verdict::holds) == (result.witness != nullptr));
    ISOPROOF_ASSERT((result.verdict == Verdict::violated) == !result.counterexamples.empty());
    ISOPROOF_ASSERT((result.verdict == Verdict::unknown) == !result.reason.empty());
  }
  return results;
}

Result check(const History& history, const Guarantee& guarantee, const CheckOptions& options) {
  return std::move(check(history, {&guarantee, 1}, options).front());
}

bool holds(const History& history, const Guarantee& guarantee, const CheckOptions& options) {
  if (const std::optional<History> fuller = with_reads_needed(history, {&guarantee, 1}))
    return holds(*fuller, guarantee, options);
  Statistics ignored;
  const Decision decision =
      Decider(history, options).decide(guarantee, solver::Effort::unbounded, ignored);
  if (decision.verdict == Verdict::holds)
    require_replay(history, guarantee, decision.witness, options.deadline);
  return decision.verdict == Verdict::holds;
}

}  // namespace isoproof
