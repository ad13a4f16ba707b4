#include "frontend/report/inspect.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "frontend/report/innocent_causes.h"
#include "frontend/report/lost_writes.h"
#include "frontend/report/ranking.h"
#include "model/absent_reads.h"
#include "model/fingerprint.h"
#include "research/classical/classical.h"
#include "support/errors.h"
#include "support/stopwatch.h"
#include "support/text.h"
#include "support/thread_pool.h"
#include "support/unknown_reason.h"

namespace isoproof {
namespace {

// After a timeout or Ctrl-C, what has been found is still written, within a second.
constexpr double kGraceToWrite = 0.7;
// With fewer operations, a pass is over before a thread has started.
constexpr std::size_t kWorthASecondCore = 20'000;

struct Summary {
  Coverage coverage;
  std::string fingerprint;
};

std::vector<Guarantee> guarantees_for(const Report& report, const Inspection& inspection) {
  std::vector<Guarantee> guarantees = inspection.guarantees;
  if (report.survey && report.history) {
    for (const Level level : survey_levels(*report.history)) guarantees.push_back({{level}});
  } else if (report.survey) {
    for (const Level level : standard_levels()) guarantees.push_back({{level}});
  }
  for (Guarantee& guarantee : guarantees) {
    if (guarantee.per_session()) guarantee.single_execution = inspection.single_execution;
  }
  return guarantees;
}

Finding explained(const Result& result, const SubHistories& parts, const ExplainOptions& options) {
  Finding finding{result};
  const auto tell = [&](const Guarantee& guarantee, const Counterexample& counterexample) {
    const Stopwatch stopwatch(finding.explain_seconds);
    return explain(parts, guarantee, counterexample, options);
  };
  for (const Counterexample& counterexample : result.counterexamples) {
    finding.explanations.push_back(tell(result.guarantee, counterexample));
  }
  if (result.weaker)
    finding.weaker = tell(result.weaker->guarantee, result.weaker->counterexamples.front());
  return finding;
}

// Guards against false comfort and false alarm.
void put_in_perspective(Report& report, const SubHistories& parts, const ReadOptions& reading) {
  const bool any_violated = !weakest_first(report, Verdict::violated).empty();
  // Beside a cause that is known, doubts about clocks would only mislead.
  if (std::optional<std::string> loss = report_lost_writes(report, parts)) {
    report.likely_causes = {*std::move(loss)};
  } else if (any_violated) {
    report.likely_causes = innocent_causes(report, parts, reading);
  }
  if (weakest_first(report, Verdict::holds).empty()) return;
  if (!report.coverage) report.coverage = coverage_of(*report.history);
  std::string warning = any_violated ? "" : emptiness_warning(*report.coverage);
  if (warning.empty()) return;
  if (reading.strict) refuse_warning(warning);
  report.warnings.push_back(std::move(warning));
}

// Each result is explained as it comes in, so a level that takes long costs the others nothing.
void add_findings(Report& report, const Inspection& inspection, const Deadline& deadline) {
  const std::vector<Guarantee> guarantees = guarantees_for(report, inspection);
  if (std::optional<History> fuller = with_reads_needed(*report.history, guarantees))
    report.history = std::make_shared<const History>(*std::move(fuller));
  const SubHistories parts(*report.history);
  // What no idle thread has worked out by the end is worked out where it is needed.
  std::optional<Summary> summary;
  std::optional<Offer> summarising;
  if (const History& history = *report.history; history.operation_count() >= kWorthASecondCore) {
    summarising.emplace([&] {
      summary = {coverage_of(history), inspection.wants_fingerprint ? fingerprint(history) : ""};
    });
  }
  const ExplainOptions explaining{.deadline = inspection.interruption, .length = inspection.length};
  std::mutex mutex;
  std::vector<Finding> findings;
  findings.reserve(guarantees.size());
  for (const Guarantee& guarantee : guarantees)
    findings.push_back({{guarantee, Verdict::unknown, std::string(kStillChecking)}});

  CheckOptions options = inspection.checking;
  options.deadline = deadline;
  options.definition = find_classical_execution;
  options.tries_weaker_levels = options.tries_weaker_levels && !report.survey;
  options.on_result = [&](std::size_t place, const Result& result) {
    Finding finding = explained(result, parts, explaining);
    const std::scoped_lock lock(mutex);
    findings[place] = std::move(finding);
  };
  if (inspection.on_first_report) {
    options.on_lull = [&] {
      Report first = report;
      std::unique_lock lock(mutex);
      first.findings = findings;
      lock.unlock();
      inspection.on_first_report(first);
    };
  }
  const std::vector<Result> results = check(parts, guarantees, options);
  for (std::size_t i = 0; i < results.size(); ++i) {
    // Its explanation failed, and a second try will say why.
    if (findings[i].result.reason == kStillChecking ||
        findings[i].explanations.size() < results[i].counterexamples.size())
      findings[i] = explained(results[i], parts, explaining);
    report.findings.push_back(std::move(findings[i]));
  }
  summarising.reset();
  if (summary) {
    report.fingerprint = summary->fingerprint;
    if (!weakest_first(report, Verdict::holds).empty()) report.coverage = summary->coverage;
  }
  put_in_perspective(report, parts, inspection.reading);
}

void give_up(Report& report, const Inspection& inspection, const std::string& reason) {
  const std::vector<Guarantee> guarantees = guarantees_for(report, inspection);
  for (std::size_t i = report.findings.size(); i < guarantees.size(); ++i) {
    report.findings.push_back({{guarantees[i], Verdict::unknown, reason}});
  }
}

// `load(report, deadline)` gives the report its history.
template <typename Load>
Report inspect_loaded(const std::string& source, const Inspection& inspection, const Load& load) {
  const Deadline deadline = inspection.interruption.within(inspection.timeout);
  Report report{source, nullptr, inspection.guarantees.empty()};
  report.deadline = deadline.with_grace(kGraceToWrite);
  try {
    const Stopwatch whole(report.total_seconds);
    {
      const Stopwatch reading(report.read_seconds);
      load(report, deadline);
    }
    add_findings(report, inspection, deadline);
  } catch (const InputError& error) {
    report.error = error.what();
    report.findings.clear();
  } catch (const std::exception&) {
    give_up(report, inspection, UnknownReason::current().reason);
  }
  return report;
}

}  // namespace

Report inspect(const std::string& path, const Inspection& inspection) {
  return inspect_loaded(path, inspection, [&](Report& report, const Deadline& deadline) {
    inspection.interruption.check();
    if (inspection.checking.progress) inspection.checking.progress("reading");
    ReadOptions options = inspection.reading;
    options.deadline = deadline;
    LoadedHistory loaded = read_history(path, options);
    if (inspection.recast) loaded.history = inspection.recast(loaded.history, deadline);
    report.history = std::make_shared<const History>(std::move(loaded.history));
    report.format = std::move(loaded.format);
    report.warnings = std::move(loaded.warnings);
    report.circumstances = std::move(loaded.circumstances);
  });
}

Report inspect(const std::string& source, History history, const Inspection& inspection) {
  return inspect_loaded(source, inspection, [&](Report& report, const Deadline&) {
    report.history = std::make_shared<const History>(std::move(history));
    report.format = "jsonl";
  });
}

}  // namespace isoproof
