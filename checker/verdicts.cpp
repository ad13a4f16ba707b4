#include "checker/verdicts.h"

#include <fmt/core.h>

#include "checker/methods.h"
#include "checker/survey.h"
#include "model/absent_reads.h"
#include "support/errors.h"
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

Decision decide(const Subject& subject, const Guarantee& guarantee, const CheckOptions& options,
                solver::Effort effort) {
  if (effort != solver::Effort::unbounded) {
    Statistics ignored;
    return by_quick_methods({&subject, guarantee, &options, &ignored, options.deadline, effort})
        .finish();
  }
  const ThreadPool pool(options.threads);
  Answer answer = std::move(survey(subject, {&guarantee, 1}, options).front());
  const Result& result = answer.result;
  if (result.verdict == Verdict::unknown) answer.why_unknown.rethrow();
  return {result.verdict, result.decided_by, result.witness ? *result.witness : Witness{}, true,
          std::move(answer.refutation)};
}

bool holds(const History& history, const Guarantee& guarantee, const CheckOptions& options) {
  if (const std::optional<History> fuller = with_reads_needed(history, {&guarantee, 1}))
    return holds(*fuller, guarantee, options);
  const SubHistories parts(history);
  return decide({parts, options.deadline}, guarantee, options).verdict == Verdict::holds;
}

}  // namespace isoproof
