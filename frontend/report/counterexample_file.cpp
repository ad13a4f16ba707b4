#include "frontend/report/counterexample_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>

#include "evidence/check.h"
#include "frontend/formats/formats.h"
#include "frontend/report/output_file.h"
#include "model/sub_history.h"
#include "research/classical/classical.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kNative = "jsonl";
constexpr double kSecondsToRecheck = 2;

// Whether `write_and_read()` gives back as many transactions, which still violate the guarantee.
template <typename RoundTrip>
bool survives(const History& part, const Guarantee& guarantee, const RoundTrip& write_and_read) {
  try {
    const History copy = write_and_read().history;
    require_applicable(copy, guarantee);
    return copy.transaction_count() == part.transaction_count() &&
           !holds(copy, guarantee,
                  {.deadline = Deadline::after(kSecondsToRecheck),
                   .definition = find_classical_execution});
  } catch (const InputError&) {
    return false;
  } catch (const Stopped&) {
    return false;
  }
}

std::string text_in(std::string_view format, const History& history) {
  std::ostringstream out;
  write_history(history, format, out);
  return std::move(out).str();
}

void write_folder(const std::string& path, const History& part, const Guarantee& guarantee,
                  std::string_view format) {
  const std::string draft =
      fmt::format("{}.{}.tmp", path.substr(0, path.find_last_not_of('/') + 1), getpid());
  std::error_code error;
  const bool is_faithful = fs::create_directory(draft, error) && survives(part, guarantee, [&] {
                             write_history_folder(part, format, draft);
                             return read_history(draft);
                           });
  if (is_faithful) fs::rename(draft, path, error);
  if (is_faithful && !error) return;
  const std::string cause =
      error ? error.message() : fmt::format("{} cannot carry it; name a file instead", format);
  fs::remove_all(draft, error);
  throw InputError(fmt::format("cannot write {}: {}", printable(path), cause));
}

}  // namespace

std::string write_counterexample(const std::string& path, const Report& report,
                                 const Anomaly& anomaly) {
  const Guarantee& guarantee = anomaly.finding->result.guarantee;
  const Counterexample& counterexample = *anomaly.counterexample;
  const History part = SubHistories(*report.history)
                           .of(counterexample.transactions, counterexample.operations)
                           .history;
  if (format_info(report.format).is_folder && path.ends_with('/')) {
    write_folder(path, part, guarantee, report.format);
    return report.format;
  }
  const bool keeps_format =
      report.format != kNative && !path.ends_with(".jsonl") &&
      survives(part, guarantee, [&] { return parse_history(text_in(report.format, part)); });
  std::string format = keeps_format ? report.format : std::string(kNative);
  write_file(path, text_in(format, part));
  return format;
}

}  // namespace isoproof
