#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/formats/notation/syntax.h"

namespace isoproof {
namespace {

using Step = Script::Step;
using DatumSet = std::set<Datum, Script::DatumOrder>;

// The x and 1 of x1, and the x and 1.2 of x1.2. Both are empty for other keys.
struct VersionLabel {
  std::string_view key;
  std::string_view version;

  explicit VersionLabel(std::string_view label) {
    const std::size_t split = label.find_last_not_of("0123456789.") + 1;
    if (split == 0 || split == label.size()) return;
    key = label.substr(0, split);
    version = label.substr(split);
  }
  std::string_view writer() const { return version.substr(0, version.find('.')); }
};

struct TypedRead {
  Datum key;
  Datum value;
  std::uint32_t line;
};

class Completer {
 public:
  Completer(Source& source, Script& script)
      : source_(source), script_(script), pacer_(source.options().deadline) {
    for (Step& step : script.steps) {
      if (step.op) operations_.push_back(&step);
    }
  }

  void complete() {
    if (script_.is_schedule()) settle_schedule();
    if (has_values()) {
      if (writes_name_their_versions()) warn_of_versions();
    } else if (writes_name_their_versions()) {
      read_named_versions();
    } else {
      read_latest_versions();
    }
    if (!source_.options().initial) infer_initial_values();
  }

 private:
  Script::Transaction& owner(const Step& step) { return script_.transactions[step.transaction]; }
  template <typename... Parts>
  Datum kept(fmt::format_string<Parts...> pattern, Parts&&... parts) {
    return Datum::of(
        script_.kept.emplace_back(fmt::format(pattern, std::forward<Parts>(parts)...)));
  }

  // A step's place is its time. Where some transactions commit, the others are still running.
  void settle_schedule() {
    bool has_commits = false;
    Time now = 0;
    for (const Step& step : script_.steps) {
      TransactionHeader& header = owner(step).header;
      header.end = ++now;
      if (!header.start) header.start = now;
      has_commits = has_commits || (!step.op && header.status == Status::committed);
    }
    for (Script::Transaction& t : script_.transactions) {
      if (t.has_outcome || !has_commits) continue;
      t.header.status = Status::unknown;
      source_.warn(
          fmt::format("line {}: T{} neither commits nor aborts, so its outcome counts as "
                      "unknown",
                      t.header.line, t.number));
    }
  }

  bool has_values() const {
    const auto bare = std::ranges::find(operations_, false, &Step::has_value);
    if (bare == operations_.end()) return true;
    if (script_.is_schedule() && std::ranges::none_of(operations_, &Step::has_value)) return false;
    refuse_line((*bare)->line,
                fmt::format("the operation on key {} has no value; values may be left out only in "
                            "a schedule such as r1(x) w2(x), and then all of them",
                            to_json((*bare)->op->key)));
  }

  // As in Adya's w1(x1) r2(x1).
  bool writes_name_their_versions() {
    bool any = false;
    for (const Step* step : operations_) {
      if (step->op->kind != OpKind::write) continue;
      if (VersionLabel(step->op->key.text()).writer() != owner(*step).number) return false;
      any = true;
    }
    return any && script_.is_schedule();
  }

  void warn_of_versions() {
    source_.warn(
        fmt::format("line {}: keys such as x1 and x2 are different keys; to mean versions "
                    "of x, leave out the values, as in w1(x1) r2(x1)",
                    operations_[0]->line));
  }

  void read_named_versions() {
    DatumSet written;
    for (const Step* step : operations_) {
      if (step->op->kind == OpKind::write) written.insert(step->op->key);
    }
    for (Step* step : operations_) {
      pacer_.tick();
      DraftOp& op = *step->op;
      const VersionLabel label(op.key.text());
      if (label.version != "0" && !written.contains(op.key)) {
        refuse_line(step->line, fmt::format("{} is neither an initial version, such as x0, nor one "
                                            "that is written",
                                            to_json(op.key)));
      }
      op.value = op.key;
      op.key = Datum::of(label.key);
      if (label.version == "0") script_.initial.emplace(op.key, op.value);
    }
  }

  // With one version of each key, a read sees the last write that has not been rolled back.
  void read_latest_versions() {
    Script::ByDatum<std::vector<const Step*>> writes;
    std::vector<bool> rolled_back(script_.transactions.size());
    std::map<std::pair<std::size_t, std::string>, int> own_writes;
    for (Step& step : script_.steps) {
      pacer_.tick();
      if (!step.op) {
        rolled_back[step.transaction] = owner(step).header.status == Status::aborted;
        continue;
      }
      const std::string key = to_string(step.op->key);
      std::vector<const Step*>& versions = writes[step.op->key];
      while (!versions.empty() && rolled_back[versions.back()->transaction]) versions.pop_back();
      if (step.op->kind == OpKind::write) {
        const int count = ++own_writes[{step.transaction, key}];
        step.op->value = count == 1 ? kept("{} of T{}", key, owner(step).number)
                                    : kept("{} of T{}, write {}", key, owner(step).number, count);
        versions.push_back(&step);
      } else if (versions.empty()) {
        step.op->value = script_.initial.emplace(step.op->key, Datum::of(0L)).first->second;
      } else {
        step.op->value = versions.back()->op->value;
      }
    }
  }

  // Books seldom state the initial state. A key that is read as null or 0 starts so, and another
  // starts with the first value that is read but never written.
  void infer_initial_values() {
    Script::ByDatum<DatumSet> written;
    for (const Step* step : operations_) {
      pacer_.tick();
      if (step->op->kind == OpKind::write) written[step->op->key].insert(step->op->value);
    }
    std::vector<TypedRead> reads;
    for (const Step* step : operations_) {
      if (step->op->kind == OpKind::read)
        reads.push_back({step->op->key, step->op->value, step->line});
      for (std::size_t i = 0; step->op->kind == OpKind::scan && i < step->elements.size(); i += 2) {
        reads.push_back({step->elements[i], step->elements[i + 1], step->line});
      }
    }
    const auto adopt = [&](const auto& qualifies) {
      for (const TypedRead& read : reads) {
        pacer_.tick();
        if (!script_.initial.contains(read.key) && qualifies(read))
          script_.initial.emplace(read.key, read.value);
      }
    };
    adopt([](const TypedRead& read) { return read.value == Datum::null(); });
    // A scan would have to return every key that is taken to start as 0.
    if (script_.queries.empty())
      adopt([](const TypedRead& read) { return read.value == Datum::of(0L); });
    adopt([&](const TypedRead& read) {
      if (written[read.key].contains(read.value)) return false;
      source_.warn(
          fmt::format("line {}: no one writes {} to key {}, so that is taken for its "
                      "initial value; an 'initial:' line can say otherwise",
                      read.line, to_json(read.value), to_json(read.key)));
      return true;
    });
  }

  Source& source_;
  Script& script_;
  Pacer pacer_;
  std::vector<Step*> operations_;
};

}  // namespace

void complete_script(Source& source, Script& script) { Completer(source, script).complete(); }

}  // namespace isoproof
