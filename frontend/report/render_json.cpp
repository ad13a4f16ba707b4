#include <map>

#include "frontend/formats/native/native.h"
#include "frontend/report/advice.h"
#include "frontend/report/places.h"
#include "frontend/report/proof_json.h"
#include "frontend/report/ranking.h"
#include "frontend/report/render.h"
#include "frontend/report/vocabulary.h"
#include "model/fingerprint.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

// Where several executions are needed, each session gets a copy of its own, as long as that cannot
// make the output quadratic.
constexpr std::size_t kMostCopies = 32;

void write_names(JsonWriter& json, const History& history, std::span<const TxnId> transactions) {
  json.array(transactions, [&](TxnId t) { json.string(history.name(t)); });
}

void write_choice(JsonWriter& json, const History& history, const ReadChoice& choice) {
  const TxnId reader = history.transaction_of(choice.read);
  json.key("transaction").string(history.name(reader));
  write_place(json, history, choice.read);
  json.key("writer");
  choice.writer == kInitialState ? json.null() : json.string(history.name(choice.writer));
}

std::string execution_fields(const History& history, const Execution& execution) {
  JsonWriter json;
  write_names(json.key("order"), history, execution.order);
  if (!execution.choices.empty()) {
    json.key("choices").array(execution.choices, [&](const ReadChoice& choice) {
      json.object([&] { write_choice(json, history, choice); });
    });
  }
  return std::move(json).text();
}

class JsonReport {
 public:
  JsonReport(std::ostream& out, const Report& report, const RenderOptions& options)
      : json_(out), report_(report), options_(options) {}

  void write() {
    json_.object([&] {
      json_.key("history").string(report_.source);
      if (report_.error.empty()) {
        write_findings();
      } else {
        json_.key("error").string(report_.error);
      }
      if (!report_.warnings.empty()) json_.key("warnings").strings(report_.warnings);
      json_.key("version").count(kResultVersion);
    });
    json_.end_line();
  }

 private:
  const History& history() const { return *report_.history; }

  void write_findings() {
    if (report_.history) {
      json_.key("transactions").count(history().transaction_count());
      json_.key("sessions").count(history().session_count());
      json_.key("format").string(report_.format);
      write_fingerprint();
    } else {
      json_.key("transactions").null();
    }
    json_.key("results").array(report_.findings, [&](const Finding& finding) {
      json_.object([&] { write_finding(finding); });
    });
    if (const std::optional<Coverage>& coverage = report_.coverage) {
      json_.key("tested").object([&] {
        json_.key("committed").count(coverage->committed);
        json_.key("reads").count(coverage->reads);
        json_.key("reads_of_other_writes").count(coverage->reads_of_others);
      });
    }
    if (report_.survey) json_.key("survey").object([&] { write_survey(); });
    if (const auto notes = surprises(report_); !notes.empty()) json_.key("notes").strings(notes);
    if (options_.stats) json_.key("statistics").object([&] { write_totals(); });
  }

  void write_fingerprint() {
    try {
      const std::string digits =
          report_.fingerprint.empty() ? fingerprint(history()) : report_.fingerprint;
      json_.key("fingerprint").string(digits);
    } catch (const std::bad_alloc&) {
      // The history only just fits, and its verdicts matter more.
    }
  }

  void write_advice(const Result& result) {
    // It may take a pass over the history, after time has run out.
    const auto [known, is_new] = advice_by_reason_.try_emplace(result.reason);
    if (is_new) known->second = remedy(report_, result);
    if (!known->second.empty()) json_.key("advice").string(known->second);
  }

  void write_survey() {
    const auto write_level = [&](const Finding* finding) {
      json_.string(finding->result.guarantee.name());
    };
    json_.key("strongest").array(strongest_holding(report_), write_level);
    json_.key("weakest_violated").array(weakest_failing(report_), write_level);
  }

  void write_finding(const Finding& finding) {
    const Result& result = finding.result;
    json_.key("level").string(result.guarantee.name());
    json_.key("verdict").string(to_string(result.verdict));
    if (result.guarantee.single_execution) json_.key("single_execution").boolean(true);
    if (result.verdict == Verdict::unknown) {
      json_.key("reason").string(result.reason);
      write_advice(result);
    } else {
      json_.key("decided_by").string(name_of(result.decided_by));
    }
    if (options_.witness && result.witness) write_witness(result);
    if (!finding.explanations.empty()) write_counterexamples(finding);
    if (finding.weaker) {
      json_.key("weaker_violated").object([&] {
        json_.key("level").string(result.weaker->guarantee.name());
        json_.key("anomaly").string(finding.weaker->anomaly);
        write_names(json_.key("culprits"), history(), finding.weaker->culprits);
      });
    }
    if (options_.stats) json_.key("statistics").object([&] { write_statistics(finding); });
  }

  void write_witness(const Result& result) {
    const std::vector<Witness::Part>& parts = result.witness->parts;
    bool is_whole = true;
    json_.key("witness").array(parts, [&](const Witness::Part& part) {
      is_whole = is_whole && !report_.deadline.expired();
      if (is_whole)
        write_execution(part.execution,
                        parts.size() == 1 ? std::span<const SessionId>() : part.sessions);
    });
    if (!is_whole) json_.key("witness_cut_short").boolean(true);
  }

  // With no sessions, it serves all.
  void write_execution(const Execution& execution, std::span<const SessionId> sessions) {
    const std::string fields = execution_fields(history(), execution);
    const auto write_session = [&](SessionId session) { json_.string(history().name(session)); };
    const bool is_shared = sessions.size() > kMostCopies;
    for (std::size_t i = 0; i < (is_shared || sessions.empty() ? 1 : sessions.size()); ++i) {
      json_.object([&] {
        json_.key("session");
        sessions.empty() ? json_.null() : write_session(sessions[i]);
        if (is_shared) json_.key("other_sessions").array(sessions.subspan(1), write_session);
        json_.raw(fields);
      });
    }
  }

  void write_counterexamples(const Finding& finding) {
    const auto write_one = [&](const Explanation& explanation) {
      const auto position = static_cast<std::size_t>(&explanation - finding.explanations.data());
      json_.object(
          [&] { write_counterexample(finding.result.counterexamples[position], explanation); });
    };
    json_.key("counterexample");
    write_one(finding.explanations.front());
    if (options_.all_anomalies) json_.key("counterexamples").array(finding.explanations, write_one);
  }

  void write_counterexample(const Counterexample& counterexample, const Explanation& explanation) {
    json_.key("anomaly").string(explanation.anomaly);
    write_names(json_.key("transactions"), history(), counterexample.transactions);
    json_.key("minimal").boolean(counterexample.minimal);
    write_names(json_.key("culprits"), history(), explanation.culprits);
    if (history().has_servers()) {
      json_.key("servers").array(explanation.culprits,
                                 [&](TxnId t) { json_.string(history().server(t)); });
    }
    json_.key("confirmed_by").strings(counterexample.confirmed_by());
    json_.key("rivals").array(explanation.rivals, [&](const RivalGroup& group) {
      json_.object([&] { write_rivals(group); });
    });
    json_.key("adya");
    explanation.adya_code.empty() ? json_.null() : json_.string(explanation.adya_code);
    json_.key("summary").string(explanation.summary);
    json_.key("explanation").strings(indented_sentences(explanation));
    json_.key("members").array(counterexample.transactions, [&](TxnId t) {
      json_.object([&] { write_member(t, operations_of(history(), counterexample, t)); });
    });
    if (counterexample.certificate)
      write_proof(json_.key("proof"), history(), *counterexample.certificate);
  }

  void write_rivals(const RivalGroup& group) {
    const TxnId reader = history().transaction_of(group.read);
    json_.key("transaction").string(history().name(reader));
    write_place(json_, history(), group.read);
    json_.key("reason").string(to_string(group.reason));
    json_.key("count").count(group.members.size());
  }

  void write_member(TxnId t, std::span<const OpId> operations) {
    json_.key("id").string(history().name(t));
    json_.key("session");
    history().names_session(t) ? json_.string(history().name(history().session(t))) : json_.null();
    json_.key("line");
    history().line(t) > 0 ? json_.count(history().line(t)) : json_.null();
    json_.key("status").string(to_string(history().status(t)));
    json_.key("operations").array(operations, [&](OpId o) {
      json_.object([&] {
        write_place(json_, history(), o);
        write_operation(o);
      });
    });
  }

  void write_operation(OpId o) {
    const Operation& op = history().op(o);
    json_.key("kind").string(op.verb());
    if (op.is_scan()) return json_.key("query").raw(to_json(history().query(o)));
    write_key(history(), o, json_.key("key"));
    if (!op.is_absent()) write_value(history(), o, json_.key("value"));
  }

  void write_statistics(const Finding& finding) {
    const Statistics& statistics = finding.result.statistics;
    json_.key("encode_seconds").seconds(statistics.encode_seconds);
    json_.key("solve_seconds").seconds(statistics.solve_seconds);
    json_.key("replay_seconds").seconds(statistics.replay_seconds);
    json_.key("shrink_seconds").seconds(statistics.shrink_seconds);
    json_.key("confirm_seconds").seconds(statistics.confirm_seconds);
    json_.key("explain_seconds").seconds(finding.explain_seconds);
    json_.key("points").count(statistics.points);
    json_.key("constraints").count(statistics.constraints);
    json_.key("conflicts").count(statistics.conflicts);
    json_.key("lemmas").count(statistics.lemmas);
    json_.key("z3_calls").count(statistics.z3_calls);
    json_.key("z3_constraints").count(statistics.z3_constraints);
    json_.key("z3_seconds").seconds(statistics.z3_seconds);
    json_.key("faults").count(statistics.faults);
    json_.key("borrowed").boolean(statistics.borrowed);
  }

  void write_totals() {
    if (report_.history) {
      json_.key("operations").count(history().operation_count());
      json_.key("keys").count(history().keys_in_file());
    }
    json_.key("read_seconds").seconds(report_.read_seconds);
    json_.key("total_seconds").seconds(report_.total_seconds);
    json_.key("peak_memory_bytes").count(peak_memory_bytes());
  }

  JsonWriter json_;
  const Report& report_;
  const RenderOptions& options_;
  std::map<std::string, std::string> advice_by_reason_;
};

}  // namespace

void write_json(std::ostream& out, const Report& report, const RenderOptions& options) {
  JsonReport(out, report, options).write();
}

}  // namespace isoproof
