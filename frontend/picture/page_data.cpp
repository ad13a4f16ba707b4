#include "frontend/picture/page_data.h"

#include <algorithm>
#include <sstream>

#include "frontend/picture/counterexample_data.h"
#include "frontend/picture/witness_data.h"
#include "frontend/report/advice.h"
#include "frontend/report/ranking.h"
#include "frontend/report/vocabulary.h"

namespace isoproof::picture {
namespace {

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
      : json_(json),
        report_(report),
        exhibits_(exhibits),
        deadline_(options.deadline),
        executions_(report, options) {}

  void write() {
    json_.key("survey").boolean(report_.survey);
    json_.key("opensWith").count(first_to_show());
    json_.key("levels").array(report_.findings, [&](const Finding& finding) {
      json_.object([&] { write_level(finding); });
    });
    write_counterexamples(json_.key("counterexamples"), report_, exhibits_, deadline_);
    executions_.write(json_.key("executions"));
  }

 private:
  std::size_t first_to_show() const {
    const std::vector<const Finding*> findings =
        exhibits_.empty() ? strongest_holding(report_) : exhibits_.front().findings;
    return findings.empty() ? 0 : findings.front() - report_.findings.data();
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

  JsonWriter& json_;
  const Report& report_;
  std::span<const Exhibit> exhibits_;
  const Deadline& deadline_;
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
