#include "frontend/picture/page_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "frontend/explain/wording.h"
#include "frontend/picture/markup.h"
#include "frontend/picture/witness_data.h"
#include "frontend/report/advice.h"
#include "frontend/report/ranking.h"
#include "frontend/report/vocabulary.h"

namespace isoproof::picture {
namespace {

// Of one transaction: so many that matter, and so many others.
constexpr std::size_t kMostOperations = 24;
constexpr std::size_t kExactColumns = 200;

// With every digit, so that it can be looked up in the history.
std::string exact_text(const History& history, OpId o) {
  constexpr std::array<std::string_view, 4> kVerbs{"r", "r", "w", "append"};
  const Operation& op = history.op(o);
  const std::string value = op.kind() == OpKind::read_list
                                ? show(history, op.list())
                                : clipped(to_json(history.datum(op.value())), kExactColumns);
  return fmt::format("{}({}, {})", kVerbs.at(static_cast<std::size_t>(op.kind())),
                     clipped(to_json(history.datum(op.key())), kExactColumns), value);
}

std::string meaning_of(const Guarantee& guarantee) {
  std::vector<std::string> parts;
  parts.reserve(guarantee.parts.size());
  for (const Level part : guarantee.parts) parts.emplace_back(info(part).summary);
  return joined(parts, "; and ");
}

class PageData {
 public:
  PageData(JsonWriter& json, const Report& report, std::span<const Exhibit> exhibits,
           const PageOptions& options)
      : json_(json), report_(report), exhibits_(exhibits), executions_(report, options) {}

  void write() {
    json_.key("survey").boolean(report_.survey);
    json_.key("opensWith").count(first_to_show());
    json_.key("levels").array(report_.findings, [&](const Finding& finding) {
      json_.object([&] { write_level(finding); });
    });
    json_.key("counterexamples").array(exhibits_, [&](const Exhibit& exhibit) {
      json_.object([&] { write_counterexample(exhibit); });
    });
    executions_.write(json_.key("executions"));
  }

 private:
  std::size_t first_to_show() const {
    for (const auto& findings : {weakest_failing(report_), strongest_holding(report_)}) {
      if (!findings.empty()) return findings.front() - report_.findings.data();
    }
    return 0;
  }

  void write_level(const Finding& finding) {
    const Result& result = finding.result;
    json_.key("name").string(result.guarantee.name());
    json_.key("meaning").string(meaning_of(result.guarantee));
    json_.key("verdict").string(to_string(result.verdict));
    json_.key("reason").string(result.reason);
    json_.key("remedy").string(remedy(report_, result));
    json_.key("implies").array(report_.findings, [&](const Finding& other) {
      if (report_.survey && &other != &finding &&
          implies(result.guarantee.parts[0], other.result.guarantee.parts[0])) {
        json_.count(&other - report_.findings.data());
      }
    });
    json_.key("counterexampleCount").count(result.counterexamples.size());
    json_.key("counterexamples").array(exhibits_, [&](const Exhibit& exhibit) {
      if (std::ranges::count(exhibit.findings, &finding) > 0) {
        json_.count(&exhibit - exhibits_.data());
      }
    });
    json_.key("executionCount").count(result.witness ? result.witness->parts.size() : 0);
    json_.key("executions")
        .array(executions_.places_of(result.witness.get()),
               [&](std::size_t place) { json_.count(place); });
  }

  void write_counterexample(const Exhibit& exhibit) {
    const std::span<const TxnId> members = exhibit.counterexample->transactions;
    const std::vector<OpId> telling = exhibit.telling_operations();
    json_.key("title").string(exhibit.title());
    json_.key("transactionCount").count(members.size());
    json_.key("transactions")
        .array(members.first(std::min(members.size(), kMostTransactions)), [&](TxnId t) {
          json_.object([&] {
            write_transaction(t);
            write_operations(t, telling);
          });
        });
  }

  void write_transaction(TxnId t) {
    const History& history = *report_.history;
    const auto time = [](std::optional<Time> at) { return at ? std::to_string(*at) : ""; };
    json_.key("mark").string(mark(t));
    json_.key("name").string(show(history, t));
    json_.key("place").string(clipped(place_of(report_, t), kExactColumns));
    json_.key("status").string(to_string(history.status(t)));
    json_.key("session").count(index(history.session(t)));
    json_.key("sessionName")
        .string(history.names_session(t) ? show(history, history.session(t)) : "");
    json_.key("start").string(time(history.start(t)));
    json_.key("end").string(time(history.end(t)));
  }

  void write_operations(TxnId t, const std::vector<OpId>& telling) {
    const History& history = *report_.history;
    std::size_t telling_seen = 0;
    std::size_t others_seen = 0;
    json_.key("operationCount").count(history.op_ids(t).size());
    json_.key("operations").array(history.op_ids(t), [&](OpId o) {
      const bool matters = std::ranges::binary_search(telling, o);
      if (++(matters ? telling_seen : others_seen) > kMostOperations) return;
      json_.object([&] {
        json_.key("exact").string(exact_text(history, o));
        if (!matters) return;
        json_.key("text").string(show(history, o));
        json_.key("mark").string(mark(o));
      });
    });
  }

  JsonWriter& json_;
  const Report& report_;
  std::span<const Exhibit> exhibits_;
  ShownExecutions executions_;
};

}  // namespace

std::string page_data(const Report& report, std::span<const Exhibit> exhibits,
                      const PageOptions& options) {
  std::ostringstream out;
  JsonWriter json(out);
  json.object([&] { PageData(json, report, exhibits, options).write(); });
  json.end_line();
  return out.str();
}

}  // namespace isoproof::picture
