#include "frontend/formats/input/lookahead.h"

#include <algorithm>
#include <utility>

namespace isoproof {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
// The reader takes in the pieces alone, and more threads than this only wait for it.
constexpr std::size_t kMostParsers = 8;
constexpr std::size_t kPiecesPerThread = 4;
// With fewer, a thread costs more than it saves, mostly for its fresh memory.
constexpr std::size_t kPiecesWorthAThread = 16;
// A piece that would be longer than so many usual ones is left to the reader.
constexpr std::size_t kLongestPiece = 16;
constexpr std::size_t kLongestSeam = 64;
// Enough of the first field's name to tell a record from an object within one.
constexpr std::size_t kSeamAfterBrace = 3;

}  // namespace

Lookahead::~Lookahead() {
  const std::scoped_lock lock(mutex_);
  waiting_ = 0;
}

bool Lookahead::learn_seam(std::size_t offset) {
  const std::size_t first = offset - std::min(offset, kLongestSeam);
  const std::size_t closer = text_.substr(first, offset - first).rfind('}');
  if (closer == kNowhere) return false;
  brace_in_seam_ = offset - first - closer;
  seam_ = text_.substr(first + closer, brace_in_seam_ + 1 + kSeamAfterBrace);
  return true;
}

std::size_t Lookahead::find_start(std::size_t from) const {
  const std::string_view near =
      text_.substr(std::min(from, text_.size()), kLongestPiece * piece_bytes_);
  const std::size_t found = near.find(seam_);
  return found == kNowhere ? kNowhere : from + found + brace_in_seam_;
}

std::size_t Lookahead::most_tasks() const { return kPiecesPerThread * (helpers_.size() + 1); }

// Waking a thread is dear, so this waits until there is room for several pieces.
void Lookahead::issue(std::unique_lock<std::mutex>& lock) {
  const std::size_t most = most_tasks();
  if (2 * tasks_.size() > most) return;
  while (tasks_.size() < most) {
    lock.unlock();
    const std::size_t end = find_start((issued_to_ / piece_bytes_ + 1) * piece_bytes_);
    if (end == kNowhere) return lock.lock();
    if (spare_.empty()) spare_.push_back(make_piece_());
    spare_.back()->prepare(text_.substr(issued_to_, end + 1 - issued_to_));
    lock.lock();
    tasks_.push_back({std::exchange(issued_to_, end), std::move(spare_.back())});
    spare_.pop_back();
    ++waiting_;
    call_helper();
  }
}

Lookahead::Piece* Lookahead::advance(std::size_t offset) {
  if (seam_.empty()) {
    const std::size_t worthwhile = (final_size_ - offset) / piece_bytes_ / kPiecesWorthAThread;
    const std::size_t parsers = std::min({ThreadPool::size(), kMostParsers, worthwhile});
    if (parsers > 1) helpers_ = std::vector<Helper>(parsers - 1);
  }
  next_start_ = helpers_.empty() ? kNowhere : offset + kLongestPiece * piece_bytes_;
  if (helpers_.empty() || (tasks_.empty() && !learn_seam(offset))) return nullptr;
  std::unique_lock lock(mutex_);
  issued_to_ = std::max(issued_to_, offset);
  issue(lock);
  Piece* found = nullptr;
  while (!tasks_.empty() && tasks_.front().start <= offset) {
    Task& task = tasks_.front();
    while (task.stage < Stage::parsed) waiting_ > 0 ? parse_next(lock) : finished_.wait(lock);
    if (task.start == offset && task.stage == Stage::parsed) found = task.piece.get();
    spare_.push_back(std::move(task.piece));
    tasks_.pop_front();
  }
  if (!tasks_.empty()) next_start_ = tasks_.front().start;
  return found;
}

void Lookahead::parse_next(std::unique_lock<std::mutex>& lock) {
  Task& task = tasks_[tasks_.size() - waiting_--];
  task.stage = Stage::parsing;
  lock.unlock();
  bool is_parsed = false;
  try {
    is_parsed = task.piece->parse();
  } catch (...) {
    // If it is more than a wrong guess, the reader will meet it too.
  }
  lock.lock();
  task.stage = is_parsed ? Stage::parsed : Stage::failed;
  finished_.notify_one();
}

void Lookahead::call_helper() {
  const auto helper = std::ranges::find(helpers_, false, &Helper::is_offered);
  if (helper == helpers_.end()) return;
  helper->offer.emplace([this, helper] {
    std::unique_lock lock(mutex_);
    while (waiting_ > 0) parse_next(lock);
    helper->is_offered = false;
  });
  helper->is_offered = true;
}

}  // namespace isoproof
