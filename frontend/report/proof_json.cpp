#include "frontend/report/proof_json.h"

#include "frontend/report/places.h"

namespace isoproof {
namespace {

class ProofWriter {
 public:
  ProofWriter(JsonWriter& json, const History& history) : json_(json), history_(history) {}

  void write(const Certificate& certificate) {
    field("session_of", certificate.session_of);
    json_.key("rivals").array(certificate.rivals, [&](const Certificate::Rivals& rivals) {
      json_.object([&] {
        json_.key("rule").string(kRivalRuleNames[rivals.overwriter == kNone<TxnId> ? 0 : 1]);
        field("read", rivals.read);
        field("by", rivals.overwriter);
      });
    });
    json_.key("steps").array(certificate.steps, [&](const Certificate::Step& step) {
      json_.object([&] { write(step); });
    });
  }

 private:
  void write(const Certificate::Step& step) {
    json_.key("rule").string(kRuleNames[static_cast<std::size_t>(step.rule)]);
    field("operation", step.operation);
    field("writer", step.writer);
    field("other", step.other);
    if (step.earlier) field("earlier", *step.earlier);
    if (step.at) field("at", *step.at);
    if (!step.operations.empty())
      json_.key("operations").array(step.operations, [&](OpId o) { value(o); });
    if (!step.path.empty()) {
      json_.key("path").array(step.path, [&](const Certificate::Link& link) {
        json_.object([&] {
          json_.key("link").string(kLinkNames[static_cast<std::size_t>(link.kind)]);
          field("to", link.to);
          field("operation", link.operation);
        });
      });
    }
    json_.key("from").array(step.from, [&](std::size_t place) { json_.count(place); });
    json_.key("shows");
    if (!step.shows) return json_.string("contradiction");
    json_.array(std::array{step.shows->earlier, step.shows->later},
                [&](const Moment& m) { value(m); });
  }

  template <typename Id>
  void field(std::string_view name, Id id) {
    if (id == kNone<Id>) return;
    json_.key(name);
    value(id);
  }
  void field(std::string_view name, const Moment& moment) {
    json_.key(name);
    value(moment);
  }

  void value(TxnId t) { t == kInitialState ? json_.null() : json_.string(history_.name(t)); }
  void value(OpId o) {
    json_.array([&] { name_and_index(o); });
  }
  void value(const Moment& moment) {
    json_.array([&] {
      json_.string(kMomentNames[static_cast<std::size_t>(moment.kind)]);
      if (moment.operation != kNone<OpId>) name_and_index(moment.operation);
      if (moment.transaction != kNone<TxnId>) value(moment.transaction);
    });
  }
  void name_and_index(OpId o) {
    const TxnId t = history_.transaction_of(o);
    value(t);
    if (!history_.op(o).in_scan()) return json_.count(history_.place_in_file(o));
    json_.object([&] { write_place(json_, history_, o); });
  }

  JsonWriter& json_;
  const History& history_;
};

}  // namespace

void write_proof(JsonWriter& json, const History& history, const Certificate& certificate) {
  json.object([&] { ProofWriter(json, history).write(certificate); });
}

}  // namespace isoproof
