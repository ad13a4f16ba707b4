// Parses the pieces of a long text on idle threads, ahead of its reader. Where a record starts is
// only guessed, and so is all else that the text before a piece could change. A piece that meets
// anything of note is thrown away, and the reader goes through it itself. So every error, warning
// and line number is that of a reading on one core.
#pragma once

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/thread_pool.h"

namespace isoproof {

class Lookahead {
 public:
  // Its buffers serve one piece after another.
  class Piece {
   public:
    virtual ~Piece() = default;
    // On the reader's thread. `text` goes from one record's opening brace to another's, with both.
    virtual void prepare(std::string_view text) = 0;
    // On any thread. Returns false, or throws, unless the text is whole records and that last
    // brace.
    virtual bool parse() = 0;
  };

  // `final_size` is what a text that is still being loaded will grow to.
  Lookahead(std::string_view text, std::size_t piece_bytes,
            std::function<std::unique_ptr<Piece>()> make_piece, std::size_t final_size = 0)
      : text_(text),
        final_size_(std::max(final_size, text.size())),
        piece_bytes_(piece_bytes),
        make_piece_(std::move(make_piece)) {}
  Lookahead(const Lookahead&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;
  ~Lookahead();

  void extend_by(std::size_t bytes) { text_ = {text_.data(), text_.size() + bytes}; }

  // The reader is at the opening brace of a record. Returns the piece that starts there, if one
  // does and has been parsed. It is valid until the next call. No thread looks at the text before
  // `offset` from then on.
  Piece* take(std::size_t offset) { return offset < next_start_ ? nullptr : advance(offset); }

 private:
  enum class Stage : std::uint8_t { waiting, parsing, parsed, failed };

  struct Task {
    std::size_t start;
    std::unique_ptr<Piece> piece;
    Stage stage = Stage::waiting;
  };

  // Gives its thread back to the pool whenever no piece is waiting.
  struct Helper {
    bool is_offered = false;
    std::optional<Offer> offer;
  };

  Piece* advance(std::size_t offset);
  bool learn_seam(std::size_t offset);
  std::size_t find_start(std::size_t from) const;
  std::size_t most_tasks() const;
  void issue(std::unique_lock<std::mutex>& lock);
  void parse_next(std::unique_lock<std::mutex>& lock);
  void call_helper();

  std::string_view text_;
  std::size_t final_size_;
  std::size_t piece_bytes_;
  std::function<std::unique_ptr<Piece>()> make_piece_;
  // From one record's closing brace to a little after the next one's opening brace.
  std::string seam_;
  std::size_t brace_in_seam_ = 0;
  // The first records often differ from the rest, and a short text is over before a thread starts.
  std::size_t next_start_ = piece_bytes_;
  std::size_t issued_to_ = 0;
  std::vector<std::unique_ptr<Piece>> spare_;

  // Guards all below.
  std::mutex mutex_;
  std::condition_variable finished_;
  std::deque<Task> tasks_;
  // The last so many tasks.
  std::size_t waiting_ = 0;
  std::vector<Helper> helpers_;
};

}  // namespace isoproof
