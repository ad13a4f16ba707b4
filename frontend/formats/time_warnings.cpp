#include "frontend/formats/time_warnings.h"

#include <fmt/core.h>

#include "frontend/formats/reader.h"

namespace isoproof {
namespace {

class TimeAudit {
 public:
  explicit TimeAudit(const History& history)
      : history_(history), last_to_start_(history.session_count(), kNone<TxnId>) {
    for (const TxnId t : history.transactions()) {
      look_for_gap(t);
      if (history.names_session(t) && listed_late_ == kNone<TxnId>) look_for_disorder(t);
    }
  }

  std::vector<std::string> warnings(bool mention_gaps) const {
    std::vector<std::string> warnings;
    if (mention_gaps && gaps_ > 0) warnings.push_back(gap_warning());
    if (listed_late_ != kNone<TxnId>) warnings.push_back(disorder_warning());
    return warnings;
  }

 private:
  void look_for_gap(TxnId t) {
    if (history_.status(t) != Status::committed || (history_.start(t) && history_.end(t))) return;
    if (gaps_++ == 0) first_gap_ = t;
  }

  void look_for_disorder(TxnId t) {
    TxnId& earlier = last_to_start_[index(history_.session(t))];
    const std::optional<Time> latest =
        earlier == kNone<TxnId> ? std::nullopt : history_.start(earlier);
    if (const std::optional<Time> end = history_.end(t); end && end < latest) {
      listed_late_ = t;
    } else if (history_.start(t) > latest) {
      earlier = t;
    }
  }

  std::string gap_warning() const {
    return fmt::format(
        "{}: {} a start or an end; real time cannot order {} on the side that is missing, so a "
        "real-time level may hold for want of times",
        place(first_gap_),
        gaps_ == 1
            ? "1 committed transaction lacks"
            : fmt::format("{} committed transactions, of which this is the first, lack", gaps_),
        gaps_ == 1 ? "it" : "them");
  }

  std::string disorder_warning() const {
    const SessionId session = history_.session(listed_late_);
    return fmt::format(
        "{}: in session {}, transaction {} ends before {} starts, but is listed after it; file "
        "order is session order, so sort the file by time",
        place(listed_late_), excerpt(history_.name(session)), excerpt(history_.name(listed_late_)),
        excerpt(history_.name(last_to_start_[index(session)])));
  }

  std::string place(TxnId t) const {
    return history_.line(t) > 0 ? fmt::format("line {}", history_.line(t))
                                : "transaction " + excerpt(history_.name(t));
  }

  const History& history_;
  // For each session, of its transactions so far.
  std::vector<TxnId> last_to_start_;
  std::size_t gaps_ = 0;
  TxnId first_gap_ = kNone<TxnId>;
  TxnId listed_late_ = kNone<TxnId>;
};

}  // namespace

std::vector<std::string> time_warnings(const History& history, bool mention_gaps) {
  if (!history.has_times()) return {};
  return TimeAudit(history).warnings(mention_gaps);
}

}  // namespace isoproof
