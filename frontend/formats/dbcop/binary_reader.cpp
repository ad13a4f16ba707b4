#include <fmt/core.h>

#include <tuple>

#include "frontend/formats/binary.h"
#include "frontend/formats/dbcop/dbcop.h"
#include "model/history_builder.h"

namespace isoproof {
namespace {

constexpr std::size_t kHeaderWords = 5;
constexpr std::size_t kHeaderStrings = 3;
constexpr std::size_t kEventBytes = 2 + 2 * kWordBytes;

class BinaryReader {
 public:
  explicit BinaryReader(Source& source) : source_(source) {}

  History read() && {
    for (std::size_t i = 0; i < kHeaderWords; ++i) word("the header");
    for (std::size_t i = 0; i < kHeaderStrings; ++i) at_ += count("bytes of header text", 1);
    for (std::size_t sessions = count("sessions", kWordBytes); sessions > 0; --sessions) {
      source_.advance_to(at_);
      names_.next_session();
      for (std::size_t left = count("transactions", kWordBytes + 1); left > 0; --left) {
        read_transaction();
      }
    }
    if (at_ != source_.size()) refuse_byte(at_, "dbcop's history ends here, but the file goes on");
    return std::move(builder_).finish(source_.initial_or(Datum::of(0L)));
  }

 private:
  void require(std::size_t size, std::string_view what) const {
    if (at_ + size <= source_.bytes().size()) return;
    refuse_byte(at_, fmt::format("the dbcop file is truncated: it ends inside {}", what));
  }

  std::uint64_t word(std::string_view what) {
    require(kWordBytes, what);
    at_ += kWordBytes;
    return load_word<std::endian::little>(data_ + at_ - kWordBytes);
  }

  // No count is believed unless the rest of the file has room for so many.
  std::size_t count(std::string_view what, std::size_t least_bytes_each) {
    const std::uint64_t number = word("a count");
    const std::size_t left = source_.size() - at_;
    if (number > left / least_bytes_each) {
      refuse_byte(at_ - kWordBytes,
                  fmt::format("the dbcop file is truncated or damaged: it announces {} {}, but "
                              "only {} bytes follow",
                              number, what, left));
    }
    return number;
  }

  bool flag(std::size_t offset, std::string_view what) const {
    const auto byte = static_cast<unsigned char>(data_[offset]);
    if (byte > 1) {
      refuse_byte(offset, fmt::format("dbcop's \"{}\" byte must be 0 or 1, not {}", what, byte));
    }
    return byte == 1;
  }

  void read_transaction() {
    std::ignore = source_.load_ahead(at_);
    source_.release_before(at_);
    builder_.anticipate(source_.share_before(at_));
    const std::size_t size = count("events", kEventBytes) * kEventBytes;
    require(size + 1, "a transaction");
    const std::size_t end = at_ + size;
    const std::string_view name = names_.next_transaction();
    builder_.begin({name, DbcopNames::session_of(name),
                    flag(end, "committed") ? Status::committed : Status::aborted});
    for (; at_ < end; at_ += kEventBytes) read_event();
    ++at_;
  }

  void read_event() {
    const bool is_write = flag(at_, "write");
    if (!flag(at_ + kEventBytes - 1, "succeeded")) return;
    const auto number = [&](std::size_t offset) {
      return Datum::of_unsigned(load_word<std::endian::little>(data_ + offset));
    };
    const KeyId key = builder_.key(number(at_ + 1));
    const Datum value = number(at_ + 1 + kWordBytes);
    is_write ? builder_.write(key, value) : builder_.read(key, value);
  }

  Source& source_;
  const char* data_ = source_.bytes().data();
  std::size_t at_ = 0;
  HistoryBuilder builder_;
  DbcopNames names_;
};

}  // namespace

bool looks_like_dbcop_binary(std::string_view head) {
  // The header's numbers are small. Text has six zero bytes in a row only where a crash has filled
  // all the rest with them.
  const std::size_t zeros = head.substr(0, 3 * kWordBytes).find(std::string(6, '\0'));
  return head.find_first_not_of('\0', zeros) != std::string_view::npos;
}

History read_dbcop_binary(Source& source) { return BinaryReader(source).read(); }

}  // namespace isoproof
