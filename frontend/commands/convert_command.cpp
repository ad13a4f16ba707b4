#include <fmt/core.h>

#include <iostream>

#include "frontend/commands/command.h"
#include "frontend/commands/loading.h"
#include "frontend/commands/options.h"
#include "frontend/formats/formats.h"
#include "frontend/report/output_file.h"
#include "support/errors.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

struct ConvertRequest {
  std::string path;
  std::string format = "jsonl";
  std::string output = "-";
  std::optional<double> timeout;
  std::uint64_t threads = 0;
  ReadOptions reading;
};

std::string list_formats() {
  std::string text = "Formats:\n";
  for (const FormatInfo& format : format_table()) {
    text += fmt::format("  {:<12} {}\n", format.name, format.summary);
  }
  return text;
}

// Nothing if --help was asked for.
std::optional<ConvertRequest> parse_request(const Arguments& arguments) {
  ConvertRequest request;
  Options options("convert PATH --to FORMAT [-o OUTPUT]",
                  "Writes a history in another format, and says on standard error what that format "
                  "cannot carry.",
                  list_formats());
  options.operand("PATH", request.path);
  options.value("to,t", "FORMAT", request.format, "the format to write (default: jsonl)");
  options.value("output,o", "OUTPUT", request.output,
                "a file in place of standard output; for cobra, a new folder");
  options.timeout(request.timeout, "give up reading after this long");
  options.threads(request.threads);
  add_reading_flags(options, request.reading);
  add_strict_flag(options, request.reading);
  if (!options.parse(arguments)) return std::nullopt;

  const FormatInfo& format = format_info(request.format);
  if (format.is_folder && request.output == "-") {
    options.refuse(fmt::format("a {} history is a folder; name it with --output", format.name));
  }
  if (is_same_file(request.path, request.output))
    options.refuse("the output would replace the input");
  return request;
}

History load(const ConvertRequest& request) {
  LoadedHistory loaded = load_history(request.path, request.reading);
  for (const std::string& warning : loaded.warnings) {
    std::cerr << input_warning_line(request.path, warning);
  }
  return std::move(loaded.history);
}

std::vector<std::string> save(const History& history, const ConvertRequest& request) {
  if (format_info(request.format).is_folder) {
    return write_history_folder(history, request.format, request.output);
  }
  OutputFile file(request.output);
  std::vector<std::string> notes = write_history(history, request.format, file.stream());
  file.commit();
  return notes;
}

ExitCode convert(const Arguments& arguments, const Deadline& interruption) {
  std::optional<ConvertRequest> request = parse_request(arguments);
  if (!request) return ExitCode::success;
  request->reading.deadline = interruption.within(request->timeout);
  const ThreadPool pool(request->threads);
  for (const std::string& note : save(load(*request), *request)) {
    std::cerr << "isoproof: note: " << note << '\n';
  }
  return ExitCode::success;
}

const Registration kConvertCommand({"convert", "write a history in another format", convert});

}  // namespace
}  // namespace isoproof
