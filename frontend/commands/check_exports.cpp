#include <fmt/core.h>

#include <functional>
#include <iostream>

#include "frontend/commands/check_run.h"
#include "frontend/picture/picture.h"
#include "frontend/report/counterexample_file.h"
#include "frontend/report/output_file.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

std::optional<TxnId> centre_of_page(const History& history, const std::string& name) {
  if (name.empty()) return std::nullopt;
  for (const TxnId t : history.transactions()) {
    if (history.name(t) == name) return t;
  }
  throw InputError(
      fmt::format("--html-around: the history has no transaction \"{}\"", printable(name)));
}

void export_counterexample(const std::string& path, const Report& report) {
  const auto kinds = anomalies_by_kind(weakest_first(report, Verdict::violated));
  if (kinds.empty()) {
    std::cerr << fmt::format("isoproof: no violation was found, so {} was not written\n",
                             printable(path));
    return;
  }
  const Anomaly& anomaly = kinds.front().front();
  const std::string format = write_counterexample(path, report, anomaly);
  if (format == report.format && report.findings.size() == 1) return;
  std::cerr << fmt::format("isoproof: {} holds a counterexample to {}, as {}\n", printable(path),
                           anomaly.finding->result.guarantee.name(), format);
}

}  // namespace

bool export_files(const Report& report, const CheckSettings& settings) {
  const Exports& exports = settings.exports;
  const Deadline& deadline = report.deadline;
  bool all_written = true;
  const auto attempt = [&](const std::string& path, const std::function<void()>& write) {
    if (path.empty() || !report.error.empty()) return;
    const auto give_up = [&](std::string_view reason) {
      std::cerr << fmt::format("isoproof: {} was not written: {}\n", printable(path), reason);
      // The exit code already says "unknown" where the same cause stopped the check.
      all_written = all_written && !weakest_first(report, Verdict::unknown).empty();
    };
    try {
      report.history ? write() : give_up("the history was not read to its end");
    } catch (const InputError& error) {
      std::cerr << "isoproof: " << error.what() << '\n';
      all_written = false;
    } catch (const Stopped& stopped) {
      give_up(stopped.what());
    } catch (const std::bad_alloc&) {
      give_up("out of memory");
    }
  };
  attempt(exports.counterexample, [&] { export_counterexample(exports.counterexample, report); });
  attempt(exports.html, [&] {
    write_file(exports.html,
               to_html(report, {centre_of_page(*report.history, exports.html_around), deadline}));
  });
  attempt(exports.svg, [&] { write_file(exports.svg, to_svg(report)); });
  attempt(exports.dot, [&] { write_file(exports.dot, to_dot(report)); });
  attempt(exports.smt2, [&] {
    const CheckOptions options{.deadline = deadline};
    write_file(exports.smt2,
               to_smtlib(*report.history, report.findings.front().result.guarantee, options));
  });
  return all_written;
}

}  // namespace isoproof
