#include "research/generate/generate.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <span>

#include "model/history_builder.h"
#include "research/generate/simulation.h"
#include "support/errors.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

using generating::LogEntry;
using generating::LoggedOperation;
using generating::LogSink;
using generating::Value;

template <typename Number>
void require_within(std::string_view flag, Number value, int least, int most) {
  if (value >= static_cast<Number>(least) && value <= static_cast<Number>(most)) return;
  throw InputError(fmt::format("--{} must be from {} to {}, not {}", flag, least, most, value));
}

void validate(const GenerateOptions& options) {
  constexpr int kBillion = 1'000'000'000;
  require_within("transactions", options.transactions, 1, kBillion);
  require_within("sessions", options.sessions, 1, 10'000'000);
  require_within("operations", options.operations, 1, 1'000'000);
  require_within("keys", options.keys.value_or(1), 1, 100'000'000);
  require_within("skew", options.skew, 0, 100);
  require_within("read-share", options.read_share, 0, 1);
  require_within("values", options.values, 0, kBillion);
  require_within("list-length", options.list_length, 1, kBillion);
  require_within("scan-width", options.scan_width, 1, 1'000'000);
  require_within("aborts", options.abort_share, 0, 1);
  require_within("unknowns", options.unknown_share, 0, 1);
  require_within("lag", options.lag.value_or(0), 0, kBillion);
  if (options.abort_share + options.unknown_share > 1) {
    throw InputError("--aborts and --unknowns add up to more than 1");
  }
  if (options.lists && options.values != 0) {
    throw InputError("--values is for registers; the elements of a list never repeat");
  }
}

void produce(const GenerateOptions& options, const LogSink& sink, const Deadline& deadline) {
  validate(options);
  if (!options.by_session) return generating::simulate(options, sink, deadline);
  std::vector<LogEntry> entries;
  const auto keep = [&](const LogEntry& entry) {
    entries.push_back(entry);
    return true;
  };
  generating::simulate(options, keep, deadline);
  std::ranges::stable_sort(entries, {}, &LogEntry::session);
  Pacer pacer(deadline);
  for (const LogEntry& entry : entries) {
    pacer.tick();
    if (!sink(entry)) return;
  }
}

// Of a register.
Datum value_in(std::span<const Value> values) {
  return values.empty() || values[0] == generating::kDeleted ? Datum::null() : Datum::of(values[0]);
}

struct ScannedRow {
  std::int64_t key;
  Value value;
};

template <typename Visit, typename VisitScan>
void for_each_operation(const LogEntry& entry, const Visit& visit, const VisitScan& visit_scan) {
  std::size_t start = 0;
  Query query;
  std::vector<ScannedRow> rows;
  for (const LoggedOperation& op : entry.operations) {
    const std::span<const Value> values =
        std::span(entry.values).subspan(start, op.values_end - start);
    start = op.values_end;
    if (op.scan.keys_left == 0) {
      visit(op, values);
      continue;
    }
    if (query.from == Datum::null()) query.from = Datum::of(op.key);
    if (!values.empty() && op.scan.returns(values[0])) rows.push_back({op.key, values[0]});
    if (op.scan.keys_left > 1) continue;
    query.to = Datum::of(op.key);
    if (op.scan.parity) query.mod = {2, *op.scan.parity};
    visit_scan(std::exchange(query, {}), rows);
    rows.clear();
  }
}

// What the options let a file say of a transaction, apart from its names.
TransactionHeader header_of(const LogEntry& entry, const GenerateOptions& options) {
  TransactionHeader header{.status = entry.status};
  if (!options.omit_times) header.start = entry.start;
  if (!options.omit_times && entry.status != Status::unknown) header.end = entry.end;
  if (options.commit_timestamps) header.commit_timestamp = entry.commit_timestamp;
  return header;
}

void add_to(HistoryBuilder& builder, const LogEntry& entry, const GenerateOptions& options) {
  const std::string name = fmt::format("t{}", entry.number);
  const std::string session = std::to_string(entry.session);
  TransactionHeader header = header_of(entry, options);
  header.name = name;
  if (!options.omit_sessions) header.session = session;
  header.line = static_cast<std::uint32_t>(builder.transaction_count() + 1);
  builder.begin(header);

  std::vector<Datum> data;
  const auto add = [&](const LoggedOperation& op, std::span<const Value> values) {
    const KeyId key = builder.key(Datum::of(op.key));
    data.clear();
    for (const Value value : values) data.push_back(Datum::of(value));
    if (options.lists)
      return op.writes ? builder.append(key, data[0]) : builder.read_list(key, data);
    op.writes ? builder.write(key, value_in(values)) : builder.read(key, value_in(values));
  };
  for_each_operation(entry, add, [&](const Query& query, std::span<const ScannedRow> rows) {
    builder.scan(query);
    for (const ScannedRow& row : rows)
      builder.row(builder.key(Datum::of(row.key)), Datum::of(row.value));
  });
}

// Writes native lines straight from the log, so memory does not grow with the history.
class LineWriter {
 public:
  LineWriter(const GenerateOptions& options, std::ostream& out)
      : options_(options), out_(out), json_(out, JsonWriter::Style::compact) {}
  LineWriter(const LineWriter&) = delete;
  LineWriter& operator=(const LineWriter&) = delete;
  // Even a run that is stopped ends with a whole line.
  ~LineWriter() { json_.flush(); }

  bool write(const LogEntry& entry) {
    const TransactionHeader header = header_of(entry, options_);
    json_.object([&] {
      json_.key("id").string('t' + std::to_string(entry.number));
      if (!options_.omit_sessions) json_.key("session").count(entry.session);
      if (header.status == Status::aborted) json_.key("status").string("aborted");
      if (header.status == Status::unknown) json_.key("status").string("unknown");
      if (header.start) json_.key("start").integer(*header.start);
      if (header.end) json_.key("end").integer(*header.end);
      if (header.commit_timestamp) json_.key("commit_ts").integer(*header.commit_timestamp);
      json_.key("ops").array([&] {
        for_each_operation(
            entry,
            [&](const LoggedOperation& op, std::span<const Value> values) {
              write_operation(op, values);
            },
            [&](const Query& query, std::span<const ScannedRow> rows) { write_scan(query, rows); });
      });
    });
    json_.end_buffered_line();
    return out_.good();
  }

 private:
  void write_operation(const LoggedOperation& op, std::span<const Value> values) {
    json_.array([&] {
      json_.string(!op.writes ? "r" : options_.lists ? "append" : "w");
      json_.integer(op.key);
      if (options_.lists && !op.writes) {
        json_.array(values, [&](Value element) { json_.integer(element); });
      } else {
        value_in(values) == Datum::null() ? json_.null() : json_.integer(values[0]);
      }
    });
  }

  void write_scan(const Query& query, std::span<const ScannedRow> rows) {
    json_.array([&] {
      json_.string("scan");
      json_.raw(to_json(query));
      json_.array(rows, [&](const ScannedRow& row) {
        json_.array(std::array{row.key, row.value},
                    [&](std::int64_t number) { json_.integer(number); });
      });
    });
  }

  const GenerateOptions& options_;
  std::ostream& out_;
  JsonWriter json_;
};

}  // namespace

History generate_history(const GenerateOptions& options, const Deadline& deadline) {
  HistoryBuilder builder;
  const auto add = [&](const LogEntry& entry) {
    add_to(builder, entry, options);
    return true;
  };
  produce(options, add, deadline);
  return std::move(builder).finish();
}

void write_generated_history(const GenerateOptions& options, std::ostream& out,
                             const Deadline& deadline) {
  LineWriter writer(options, out);
  produce(
      options, [&](const LogEntry& entry) { return writer.write(entry); }, deadline);
}

}  // namespace isoproof
