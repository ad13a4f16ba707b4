#include "tests/explain/audit.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "evidence/check.h"
#include "evidence/words/wording.h"
#include "research/classical/classical.h"
#include "support/text.h"

namespace isoproof::tests {
namespace {

using namespace proving;

void require(bool condition, const std::string& complaint) {
  if (!condition) throw std::runtime_error(complaint);
}

template <typename Check>
std::string complaint_of(const Check& check) {
  try {
    check();
    return "";
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

struct ProofAudit {
  const Clauses& clauses;
  const Proof& proof;
  std::vector<StepId> supposed = {};

  void chain(const Chain& steps, Precedence claim) {
    require(!steps.empty(), "an empty chain");
    PointId at = claim.earlier;
    for (const StepId id : steps) {
      require(proof.steps[id].fact.earlier == at, "a broken chain");
      at = proof.steps[id].fact.later;
      step(id);
    }
    require(at == claim.later, "a chain leads elsewhere");
  }

  // The opposites of the premises that it leaves unsupported.
  std::vector<Precedence> alternatives(const Inference& inference) {
    const std::vector<Precedence>& premises = clauses.all[inference.clause].premises;
    require(inference.support.size() == premises.size(), "a premise is passed over");
    std::vector<Precedence> open;
    for (std::size_t i = 0; i < premises.size(); ++i) {
      if (inference.support[i].empty()) {
        open.push_back(opposite(premises[i]));
      } else {
        chain(inference.support[i], premises[i]);
      }
    }
    return open;
  }

  void step(StepId id) {
    const Step& step = proof.steps[id];
    if (!step.by.has_clause()) {
      const bool given = step.fact.later == kEnd && !clauses.points[step.fact.earlier].optional;
      return require(given || std::ranges::count(supposed, id) > 0, "a step has no reason");
    }
    for (const Chain& support : step.by.support) {
      require(std::ranges::all_of(support, [&](StepId s) { return s < id; }), "a circular step");
    }
    require(alternatives(step.by) == std::vector{step.fact}, "a step does not follow");
  }

  void argument(const Argument& whole) {
    if (!whole.cycle.empty()) {
      const PointId start = proof.steps[whole.cycle.front()].fact.earlier;
      return chain(whole.cycle, {start, start});
    }
    std::vector<Precedence> cases;
    for (const Argument& inner : whole.cases) {
      cases.push_back(proof.steps[inner.supposition].fact);
      supposed.push_back(inner.supposition);
      argument(inner);
      supposed.pop_back();
    }
    require(whole.by.has_clause() ? alternatives(whole.by) == cases
                                  : cases.size() == 2 && cases[0] == opposite(cases[1]),
            "the cases are not exhaustive");
  }
};

struct TextAudit {
  const History& history;
  const Counterexample& counterexample;

  bool is_member(TxnId t) const { return std::ranges::count(counterexample.transactions, t) > 0; }

  TxnId named(const std::string& word) const {
    for (const TxnId t : counterexample.transactions) {
      if (show(history, t) == word || "T" + show(history, t) == word) return t;
    }
    return kNone<TxnId>;
  }

  bool touches(TxnId t, KeyId key, bool writes) const {
    if (t == kInitialState) return writes;
    return std::ranges::any_of(history.ops(t), [&](const Operation& op) {
      return op.key() == key && op.is_write() == writes;
    });
  }

  // Whether some read of the reader returned something that the writer wrote.
  bool saw(TxnId reader, TxnId writer, KeyId key) const {
    for (const Operation& read : history.ops(reader)) {
      if (!read.is_read() || read.key() != key) continue;
      const std::vector<ValueId> seen =
          read.reads_register() ? std::vector{read.value()} : history.elements(read.list());
      const auto is_seen = [&](ValueId held) {
        return std::ranges::any_of(seen,
                                   [&](ValueId value) { return history.accepts(value, held); });
      };
      if (writer == kInitialState && is_seen(history.initial(key))) return true;
      if (writer == kInitialState) continue;
      for (const Operation& write : history.ops(writer)) {
        if (write.is_write() && write.key() == key && is_seen(write.value())) return true;
      }
    }
    return false;
  }

  bool ends_before(TxnId a, TxnId b) const {
    const auto end = history.end(a);
    const auto start = history.start(b);
    return end && start && *end < *start;
  }

  bool is_true(const Dependency& d) const {
    if ((d.from != kInitialState && !is_member(d.from)) ||
        (d.to != kInitialState && !is_member(d.to))) {
      return false;
    }
    switch (d.kind) {
      case Dependency::Kind::write_read:
        return saw(d.to, d.from, d.key);
      case Dependency::Kind::write_write:
        return touches(d.from, d.key, true) && touches(d.to, d.key, true);
      case Dependency::Kind::read_write:
        return touches(d.from, d.key, false) && touches(d.to, d.key, true);
      case Dependency::Kind::session:
        return d.from < d.to && history.session(d.from) == history.session(d.to);
      default:
        return ends_before(d.from, d.to);
    }
  }

  // The ways in which the transaction's operations may be quoted, after its name.
  std::vector<std::string> quotations(TxnId t) const {
    std::vector<std::string> all;
    for (const Operation& op : history.ops(t)) {
      const bool is_word = history.datum(op.key()).kind == Datum::Kind::text;
      const std::string key = (is_word ? "" : "key ") + show(history, op.key());
      if (op.appends()) {
        all.push_back(fmt::format("appended {} to {}", show(history, op.value()), key));
      } else if (op.is_scan() || op.is_indirect()) {
        continue;
      } else if (!op.reads_list()) {
        all.push_back(fmt::format("{} {} = {}", op.is_read() ? "read" : "wrote", key,
                                  show(history, op.value())));
      } else {
        const std::string list = show(history, op.list());
        const bool is_whole = history.node(op.list()).length <= 8;
        all.push_back(fmt::format("read {} = {}", key, is_whole ? list : "["));
      }
    }
    return all;
  }

  // `rest` follows the name of `t`.
  void claim(TxnId t, const std::string& rest) const {
    std::istringstream words(rest);
    std::string verb, second, third, fourth, fifth;
    words >> verb >> second >> third >> fourth >> fifth;
    const bool quotes = (verb == "appended" && third == "to") ||
                        ((verb == "read" || verb == "wrote") && (third == "=" || second == "key"));
    if (quotes) {
      const auto fits = [&](const std::string& q) { return rest.starts_with(q); };
      require(std::ranges::any_of(quotations(t), fits), "a false quotation: " + rest);
    } else if (verb == "ran" && second == "before") {
      require(is_true({t, named(third), Dependency::Kind::session}), "a false session order");
    } else if (verb == "ended" && fourth == "before") {
      require(is_true({t, named(fifth), Dependency::Kind::real_time}), "a false real-time order");
    }
  }

  void sentence(const Sentence& s, const Explanation& explanation) const {
    require(s.text == printable(s.text) && s.text.ends_with('.'), "ill-formed text");
    for (const TxnId t : s.transactions) require(is_member(t), "a stranger is highlighted");
    for (const OpId o : s.operations) {
      require(index(o) < history.operation_count() && is_member(history.transaction_of(o)),
              "a stranger's operation is highlighted");
    }
    for (const std::size_t d : s.dependencies) {
      require(d < explanation.dependencies.size(), "no such dependency");
    }
    for (std::size_t at = 0, end = 0; (end = s.text.find(' ', at)) != std::string::npos;) {
      const TxnId t = named(s.text.substr(at, end - at));
      at = end + 1;
      if (t == kNone<TxnId>) continue;
      claim(t, s.text.substr(at));
    }
  }

  void all(const Explanation& explanation) const {
    require(!explanation.anomaly.empty() && !explanation.summary.empty(), "no name");
    require(!explanation.sentences.empty(), "no sentences");
    for (const Dependency& d : explanation.dependencies) require(is_true(d), "a false arrow");
    const Sentence* previous = nullptr;
    for (const Sentence& s : explanation.sentences) {
      sentence(s, explanation);
      const unsigned depth = previous == nullptr ? 0 : previous->depth;
      const bool opens = previous != nullptr && previous->text.starts_with("Suppose");
      require(opens ? s.depth == depth + 1 : s.depth <= depth, "a case opens out of place");
      require(s.depth >= depth || previous->text.ends_with("impossible."), "a case is left open");
      previous = &s;
    }
    require(
        previous != nullptr && previous->depth == 0 && previous->text.ends_with("a contradiction."),
        "it does not end in a contradiction");
  }
};

}  // namespace

std::string audit_proof(const Clauses& clauses, const Proof& proof) {
  return complaint_of([&] { ProofAudit{clauses, proof}.argument(proof.root); });
}

std::string audit_explanation(const History& history, const Counterexample& counterexample,
                              const Explanation& explanation) {
  return complaint_of([&] { TextAudit{history, counterexample}.all(explanation); });
}

Explanation explanation_of(const History& history, const Guarantee& guarantee) {
  return explain(
      history, guarantee,
      check(history, guarantee, {.definition = find_classical_execution}).counterexamples.at(0));
}

std::string text_of(const Explanation& explanation) {
  std::string text = explanation.anomaly + " " + explanation.adya_code + "\n";
  for (const Sentence& s : explanation.sentences) {
    text += std::string(2 + 2 * s.depth, ' ') + s.text + "\n";
  }
  return text;
}

}  // namespace isoproof::tests
