#include "frontend/commands/check_run.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <iostream>
#include <sstream>

#include "frontend/campaign/campaign.h"
#include "frontend/campaign/in_order.h"
#include "frontend/report/output_file.h"
#include "frontend/report/progress.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

// One run of `check`, over one history or many.
class CheckRun {
 public:
  CheckRun(const CheckSettings& settings, std::size_t count)
      : settings_(settings),
        count_(count),
        yields_output_(std::ranges::any_of(settings.exports.paths(), is_standard_output) ||
                       (!settings.junit.empty() && is_standard_output(settings.junit))),
        out_(yields_output_ ? std::cerr : std::cout),
        terminal_(Terminal::of(yields_output_ ? STDERR_FILENO : STDOUT_FILENO)),
        progress_(settings.inspection.interruption) {}

  Inspection inspection_of(const std::string& source) {
    Inspection inspection = settings_.inspection;
    inspection.checking.tries_weaker_levels = settings_.json || reports_in_full();
    inspection.wants_fingerprint = settings_.json;
    if (settings_.rendering.verbose) inspection.length = Length::whole;
    if (count_ == 1 && !settings_.json) {
      inspection.on_first_report = [this](const Report& first) { deliver_first(first); };
    }
    if (!progress_.is_shown()) return inspection;
    inspection.checking.progress = [this, source = printable(source)](std::string_view phase) {
      progress_.say(count_ == 1 ? std::string(phase)
                                : fmt::format("{}: {} ({} of {} done)", source, phase,
                                              with_commas(done_), with_commas(count_)));
    };
    return inspection;
  }

  // Keeps only text while the report waits for its turn, and lets the history go. A witness can be
  // larger than its history, so that is not rendered ahead.
  Delivery prepare(Report report) {
    ++done_;
    if (settings_.rendering.witness) return [this, report = std::move(report)] { deliver(report); };
    Outcome outcome = outcome_of(report);
    std::ostringstream text;
    text.exceptions(std::ios::badbit);
    print(text, report, outcome);
    return [this, text = std::move(text).str(), complaints = complaints_about(report),
            outcome = std::move(outcome)] {
      const auto paused = progress_.pause();
      std::cerr << complaints;
      out_ << text;
      record(outcome);
    };
  }

  void deliver(const Report& report) {
    const auto paused = progress_.pause();
    const Outcome outcome = outcome_of(report);
    if (first_report_) {
      std::cerr << complaints_about(report, first_report_->warnings.size());
      write_rest_of_text(out_, *first_report_, report, settings_.rendering, terminal_);
    } else {
      std::cerr << complaints_about(report);
      print(out_, report, outcome);
    }
    record(outcome);
    all_written_ = export_files(report, settings_) && all_written_;
  }

  ExitCode finish() {
    const auto paused = progress_.pause();
    if (count_ > 1 && settings_.json) {
      std::cerr << campaign_summary(outcomes_, Terminal::of(STDERR_FILENO));
    } else if (count_ > 1) {
      out_ << (reports_in_full() ? "" : "\n") << campaign_summary(outcomes_, terminal_)
           << closing_hint();
    }
    if (!settings_.junit.empty()) write_file(settings_.junit, to_junit(outcomes_));
    return all_written_ ? exit_code(outcomes_) : ExitCode::bad_input;
  }

 private:
  void deliver_first(const Report& first) {
    const auto paused = progress_.pause();
    if (const std::string notice = shrinking_notice(first, terminal_); !notice.empty()) {
      out_ << notice << std::flush;
      return;
    }
    if (!first.survey) return;
    std::cerr << complaints_about(first);
    write_first_text(out_, first, settings_.rendering, terminal_);
    out_.flush();
    first_report_ = first;
  }

  bool reports_in_full() const {
    const RenderOptions& asked = settings_.rendering;
    return count_ == 1 || asked.verbose || asked.witness || asked.stats || asked.all_anomalies;
  }

  void print(std::ostream& out, const Report& report, const Outcome& outcome) const {
    const bool was_skipped =
        count_ > 1 && !report.history && settings_.inspection.interruption.is_cancelled();
    if (settings_.json) {
      write_json(out, report, settings_.rendering);
    } else if (was_skipped || !report.error.empty()) {
      return;
    } else if (reports_in_full()) {
      write_text(out, report, settings_.rendering, terminal_);
      if (count_ > 1) out << '\n';
    } else {
      out << outcome_line(outcome, terminal_);
    }
  }

  static std::string complaints_about(const Report& report, std::size_t warnings_told = 0) {
    const std::string source = printable(report.source);
    std::string lines;
    for (const std::string& warning : std::span(report.warnings).subspan(warnings_told)) {
      lines += input_warning_line(report.source, warning);
    }
    if (!report.error.empty()) lines += fmt::format("isoproof: {}: {}\n", source, report.error);
    return lines;
  }

  void record(const Outcome& outcome) {
    // A reader of the output sees each history as soon as it is done, even if we are killed next.
    if (!out_.flush()) {
      throw InputError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
    }
    outcomes_.push_back(outcome);
  }

  std::string closing_hint() const {
    std::vector<std::string> hints;
    const auto is_violated = [](const Outcome& outcome) { return outcome.has(Verdict::violated); };
    if (!reports_in_full() && std::ranges::any_of(outcomes_, is_violated)) {
      hints.emplace_back("Check one history by itself, or add --verbose, to see why it fails.");
    }
    if (settings_.inspection.guarantees.empty()) {
      hints.emplace_back("This was a survey. For a test that exits 1 on a violation, add --level.");
    }
    if (hints.empty()) return "";
    return fmt::format("\n{}\n", terminal_.paint(Ink::dim, joined(hints, "\n")));
  }

  const CheckSettings& settings_;
  std::size_t count_;
  // A file goes to standard output, so the report goes to standard error.
  bool yields_output_;
  std::ostream& out_;
  Terminal terminal_;
  Progress progress_;
  std::atomic<std::size_t> done_{0};
  std::vector<Outcome> outcomes_;
  std::optional<Report> first_report_;
  bool all_written_ = true;
};

}  // namespace

ExitCode check_paths(std::span<const std::string> paths, const CheckSettings& settings) {
  CheckRun run(settings, paths.size());
  const auto report = [&](std::size_t i) { return inspect(paths[i], run.inspection_of(paths[i])); };
  if (paths.size() == 1) {
    run.deliver(report(0));
  } else {
    run_in_order(paths.size(), settings.jobs,
                 [&](std::size_t i) { return run.prepare(report(i)); });
  }
  return run.finish();
}

ExitCode check_history(const std::string& source, History history, const CheckSettings& settings) {
  CheckRun run(settings, 1);
  run.deliver(inspect(source, std::move(history), run.inspection_of(source)));
  return run.finish();
}

ExitCode exit_code(std::span<const Outcome> outcomes) {
  const auto any_test_has = [&](Verdict verdict) {
    return std::ranges::any_of(
        outcomes, [&](const Outcome& outcome) { return !outcome.survey && outcome.has(verdict); });
  };
  if (!std::ranges::all_of(outcomes, &std::string::empty, &Outcome::error)) {
    return ExitCode::bad_input;
  }
  if (any_test_has(Verdict::violated)) return ExitCode::violated;
  return any_test_has(Verdict::unknown) ? ExitCode::undecided : ExitCode::success;
}

}  // namespace isoproof
