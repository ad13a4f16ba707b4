#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <iostream>

#include "frontend/commands/loading.h"
#include "frontend/commands/memory_cap.h"
#include "frontend/report/output_file.h"
#include "frontend/report/ranking.h"
#include "frontend/report/vocabulary.h"
#include "frontend/verify/saved_results.h"
#include "frontend/verify/verifier.h"
#include "model/absent_reads.h"
#include "model/fingerprint.h"
#include "support/errors.h"
#include "support/text.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

struct VerifyRequest {
  std::string history, result;
  std::string order, order_file;
  std::vector<Guarantee> guarantees;
  std::vector<std::string> sessions;
  bool single_execution = false;
  bool strict = false;
  std::optional<double> timeout;
  std::uint64_t max_memory = 0;
  std::uint64_t threads = 0;
  ReadOptions reading;
};

History load(const VerifyRequest& request) {
  LoadedHistory loaded = load_history(request.history, request.reading);
  for (const std::string& warning : loaded.warnings) {
    std::cerr << input_warning_line(request.history, warning);
  }
  return std::move(loaded.history);
}

// Prints rulings, and counts them.
class RulingPrinter {
 public:
  void announce(const std::string& subject, const Ruling& ruling) {
    constexpr std::array<std::string_view, 4> kWords{"stands", "refuted", "not checkable",
                                                     "undecided"};
    constexpr std::array kInks{Ink::good, Ink::bad, Ink::unsure, Ink::unsure};
    const auto kind = static_cast<std::size_t>(ruling.kind);
    ++counts_[kind];
    const std::string label = padded(terminal_.paint(kInks[kind], kWords[kind]), 15);
    std::cout << wrapped(fmt::format("{}: {}", subject, ruling.reason), terminal_.width, label, 15);
  }

  void note_missing_witness() { lacks_witness_ = true; }

  ExitCode conclude(bool strict) const {
    using enum Ruling::Kind;
    const std::size_t unchecked = count(not_checkable);
    const bool passes = count(refuted) + count(undecided) == 0 && (!strict || unchecked == 0);
    std::vector<std::string> parts{counted(count(stands), "claim stands", "claims stand")};
    if (count(refuted) > 0) parts.push_back(with_commas(count(refuted)) + " refuted");
    if (count(undecided) > 0) parts.push_back(with_commas(count(undecided)) + " undecided");
    if (unchecked > 0) parts.push_back(with_commas(unchecked) + " could not be checked");
    const std::string_view title = !passes              ? "Not verified"
                                   : count(stands) == 0 ? "Nothing was verified"
                                   : unchecked > 0      ? "Verified in part"
                                                        : "Verified";
    std::cout << fmt::format("\n{}: {}.\n", terminal_.paint(Ink::bold, title), joined(parts));
    if (passes && lacks_witness_) {
      std::cout << wrapped(
          "A \"holds\" without a witness cannot be checked: `check --witness` provides one, and "
          "--strict makes this a failure.",
          terminal_.width);
    }
    return passes ? ExitCode::success : ExitCode::violated;
  }

 private:
  std::size_t count(Ruling::Kind kind) const { return counts_[static_cast<std::size_t>(kind)]; }

  Terminal terminal_ = Terminal::of(STDOUT_FILENO);
  std::array<std::size_t, 4> counts_{};
  bool lacks_witness_ = false;
};

// Of a campaign's results, those that have the history's name or its content.
std::vector<SavedResult> results_about(const VerifyRequest& request, const History& history) {
  std::vector<SavedResult> results = read_results(request.result, request.reading.deadline);
  if (std::ranges::none_of(results, &SavedResult::is_json)) {
    throw InputError(fmt::format("{}: expected the output of `isoproof check --json`",
                                 printable(request.result)));
  }
  if (results.size() == 1) return results;
  const std::string content = fingerprint(history);
  std::erase_if(results, [&](const SavedResult& saved) {
    return saved.outcome && saved.outcome->fingerprint != content &&
           saved.outcome->history != request.history &&
           !is_same_file(saved.outcome->history, request.history);
  });
  return results;
}

std::optional<std::string> objection(const SavedResult& saved, const Verifier& verifier) {
  if (!saved.outcome) return fmt::format("line {}: {}", saved.line, saved.fault);
  if (!saved.outcome->error.empty()) {
    return fmt::format("it records an error: {}", printable(saved.outcome->error));
  }
  const std::optional<std::string> mismatch = verifier.mismatch(*saved.outcome);
  return mismatch ? fmt::format(
                        "it is for another history: {}. If it was checked with --initial, "
                        "--excerpt or the like, give the same here",
                        *mismatch)
                  : mismatch;
}

// A name that is no level's is left for the verifier to refuse.
std::vector<Guarantee> claimed_in(std::span<const SavedResult> results) {
  std::vector<Guarantee> guarantees;
  for (const SavedResult& saved : results) {
    for (const Claim& claim :
         saved.outcome ? std::span(saved.outcome->claims) : std::span<const Claim>()) {
      try {
        guarantees.push_back(parse_guarantee(claim.level));
      } catch (const InputError&) {
        continue;
      }
    }
  }
  return guarantees;
}

ExitCode verify_result(const VerifyRequest& request, const History& history) {
  RulingPrinter rulings;
  std::vector<SavedResult> results = results_about(request, history);
  const std::optional<History> fuller = with_reads_needed(history, claimed_in(results));
  Verifier verifier(fuller ? *fuller : history, request.reading.deadline);
  if (results.empty()) {
    rulings.announce("the results", {Ruling::Kind::refuted, "none is about this history"});
  }
  for (SavedResult& saved : results) {
    const std::optional<std::string> fault = objection(saved, verifier);
    if (fault) rulings.announce("the result", {Ruling::Kind::refuted, *fault});
    if (fault || !saved.outcome) continue;
    for (Claim& claim : saved.outcome->claims) {
      claim.single_execution = claim.single_execution || request.single_execution;
      if (claim.verdict == Verdict::holds && !claim.witness) rulings.note_missing_witness();
      const std::string_view verb = claim.verdict == Verdict::holds ? "" : "is ";
      rulings.announce(
          fmt::format("{} {}{}", printable(claim.level), verb, to_string(claim.verdict)),
          verifier.judge(claim));
    }
  }
  return rulings.conclude(request.strict);
}

std::vector<std::string> names_in_order(const VerifyRequest& request) {
  if (!request.order_file.empty())
    return lines_of(read_file(request.order_file, request.reading.deadline));
  std::string text = request.order;
  std::ranges::replace_if(
      text, [](char c) { return c == ',' || c == ' '; }, '\n');
  return lines_of(text);
}

std::string account_of(const ReplayFailure& failure, const Guarantee& guarantee) {
  const bool names_level = failure.message.find(guarantee.name()) != std::string::npos;
  return names_level ? failure.message : fmt::format("{}: {}", guarantee.name(), failure.message);
}

ExitCode verify_order(const VerifyRequest& request, const History& history) {
  const Terminal terminal = Terminal::of(STDOUT_FILENO);
  std::vector<Guarantee> guarantees = request.guarantees;
  if (guarantees.empty()) {
    for (const Level level : survey_levels(history)) guarantees.push_back({{level}});
  }
  const std::optional<History> fuller = with_reads_needed(history, guarantees);
  const Verifier verifier(fuller ? *fuller : history, request.reading.deadline);
  const Execution execution{verifier.names().transactions(names_in_order(request))};
  const std::vector<SessionId> sessions = verifier.names().sessions(request.sessions);
  bool any_fails = false;
  for (const Guarantee& guarantee : guarantees) {
    require_applicable(history, guarantee);
    const std::optional<ReplayFailure> failure = verifier.test(guarantee, execution, sessions);
    const std::string word =
        failure ? terminal.paint(Ink::bad, "fails") : terminal.paint(Ink::good, "passes");
    std::cout << wrapped(failure ? account_of(*failure, guarantee) : guarantee.name(),
                         terminal.width, padded(word, 8), 8);
    // An order that is no execution fails every level in the same way.
    if (failure && !failure->level) return ExitCode::violated;
    any_fails = any_fails || failure;
  }
  return any_fails && !request.guarantees.empty() ? ExitCode::violated : ExitCode::success;
}

void add_flags(Options& options, VerifyRequest& request) {
  options.operand("HISTORY", request.history);
  options.optional_operand("RESULT.json", request.result);
  options.flag("strict", request.strict, "also fail on a claim that cannot be checked");
  options.flag("single-execution", request.single_execution,
               "the result was made with this flag, and does not say so");
  options.timeout(request.timeout, "give up after this long");
  add_memory_flag(options, request.max_memory);
  options.threads(request.threads);
  options.heading("An order of your own, in place of a result");
  options.value("order", "IDS", request.order, "transactions in order, as in t2,t1,t3");
  options.value("order-file", "FILE", request.order_file, "the same, with one id a line");
  add_level_flag(options, request.guarantees,
                 "the level to test the order at; may be repeated (default: survey them all)");
  options.values("session", "NAME", request.sessions,
                 "test only this session's transactions, as in a session's own execution");
  options.heading("Input");
  add_reading_flags(options, request.reading);
}

ExitCode run_verify(const Arguments& arguments, const Deadline& interruption) {
  Options options(
      "verify HISTORY [RESULT.json] [OPTIONS]",
      "Checks what `check --json --witness` printed, without trusting any search. It "
      "replays each witness, and checks each counterexample's proof and its minimality. One "
      "without a proof is decided again, by exhaustive search or a checked one.",
      "It exits 0 if every witness and counterexample stands, 1 if not, and 2 on bad input.");
  VerifyRequest request;
  add_flags(options, request);
  if (!options.parse(arguments)) return ExitCode::success;
  const std::array sources{request.result, request.order, request.order_file};
  if (std::ranges::count(sources, "") != 2) {
    options.refuse("give one of RESULT.json, --order and --order-file");
  }
  if (!request.result.empty() && (options.given("level") || options.given("session"))) {
    options.refuse("--level and --session go with --order; a result names its own");
  }
  if (request.history == "-" && std::ranges::count(sources, "-") > 0) {
    options.refuse("standard input can be read only once");
  }

  const ThreadPool pool(request.threads);
  cap_memory(request.max_memory);
  request.reading.deadline = interruption.within(request.timeout);
  try {
    const History history = load(request);
    return request.result.empty() ? verify_order(request, history)
                                  : verify_result(request, history);
  } catch (const Stopped& stopped) {
    RulingPrinter rulings;
    rulings.announce("what is left", {Ruling::Kind::undecided, stopped.what()});
    return rulings.conclude(request.strict);
  }
}

const Registration kVerifyCommand({"verify", "check a saved result, or an order of your own",
                                   run_verify});

}  // namespace
}  // namespace isoproof
