#include "frontend/report/inspect.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/report/ranking.h"
#include "support/errors.h"
#include "support/stopwatch.h"
#include "support/text.h"

namespace isoproof {
namespace {

// One level that used up the time should not cost the others their explanations.
constexpr double kLeastSecondsToExplain = 0.25;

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

void add_explanations(Finding& finding, const History& history, const Deadline& deadline) {
  const Stopwatch stopwatch(finding.explain_seconds);
  const Guarantee& guarantee = finding.result.guarantee;
  for (const Counterexample& counterexample : finding.result.counterexamples) {
    try {
      finding.explanations.push_back(explain(history, guarantee, counterexample, {deadline}));
    } catch (const std::bad_alloc&) {
      // The verdict stands, and an expired deadline asks for the shortest account.
      finding.explanations.push_back(
          explain(history, guarantee, counterexample, {Deadline::after(0)}));
    }
  }
}

void add_findings(Report& report, const Inspection& inspection, const Deadline& deadline) {
  CheckOptions options = inspection.checking;
  options.deadline = deadline;
  std::vector<Result> results = check(*report.history, guarantees_for(report, inspection), options);
  if (options.progress) options.progress("explaining");
  std::optional<double> seconds = deadline.seconds_left();
  if (seconds) seconds = std::max(*seconds, kLeastSecondsToExplain);
  const Deadline to_explain = deadline_after(seconds);
  for (Result& result : results) {
    Finding finding{std::move(result)};
    add_explanations(finding, *report.history, to_explain);
    report.findings.push_back(std::move(finding));
  }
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
  const Deadline deadline = deadline_after(inspection.timeout);
  Report report{source, nullptr, inspection.guarantees.empty()};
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
  } catch (const Stopped& stopped) {
    give_up(report, inspection, stopped.what());
  } catch (const std::bad_alloc&) {
    give_up(report, inspection, "out of memory");
  } catch (const std::exception& error) {
    give_up(report, inspection, fmt::format("internal error: {}", printable(error.what())));
  }
  return report;
}

}  // namespace

Report inspect(const std::string& path, const Inspection& inspection) {
  return inspect_loaded(path, inspection, [&](Report& report, const Deadline& deadline) {
    Deadline().check();
    if (inspection.checking.progress) inspection.checking.progress("reading");
    ReadOptions options = inspection.reading;
    options.deadline = deadline;
    LoadedHistory loaded = read_history(path, options);
    report.history = std::make_shared<const History>(std::move(loaded.history));
    report.format = std::move(loaded.format);
    report.warnings = std::move(loaded.warnings);
  });
}

Report inspect(const std::string& source, History history, const Inspection& inspection) {
  return inspect_loaded(source, inspection, [&](Report& report, const Deadline&) {
    report.history = std::make_shared<const History>(std::move(history));
    report.format = "jsonl";
  });
}

Deadline deadline_after(std::optional<double> timeout) {
  return timeout ? Deadline::after(*timeout) : Deadline();
}

}  // namespace isoproof
