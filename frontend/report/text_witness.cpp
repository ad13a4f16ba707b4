#include <fmt/core.h>

#include <algorithm>

#include "evidence/words/wording.h"
#include "frontend/report/text_sections.h"
#include "frontend/report/vocabulary.h"
#include "kernel/replay.h"

namespace isoproof {
namespace {

constexpr std::size_t kMostStates = 20;
constexpr std::size_t kMostExecutions = 4;
// With more keys than this, a row shows only what changed.
constexpr std::size_t kMostKeys = 4;
constexpr std::size_t kMostElements = 4;

std::string state_name(std::size_t state) { return fmt::format("s{}", state); }

// As many as fit a cell of the table, and at least one.
std::string first_few(const TextPage& page, std::vector<std::string> items) {
  std::size_t kept = 0;
  for (std::size_t width = 0; kept < items.size(); ++kept) {
    width += display_width(items[kept]) + 2;
    if (kept > 0 && width > page.terminal.width / 3 && !page.options.verbose) break;
  }
  const std::size_t others = items.size() - kept;
  items.resize(kept);
  if (others > 0) items.push_back(fmt::format("+{} more", with_commas(others)));
  return joined(items);
}

class StateTable {
 public:
  StateTable(const TextPage& page, const Execution& execution)
      : page_(page),
        history_(page.history()),
        order_(execution.order),
        read_states_(read_states(history_, execution)),
        shows_whole_states_(history_.keys_in_file() <= kMostKeys) {
    if (shows_whole_states_) written_.resize(history_.key_count());
  }

  std::string render() {
    std::vector<Row> rows = abridged_rows(page_, order_.size() + 1, kMostStates, "states",
                                          [&](std::size_t state) { return row(state); });
    Row header{"state", "after", "which read", shows_whole_states_ ? "contents" : "changes"};
    for (std::string& cell : header) cell = page_.terminal.paint(Ink::dim, cell);
    rows.insert(rows.begin(), header);
    return table(rows, header.size(), page_.terminal.width);
  }

 private:
  // States must be asked for in ascending order.
  Row row(std::size_t state) {
    page_.report.deadline.check();
    const std::string whole = shows_whole_states_ ? contents(state) : "";
    if (state == 0) return {state_name(0), "(initial)", "", whole};
    const TxnId t = order_[state - 1];
    return {state_name(state), show(history_, t), states_read(t),
            shows_whole_states_ ? whole : changes(t)};
  }

  // The latest complete state, or else the latest state that each read could have seen.
  std::string states_read(TxnId t) const {
    ReadStates complete{0, static_cast<StateIndex>(order_.size())};
    std::vector<std::string> reads;
    for (const OpId o : history_.op_ids(t)) {
      const ReadStates states = read_states_[o];
      complete = {std::max(complete.first, states.first), std::min(complete.last, states.last)};
      const Operation& op = history_.op(o);
      if (!op.is_read() || (op.is_scan() && history_.reads_of_scan(o).size() > 0)) continue;
      reads.push_back(fmt::format("{} from {}",
                                  op.is_scan() ? show(history_, o) : show(history_, op.key()),
                                  states.empty() ? "no state" : state_name(states.last)));
    }
    if (reads.empty()) return "nothing";
    return complete.empty() ? first_few(page_, reads) : state_name(complete.last);
  }

  std::string changes(TxnId t) const {
    std::vector<std::string> writes;
    for (const Operation& op : history_.ops(t)) {
      if (!op.is_write()) continue;
      writes.push_back(fmt::format("{}{}{}", show(history_, op.key()), op.appends() ? "+=" : "=",
                                   show(history_, op.value())));
    }
    return first_few(page_, writes);
  }

  std::string contents(std::size_t state) {
    for (; applied_ < state; ++applied_) {
      for (const Operation& op : history_.ops(order_[applied_])) {
        if (op.is_write()) written_[op.key()].push_back(op.value());
      }
    }
    std::vector<std::string> entries;
    for (const KeyId key : history_.keys()) {
      if (key != history_.scan_key())
        entries.push_back(fmt::format("{}={}", show(history_, key), value_of(key)));
    }
    return joined(entries);
  }

  std::string value_of(KeyId key) const {
    const std::span<const ValueId> values = written_[key];
    if (!history_.is_list(key)) {
      return show(history_, values.empty() ? history_.initial(key) : values.back());
    }
    std::vector<std::string> shown;
    const std::size_t count =
        page_.options.verbose ? values.size() : std::min(kMostElements, values.size());
    if (count < values.size()) shown.emplace_back("...");
    for (const ValueId value : values.last(count)) {
      shown.push_back(show(history_, value));
    }
    return fmt::format("[{}]", joined(shown));
  }

  const TextPage& page_;
  const History& history_;
  const std::vector<TxnId>& order_;
  IdVector<OpId, ReadStates> read_states_;
  bool shows_whole_states_;
  IdVector<KeyId, std::vector<ValueId>> written_;
  std::size_t applied_ = 0;
};

std::string audience(const TextPage& page, const Result& result, const Witness::Part& part) {
  if (!result.guarantee.per_session()) return "";
  if (result.witness->parts.size() == 1) return ", for every session";
  std::vector<std::string> names;
  for (const SessionId session : sessions_served(page.history(), part)) {
    names.push_back(show(page.history(), session));
  }
  return fmt::format(", for session{} {}", names.size() == 1 ? "" : "s", first_few(page, names));
}

std::string left_out(const TextPage& page, const Execution& execution) {
  const History& history = page.history();
  IdVector<TxnId, bool> included(history.transaction_count());
  for (const TxnId t : execution.order) included[t] = true;
  std::vector<TxnId> absent;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::unknown && !included[t]) absent.push_back(t);
  }
  if (absent.empty()) return "";
  return wrapped(show_some(history, absent, page.length()), page.terminal.width,
                 "  Of unknown outcome, and taken not to have committed: ", 4);
}

}  // namespace

std::string witness_section(const TextPage& page, const Result& result) {
  page.report.deadline.check();
  const std::vector<Witness::Part>& parts = result.witness->parts;
  const std::size_t shown =
      page.options.verbose ? parts.size() : std::min(parts.size(), kMostExecutions);
  std::vector<std::string> blocks;
  for (const Witness::Part& part : std::span(parts).first(shown)) {
    const std::string title = fmt::format("An execution that passes {}{}",
                                          page.terminal.paint(Ink::good, result.guarantee.name()),
                                          audience(page, result, part));
    blocks.push_back(wrapped(title, page.terminal.width) +
                     StateTable(page, part.execution).render() + left_out(page, part.execution));
  }
  if (shown < parts.size()) {
    blocks.push_back(fmt::format("... and {} (--verbose shows all)\n",
                                 counted(parts.size() - shown, "more execution")));
  }
  return joined(blocks, "\n");
}

}  // namespace isoproof
