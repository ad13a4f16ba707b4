// Pairs invocations with completions, and makes a transaction of each pair.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <set>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "frontend/formats/inserts.h"
#include "frontend/formats/jepsen/calls.h"
#include "frontend/formats/jepsen/elle_report.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/open_increments.h"
#include "frontend/formats/jepsen/outcomes.h"
#include "frontend/formats/jepsen/parser.h"
#include "frontend/formats/jepsen/unwrap.h"

namespace isoproof::jepsen {
namespace {

// What a reading learns that bears on earlier lines. Few histories need a second reading.
struct KnownFacts {
  Interpreter interpreter;
  Speller processes;
  // The positions of :info completions whose process went on. Such a transaction may take effect
  // after the process's later ones, so it gets a session of its own.
  std::unordered_set<Time> abandoned;
};

struct Process {
  bool is_waiting = false;
  Call call;
  // Where the text starts that the call borrows.
  std::size_t call_offset = 0;
  std::optional<Place> last_completion;
  // Whether that was an :info which may yet write.
  bool left_a_write_open = false;
};

// Each is given once, for the first line that calls for it.
enum class Warning : std::uint8_t {
  no_invocation,
  goes_on,
  uncertain_pair,
  other_writes,
  bare_read,
  not_a_client,
  denied,
  fewer_steps,
  open_increment,
  count,
};

// The field that the operation lacks and that `name` looks like a slip for, or nothing.
std::string_view misspelt_field(const Record& record, std::string_view name) {
  constexpr std::array<std::string_view, 4> kKnown{"type", "value", "process", "index"};
  const std::string_view meant = likely_meant(name, kKnown);
  if (meant.empty()) return {};
  const auto field =
      static_cast<Field>(std::ranges::find(kFieldNames, meant) - kFieldNames.begin());
  return record.has(field) ? "" : meant;
}

[[noreturn]] void refuse_without_type(const Record& record) {
  for (const auto& [name, value] : record.others) {
    if (name == "valid?")
      throw BadOperation("this is a checker's result, and no history; give the run's history.edn");
    if (misspelt_field(record, name) != "type") continue;
    throw BadOperation(fmt::format("the operation has no :type. Is {} a slip?", excerpt(name)));
  }
  throw BadOperation("the operation has no :type");
}

class Reading {
 public:
  Reading(Source& source, Parser& parser, KnownFacts& knowledge)
      : source_(source), parser_(parser), knowledge_(knowledge) {}

  // Throws ReadAgain.
  History run() && {
    const std::size_t abandoned = knowledge_.abandoned.size();
    Pacer pacer(source_.options().deadline);
    for (const Record* record = nullptr; (record = parser_.next()); ++place_.position) {
      pacer.tick();
      if (record->is_nemesis()) continue;
      place_.line = source_.line_at(record->offset);
      try {
        knowledge_.interpreter.is_independent() ? take(without_independent_key(*record))
                                                : take(*record);
        if (place_.position >= next_release_) release_unborrowed(record->offset);
        builder_.anticipate(source_.share_before(record->offset));
      } catch (const BadOperation& error) {
        refuse_line(place_.line, error.what());
      }
    }
    if (knowledge_.abandoned.size() != abandoned) throw ReadAgain{};
    if (const auto cut = parser_.cut()) {
      source_.cut_short(fmt::format("line {}", source_.line_at(*cut)));
    }
    knowledge_.interpreter.refuse_queries();
    add_uncompleted();
    for (const auto& [place, start, steps] :
         std::move(increments_)
             .settle(knowledge_.interpreter.initial(), source_.options().excerpt)) {
      add({.status = Status::unknown, .start = start}, place, steps);
    }
    if (builder_.transaction_count() == 0 && place_.position > 0) {
      throw InputError("the history has no transactions: all its operations are the nemesis's");
    }
    for (std::string& warning : warnings_) source_.warn(std::move(warning));
    History history = std::move(builder_).finish(knowledge_.interpreter.initial());
    warn_of_inserts(history, inserts_, source_);
    return history;
  }

 private:
  bool is_of_report() const { return source_.circumstances().is_excerpt; }

  void release_unborrowed(std::size_t offset) {
    constexpr std::size_t kOperationsPerRelease = 4096;
    next_release_ = place_.position + static_cast<Time>(kOperationsPerRelease + processes_.size());
    if (!anonymous_.empty() || knowledge_.interpreter.workload() == Workload::increments ||
        is_of_report())
      return;
    for (const auto& [name, process] : processes_) {
      if (process.is_waiting) offset = std::min(offset, process.call_offset);
    }
    source_.release_before(offset);
  }

  void take(const Record& record) {
    if (!record.has(Field::type)) refuse_without_type(record);
    look_for_slips(record);
    const std::int64_t index = as_integer(record[Field::index]).value_or(-1);
    place_.index = index >= 0 ? index : place_.position;
    const std::optional<Status> outcome = believed_outcome(record);
    const Element& id = record[Field::process];
    if (id.is_nil()) return take_anonymous(record, outcome);
    if (outcome == Status::unknown && id.is_name() && !function_of(record) &&
        !processes_.contains(knowledge_.processes.name(id))) {
      return warn(Warning::not_a_client, place_,
                  "this :info is of no client and no known function, so it is skipped like the "
                  "nemesis's");
    }
    auto& [name, process] = *processes_.try_emplace(knowledge_.processes.name(id)).first;
    if (std::exchange(process.left_a_write_open, false)) abandon(*process.last_completion);
    outcome ? complete(record, *outcome, name, process) : invoke(record, name, process);
  }

  std::optional<Status> believed_outcome(const Record& record) {
    std::optional<Status> outcome = outcome_of(record[Field::type]);
    if (const std::string_view field = outcome == Status::committed ? denial_in(record) : "";
        !field.empty()) {
      warn(Warning::denied, place_,
           fmt::format("this :ok counts as a :fail, because of its field {}", excerpt(field)));
      outcome = Status::aborted;
    }
    doubtful_error_ = outcome == Status::aborted ? indefinite_error_in(record) : "";
    return !doubtful_error_.empty() && source_.options().timeouts_unknown ? Status::unknown
                                                                          : outcome;
  }

  void invoke(const Record& record, const std::string& name, Process& process) {
    if (process.is_waiting) {
      throw BadOperation(fmt::format(
          "process {} invokes an operation while its invocation on line {} has no completion",
          excerpt(name), process.call.place.line));
    }
    knowledge_.interpreter.interpret(record, process.call.request);
    heed(process.call.request.caveat);
    process.call.place = place_;
    process.call_offset = record.offset;
    process.is_waiting = true;
  }

  void complete(const Record& record, Status status, const std::string& name, Process& process) {
    const Call* call = std::exchange(process.is_waiting, false) ? &process.call : nullptr;
    const Steps& steps = steps_of(record, status, call);
    TransactionHeader header{.session = name, .status = status, .end = place_.position};
    if (call != nullptr) {
      header.start = call->place.position;
    } else if (process.last_completion) {
      // A process does one thing at a time, and that is all that is known of the start.
      header.start = process.last_completion->position + 1;
    }
    if (call == nullptr) header.start = std::max(header.start, parser_.stated_start());
    if (status == Status::unknown) {
      if (knowledge_.abandoned.contains(place_.position)) header.session.reset();
      process.left_a_write_open = std::ranges::any_of(steps.steps, &Step::is_write);
    }
    process.last_completion = place_;
    add_completed(record, header, steps);
  }

  void take_anonymous(const Record& record, std::optional<Status> outcome) {
    if (!outcome) {
      Call call{place_};
      knowledge_.interpreter.interpret(record, call.request);
      heed(call.request.caveat);
      return anonymous_.add(std::move(call));
    }
    const std::optional<Call> call = find_anonymous(record);
    TransactionHeader header{.status = *outcome, .end = place_.position};
    if (call) header.start = call->place.position;
    add_completed(record, header, steps_of(record, *outcome, call ? &*call : nullptr));
  }

  void add_completed(const Record& record, TransactionHeader header, const Steps& steps) {
    if (steps.function == Function::initialisation && header.status == Status::committed)
      return initialise(record, steps);
    if (const Element* key = record.independent_key()) started_.insert(spelling(*key));
    const bool is_comparison =
        source_.options().failed_cas_reads && header.status == Status::aborted &&
        steps.function == Function::cas && knowledge_.interpreter.workload() != Workload::mutex &&
        !steps.steps.empty() && failed_its_comparison(record);
    if (!is_comparison) return add(header, place_, steps);
    header.status = Status::committed;
    add(header, place_, {});
    builder_.read_not(builder_.key(steps.steps[0].key), steps.steps[0].value);
  }

  // Like Elle, this trusts that every transaction finds the state, or a later one.
  void initialise(const Record& record, const Steps& steps) {
    const Element* key = record.independent_key();
    if (!started_.insert(key != nullptr ? spelling(*key) : "").second ||
        (key == nullptr && builder_.transaction_count() > 0))
      throw BadOperation("an :init must complete once, before any transaction");
    for (const Step& step : steps.steps) builder_.set_initial(builder_.key(step.key), step.value);
  }

  std::optional<Call> find_anonymous(const Record& record) {
    if (anonymous_.empty()) return std::nullopt;
    if (!anonymous_.has_several()) return anonymous_.take();
    knowledge_.interpreter.interpret(record, result_);
    std::optional<AnonymousCalls::Match> match = anonymous_.take(result_);
    if (!match) {
      throw BadOperation("the completion has no :process, and fits none of the open invocations");
    }
    if (!match->is_certain) {
      warn(Warning::uncertain_pair, place_,
           "the completion has no :process and fits several invocations, so it counts as having "
           "started with the earliest");
    }
    return std::move(match->call);
  }

  // Only an :ok has a :value to be trusted: the others often hold an error in its place.
  const Steps& steps_of(const Record& record, Status status, const Call* call) {
    if (call == nullptr && !is_of_report()) {
      warn(Warning::no_invocation, place_,
           "the completion has no invocation, so its start is unknown, and real-time levels "
           "order it only after its process's previous completion");
    }
    const bool has_request = call != nullptr && !call->request.steps.empty();
    if (status == Status::committed) return result_of(record, has_request ? call : nullptr);
    if (has_request || (call != nullptr && call->request.function == Function::read)) {
      return call->request;
    }
    knowledge_.interpreter.interpret(record, result_);
    if (call == nullptr) heed(result_.caveat);
    return result_;
  }

  const Steps& result_of(const Record& record, const Call* call) {
    const Element& value = record[Field::value];
    const bool says_nothing = value.is_nil() || is_bare_acknowledgement(value);
    if (call != nullptr && (says_nothing || is_mute(call->request)) &&
        needs_no_answer(call->request)) {
      if (!says_nothing) heed(knowledge_.interpreter.caveat_on_answer(record, call->request));
      return call->request;
    }
    knowledge_.interpreter.interpret_result(record, call != nullptr ? &call->request : nullptr,
                                            result_);
    heed(result_.caveat);
    if (result_.steps.empty() && record[Field::value].is_nil()) {
      throw BadOperation("the :ok operation has no :value");
    }
    if (result_.has_bare_read) {
      warn(Warning::bare_read, place_, "an :ok read without a value counts as a read of nil");
    }
    if (result_.function == Function::increment ||
        (call != nullptr && leaves_element_open(call->request)))
      return result_;
    if (call != nullptr && !result_.writes_as(call->request)) {
      warn(Warning::other_writes, place_,
           "the completion does not have the writes of its invocation, and only those of the "
           "completion are checked");
    } else if (call != nullptr && result_.steps.size() < call->request.steps.size()) {
      warn(Warning::fewer_steps, place_,
           "the completion has fewer reads than its invocation, and only those of the completion "
           "are checked");
    }
    return result_;
  }

  // What a lock, a set or a delete answers with tells nothing.
  bool is_mute(const Steps& request) const {
    return request.function == Function::deletion ||
           (knowledge_.interpreter.workload() != Workload::reads_and_writes &&
            !leaves_element_open(request));
  }

  // A client may choose what to add, and say so only in the completion.
  static bool leaves_element_open(const Steps& request) {
    return request.function == Function::write && request.echo == "nil";
  }

  static bool needs_no_answer(const Steps& request) {
    return std::ranges::all_of(request.steps,
                               [](const Step& step) { return step.kind > Step::Kind::read_list; });
  }

  void abandon(const Place& info) {
    knowledge_.abandoned.insert(info.position);
    warn(Warning::goes_on, info,
         "the process goes on after this :info, which may take effect later still, so the :info "
         "counts as a session of its own");
  }

  void add_uncompleted() {
    std::vector<std::pair<Call, std::optional<std::string_view>>> calls;
    for (Call& call : anonymous_.take_all()) calls.emplace_back(std::move(call), std::nullopt);
    for (auto& [name, process] : processes_) {
      if (process.is_waiting) calls.emplace_back(std::move(process.call), name);
    }
    std::ranges::stable_sort(calls, {}, [](const auto& each) { return each.first.place.position; });
    for (const auto& [call, session] : calls) {
      add({.session = session, .status = Status::unknown, .start = call.place.position}, call.place,
          call.request);
    }
  }

  void add(TransactionHeader header, const Place& place, const Steps& steps) {
    if (knowledge_.interpreter.workload() == Workload::increments) {
      if (header.status == Status::committed) increments_.note_values(steps);
      if (header.status == Status::unknown && !steps.steps.empty() &&
          steps.steps[0].kind == Step::Kind::increment) {
        if (steps.steps.size() > 1)
          refuse_line(place.line,
                      "this increment of several keys has an unknown outcome, so what it wrote "
                      "cannot be told");
        warn(Warning::open_increment, place,
             "increments of unknown outcome are taken to have written only the values that no "
             "other returned, and lose their place in their sessions");
        return increments_.add({place, header.start, steps});
      }
    }
    const std::string name = namer_.name(place.index);
    header.name = name;
    header.line = place.line;
    const TxnId t = builder_.begin(header);
    if (header.status == Status::aborted && !doubtful_error_.empty()) {
      constexpr std::size_t kEnoughToQuote = 64;
      source_.circumstances().doubtful_aborts.push_back(
          {t, std::string(doubtful_error_.substr(0, kEnoughToQuote))});
    }
    steps.add_to(builder_, header.status);
    for (const Datum& key : steps.inserted) inserts_.push_back({t, builder_.key(key)});
  }

  void heed(std::string_view caveat) {
    if (!caveat.empty() && caveats_.insert(caveat).second)
      warnings_.push_back(fmt::format("line {}: {}", place_.line, caveat));
  }

  void look_for_slips(const Record& record) {
    constexpr std::size_t kMaxNames = 1000;
    for (const auto& [name, value] : record.others) {
      if (name == "time" || other_fields_.size() >= kMaxNames) continue;
      if (other_fields_.contains(name)) continue;
      other_fields_.emplace(name);
      const std::string_view meant = misspelt_field(record, name);
      if (meant.empty()) continue;
      warnings_.push_back(fmt::format("line {}: the field {} is ignored. Did you mean :{}?",
                                      place_.line, excerpt(name), meant));
    }
  }

  void warn(Warning warning, const Place& place, std::string_view message) {
    if (warned_[static_cast<std::size_t>(warning)]) return;
    warned_.set(static_cast<std::size_t>(warning));
    warnings_.push_back(fmt::format("line {}: {}", place.line, message));
  }

  Source& source_;
  Parser& parser_;
  KnownFacts& knowledge_;
  HistoryBuilder builder_;
  // Of the operation at hand.
  Place place_;
  Steps result_;
  std::string_view doubtful_error_;
  std::unordered_map<std::string, Process> processes_;
  AnonymousCalls anonymous_;
  Namer namer_;
  OpenIncrements increments_;
  // The independent keys that have had a transaction or an :init.
  std::unordered_set<std::string> started_;
  std::vector<Insert> inserts_;
  std::set<std::string_view> caveats_;
  std::set<std::string, std::less<>> other_fields_;
  Time next_release_ = 0;
  std::bitset<static_cast<std::size_t>(Warning::count)> warned_;
  std::vector<std::string> warnings_;
};

// With a read, the number that it returns would have told.
void refuse_unread_counter(const History& history) {
  IdVector<KeyId, bool> is_added(history.key_count());
  for (const OpId o : ids<OpId>(history.has_scans() ? 0 : history.operation_count())) {
    const Operation& op = history.op(o);
    const bool adds = history.datum(op.value()) != Datum::null();
    if (adds && is_added[op.key()]) {
      refuse_line(history.line(history.transaction_of(o)),
                  "the same value is added again and nothing is read, as in Jepsen's counter "
                  "workload, which isoproof does not check. " +
                      way_forward_for("counter"));
    }
    is_added[op.key()] = adds;
  }
}

// The locks may then be the owners of a single one.
void warn_of_private_locks(const History& history, Source& source) {
  IdVector<KeyId, SessionId> users(history.key_count(), kNone<SessionId>);
  for (const TxnId t : history.transactions()) {
    for (const Operation& op : history.ops(t)) {
      const SessionId other = std::exchange(users[op.key()], history.session(t));
      if (other != kNone<SessionId> && other != history.session(t)) return;
    }
  }
  if (history.key_count() < 2 || history.session_count() < 2) return;
  source.warn(
      "each :value is taken to name a lock, and no two processes share one. If they name the "
      "owners "
      "of one lock, say --value-shape value; to confirm the locks, say --value-shape '[key "
      "value]'");
}

ValueShape shape_for(const Form& form, Source& source, MakeParser* make_parser) {
  const ReadOptions& options = source.options();
  const bool has_registers = form.workload == Workload::reads_and_writes;
  if (options.value_shape.empty()) {
    return has_registers
               ? ValueShape::infer(*make_parser(source), form.is_independent, options.deadline)
               : ValueShape();
  }
  if (has_registers || form.workload == Workload::mutex)
    return ValueShape::parse(options.value_shape);
  throw InputError(
      "--value-shape is for registers and locks, and this is a history of sets or increments");
}

History read(Source& source, MakeParser* make_parser) {
  const Form form = infer_form(*make_parser(source), source.options());
  source.rewind();
  const ValueShape shape = shape_for(form, source, make_parser);
  source.rewind();
  KnownFacts knowledge{Interpreter(source, form, shape)};
  if (make_parser == make_json_parser) knowledge.interpreter.expect_quoted_keys();
  // Each speller asks for another reading once at most, and so do tables and abandoned
  // transactions.
  History history = read_until_settled(source, [&] {
    source.circumstances().is_excerpt = make_parser == make_report_parser;
    const std::unique_ptr<Parser> parser = make_parser(source);
    parser->look_ahead(make_parser);
    return Reading(source, *parser, knowledge).run();
  });
  if (form.workload == Workload::set && !source.options().workload) refuse_unread_counter(history);
  if (form.workload == Workload::mutex && form.is_independent && !form.is_tagged)
    warn_of_private_locks(history, source);
  if (!shape.doubt().empty()) source.warn(shape.doubt());
  return history;
}

}  // namespace

History read_edn(Source& source) {
  if (!is_elle_report(source.bytes())) return read(source, make_edn_parser);
  History history = read(source, make_report_parser);
  source.warn(
      "this is Elle's report, so its cycles are read as an --excerpt. A level may hold for them "
      "and "
      "not for the run, from which Elle also took the order of writes");
  return history;
}

History read_json(Source& source) { return read(source, make_json_parser); }

History read_text(Source& source) { return read(source, make_text_parser); }

}  // namespace isoproof::jepsen
