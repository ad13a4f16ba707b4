#include <fmt/core.h>

#include <fstream>

#include "frontend/formats/binary.h"
#include "frontend/formats/cobra/cobra.h"
#include "frontend/formats/input/folders.h"
#include "frontend/formats/register_export.h"
#include "support/errors.h"

namespace isoproof {
namespace {

// Above the ids that Cobra gives a meaning to.
constexpr std::uint64_t kFirstId = std::uint64_t{1} << 32;
// The writer of a value that no committed transaction wrote.
constexpr std::uint64_t kNobody = kFirstId - 1;

struct Version {
  std::uint64_t writer;
  std::uint64_t write_id;
};

Version version_of(TxnId t, OpId write) { return {kFirstId + index(t), kFirstId + index(write)}; }

void put_record(Output& out, char tag, std::initializer_list<std::uint64_t> words) {
  out << tag;
  for (const std::uint64_t word : words) put_word<std::endian::big>(out, word);
}

// A Cobra read names the write that it saw, so each read must have only one that it could have.
class CobraWriter {
 public:
  explicit CobraWriter(const History& history)
      : history_(history),
        export_(history, "Cobra's format", {.misjudges_own_writes = "Cobra's own verifier"}),
        sources_(history.value_count()),
        seen_(history.operation_count(), kNone<OpId>),
        latest_write_(history.key_count(), kNone<OpId>) {
    for (const TxnId t : history.transactions()) {
      if (export_.commits(t)) find_writes(t);
    }
    for (const TxnId t : history.transactions()) {
      if (export_.commits(t)) match_reads(t);
    }
  }

  const std::vector<std::vector<TxnId>>& sessions() const { return export_.sessions(); }
  Notes notes() const { return export_.notes(); }

  void write(TxnId t, Output& out) const {
    put_record(out, 'S', {kFirstId + index(t)});
    for (const OpId o : history_.op_ids(t)) {
      const Operation& op = history_.op(o);
      if (op.is_write()) {
        put_record(out, 'W', {version_of(t, o).write_id, export_.key(op.key()), export_.value(op)});
      } else {
        const auto [writer, write_id] = version_read(o);
        put_record(out, 'R', {writer, write_id, export_.key(op.key()), export_.value(op)});
      }
    }
    put_record(out, 'C', {kFirstId + index(t)});
  }

 private:
  struct Sources {
    // One that reaches the state if there is any, else one that its transaction overwrote.
    OpId write = kNone<OpId>;
    std::uint32_t reaching_state = 0;
  };

  void find_writes(TxnId t) {
    for (const OpId o : history_.op_ids(t)) {
      if (history_.op(o).is_write()) latest_write_[history_.op(o).key()] = o;
    }
    for (const OpId o : history_.op_ids(t)) {
      const Operation& op = history_.op(o);
      if (!op.is_write()) continue;
      Sources& sources = sources_[op.value()];
      const bool is_last = latest_write_[op.key()] == o;
      if (is_last || sources.write == kNone<OpId>) sources.write = o;
      sources.reaching_state += is_last ? 1 : 0;
    }
  }

  void match_reads(TxnId t) {
    for (const OpId o : history_.op_ids(t)) latest_write_[history_.op(o).key()] = kNone<OpId>;
    for (const OpId o : history_.op_ids(t)) {
      const Operation& op = history_.op(o);
      OpId& own = latest_write_[op.key()];
      if (op.is_write()) {
        own = o;
      } else if (own != kNone<OpId> && history_.op(own).value() == op.value()) {
        seen_[o] = own;
      } else {
        const Sources& sources = sources_[op.value()];
        const bool initial = op.value() == history_.initial(op.key());
        if (sources.reaching_state > (initial ? 0 : 1)) export_.refuse_choice(op);
        if (!initial) seen_[o] = sources.write;
      }
    }
  }

  Version version_read(OpId read) const {
    const OpId write = seen_[read];
    if (write != kNone<OpId>) return version_of(history_.transaction_of(write), write);
    const std::uint64_t value = export_.value(history_.op(read));
    return value == 0 ? Version{kCobraInitialWriter, kCobraInitialWriter} : Version{kNobody, value};
  }

  const History& history_;
  RegisterExport export_;
  IdVector<ValueId, Sources> sources_;
  // For each read, the write that it saw.
  IdVector<OpId, OpId> seen_;
  IdVector<KeyId, OpId> latest_write_;
};

}  // namespace

Notes write_cobra_folder(const History& history, const std::string& folder) {
  const CobraWriter writer(history);
  NewFolder result(folder);
  for (const std::vector<TxnId>& session : writer.sessions()) {
    const std::string name = fmt::format("T{}.log", index(history.session(session.front())));
    std::ofstream file(result.path_for(name), std::ios::binary);
    {
      Output out(file);
      for (const TxnId t : session) writer.write(t, out);
    }
    file.close();
    if (!file) result.refuse_write();
  }
  result.publish();
  return writer.notes();
}

}  // namespace isoproof
