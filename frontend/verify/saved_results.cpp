#include "frontend/verify/saved_results.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "frontend/report/render.h"
#include "frontend/report/vocabulary.h"
#include "frontend/verify/json_node.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

NamedChoice choice_in(const JsonNode& node) {
  NamedChoice choice{operation_at(node["transaction"], node)};
  if (const auto writer = node.find("writer")) choice.writer = writer->text();
  return choice;
}

// Sessions that follow each other with the same order become one execution.
std::vector<NamedExecution> witness_in(const JsonNode& node) {
  std::vector<NamedExecution> executions;
  for (const JsonNode& entry : node.items()) {
    NamedExecution execution{{}, entry["order"].texts()};
    if (const auto session = entry.find("session")) execution.sessions = {session->text()};
    for (std::string& other : entry.optional("other_sessions", &JsonNode::texts))
      execution.sessions.push_back(std::move(other));
    if (!executions.empty() && !executions.back().sessions.empty() && !execution.sessions.empty() &&
        executions.back().order == execution.order) {
      std::ranges::move(execution.sessions, std::back_inserter(executions.back().sessions));
      continue;
    }
    if (const auto choices = entry.find("choices")) execution.choices = choices->items(choice_in);
    executions.push_back(std::move(execution));
  }
  return executions;
}

NamedCounterexample counterexample_in(const JsonNode& node) {
  NamedCounterexample counterexample{node.optional("anomaly", &JsonNode::text),
                                     node["transactions"].texts(),
                                     node.optional("minimal", &JsonNode::truth)};
  counterexample.explanation = node.optional("explanation", &JsonNode::texts);
  counterexample.culprits = node.optional("culprits", &JsonNode::texts);
  counterexample.proof = node.optional("proof", &JsonNode::json);
  counterexample.confirmed_by = node.optional("confirmed_by", &JsonNode::texts);
  if (const auto members = node.find("members")) {
    std::vector<NamedOperation> operations;
    for (const JsonNode& member : members->items()) {
      for (const JsonNode& operation : member["operations"].items()) {
        operations.push_back(operation_at(member["id"], operation));
      }
    }
    counterexample.operations = std::move(operations);
  }
  return counterexample;
}

Verdict verdict_in(const JsonNode& node) {
  for (const Verdict verdict : {Verdict::holds, Verdict::violated, Verdict::unknown}) {
    if (node.text() == to_string(verdict)) return verdict;
  }
  throw InputError(fmt::format("\"{}\" is not a verdict", printable(node.text())));
}

Claim claim_in(const JsonNode& node) {
  Claim claim{node["level"].text(), verdict_in(node["verdict"]),
              node.optional("single_execution", &JsonNode::truth),
              node.optional("reason", &JsonNode::text)};
  if (const auto witness = node.find("witness");
      witness && !node.optional("witness_cut_short", &JsonNode::truth)) {
    claim.witness = witness_in(*witness);
  }
  if (const auto all = node.find("counterexamples")) {
    claim.counterexamples = all->items(counterexample_in);
  }
  if (const auto first = node.find("counterexample")) {
    const NamedCounterexample counterexample = counterexample_in(*first);
    std::erase(claim.counterexamples, counterexample);
    claim.counterexamples.insert(claim.counterexamples.begin(), counterexample);
  }
  return claim;
}

Outcome outcome_in(const JsonNode& node) {
  if (node.optional("version", &JsonNode::count) > kResultVersion) {
    throw InputError("a newer isoproof wrote this result");
  }
  Outcome outcome{node.optional("history", &JsonNode::text),
                  node.optional("error", &JsonNode::text)};
  if (!outcome.error.empty()) return outcome;
  outcome.claims = node["results"].items(claim_in);
  if (outcome.claims.empty()) throw InputError("\"results\" is empty");
  outcome.fingerprint = node.optional("fingerprint", &JsonNode::text);
  if (const auto count = node.find("transactions")) outcome.transactions = count->count();
  if (const auto survey = node.find("survey")) {
    outcome.survey = true;
    outcome.weakest_violated = survey->optional("weakest_violated", &JsonNode::texts);
  }
  if (const auto statistics = node.find("statistics")) {
    outcome.seconds = statistics->optional("total_seconds", &JsonNode::real);
  }
  return outcome;
}

// The next result starts with a brace at the start of a line, or right where its predecessor's
// writer was killed. So a result that was cut spoils no other.
std::string_view first_result(std::string_view text) {
  const std::string_view lines = text.substr(0, std::min(text.find("\n{"), text.size() - 1) + 1);
  return lines.substr(0, lines.find(R"({"history":)", 1));
}

SavedResult parse_result(std::string_view text, std::size_t line) {
  std::optional<JsonDocument> document;
  try {
    return {line, outcome_in(document.emplace(text).root("the result"))};
  } catch (const InputError& fault) {
    if (!document) return {line, std::nullopt, "not JSON, or cut short", false};
    return {line, std::nullopt, fault.what()};
  }
}

}  // namespace

std::string read_file(const std::string& path, const Deadline& deadline) {
  const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(
      path == "-" ? stdin : std::fopen(path.c_str(), "rb"));
  std::string text;
  std::array<char, 1 << 16> block{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    deadline.check();
    text.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw InputError(fmt::format("cannot read {}: {}", printable(path), std::strerror(errno)));
  }
  constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";
  if (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  return text;
}

std::vector<std::string> lines_of(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (end > 0) lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

std::vector<SavedResult> read_results(const std::string& path, const Deadline& deadline) {
  const std::string contents = read_file(path, deadline);
  std::vector<SavedResult> results;
  std::size_t line = 1;
  for (std::string_view rest = contents; !rest.empty();) {
    const std::string_view text = first_result(rest);
    if (text.find_first_not_of(" \t\r\n") != std::string_view::npos) {
      results.push_back(parse_result(text, line));
    }
    line += std::ranges::count(text, '\n');
    rest.remove_prefix(text.size());
  }
  return results;
}

}  // namespace isoproof
