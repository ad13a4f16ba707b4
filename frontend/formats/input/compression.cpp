#include "frontend/formats/input/compression.h"

#include <fmt/core.h>
#include <zstd.h>
#include <zstd_errors.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>

#include "frontend/formats/reader.h"
#include "support/errors.h"

namespace isoproof {
namespace {

constexpr std::size_t kStepBytes = std::size_t{1} << 18;
// Real histories shrink 5 to 50 times. Far beyond that, refuse before memory fills.
constexpr std::size_t kMaxExpansion = 500;
constexpr std::size_t kAlwaysAllowed = std::size_t{1} << 27;

bool is_gzip(std::string_view head) { return head.starts_with("\x1f\x8b\x08"); }

bool is_zstd(std::string_view head) {
  // Any of sixteen skippable frames may come first, as with pzstd. Old releases have lower numbers.
  if (head.size() < 4) return false;
  if (head.substr(1, 3) == "\x2a\x4d\x18") return (head[0] & 0xf0) == 0x50;
  return head.substr(1, 3) == "\xb5\x2f\xfd" && head[0] >= 0x25 && head[0] <= 0x28;
}

struct Step {
  std::size_t taken;
  std::size_t given;
  // At the end of a member or frame.
  bool at_boundary;
  const char* damage;
};

class Gzip {
 public:
  static constexpr std::string_view kName = "gzip";

  Gzip() {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;
  ~Gzip() { inflateEnd(&stream_); }

  Step step(std::string_view in, std::span<char> out) {
    stream_.next_in = reinterpret_cast<const Bytef*>(in.data());
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = static_cast<uInt>(out.size());
    const int code = inflate(&stream_, Z_NO_FLUSH);
    if (code == Z_MEM_ERROR) throw std::bad_alloc();
    const Step result{in.size() - stream_.avail_in, out.size() - stream_.avail_out,
                      code == Z_STREAM_END, stream_.msg};
    if (result.at_boundary) inflateReset(&stream_);
    return result;
  }

 private:
  z_stream stream_{};
};

class Zstd {
 public:
  static constexpr std::string_view kName = "zstd";

  Zstd() {
    if (!stream_) throw std::bad_alloc();
    // As `zstd --long` needs.
    ZSTD_DCtx_setParameter(stream_.get(), ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

  Step step(std::string_view in, std::span<char> out) {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t code = ZSTD_decompressStream(stream_.get(), &to, &from);
    if (ZSTD_getErrorCode(code) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    return {from.pos, to.pos, code == 0, ZSTD_isError(code) ? ZSTD_getErrorName(code) : nullptr};
  }

 private:
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> stream_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

void check_expansion(std::size_t taken, std::size_t given, const ReadOptions& options) {
  check_size(given, options);
  const bool user_set_limit = options.max_bytes != ReadOptions{}.max_bytes;
  if (user_set_limit || given <= std::max(kAlwaysAllowed, taken * kMaxExpansion)) return;
  throw InputError(
      fmt::format("the input decompresses to more than the limit of {} times its size; if it is a "
                  "real history, give its size with --max-input-size",
                  kMaxExpansion));
}

// Takes the members or frames from `at` on, up to one that `starts` does not accept. Returns false
// if one is cut short.
template <typename Codec>
bool expand(std::string_view packed, std::size_t& at, bool (*starts)(std::string_view),
            Bytes& bytes, const ReadOptions& options, const HeadCheck& check) {
  for (Codec codec;;) {
    options.deadline.check();
    const std::size_t earlier_size = bytes.size();
    const Step step = codec.step(packed.substr(at, kStepBytes), bytes.room(kStepBytes));
    at += step.taken;
    if (step.damage != nullptr) {
      refuse_byte(at, fmt::format("the {} data are damaged: {}", Codec::kName, step.damage));
    }
    bytes.keep(step.given);
    check_expansion(at, bytes.size(), options);
    check_head_once(bytes, earlier_size, check);
    if (step.at_boundary && !starts(packed.substr(at))) return true;
    if (step.taken == 0 && step.given == 0) return false;
  }
}

}  // namespace

bool is_compressed(std::string_view head) { return is_gzip(head) || is_zstd(head); }

Decompressed decompress(std::string_view packed, const ReadOptions& options,
                        const HeadCheck& check) {
  Decompressed result{.complete = true};
  std::size_t at = 0;
  while (result.complete && is_compressed(packed.substr(at))) {
    result.complete = is_gzip(packed.substr(at))
                          ? expand<Gzip>(packed, at, is_gzip, result.bytes, options, check)
                          : expand<Zstd>(packed, at, is_zstd, result.bytes, options, check);
    // Tapes and block devices pad with zeros.
    if (result.complete) at = std::min(packed.find_first_not_of('\0', at), packed.size());
  }
  const std::string_view rest = packed.substr(at);
  const auto is_start_of = [&](std::string_view magic) { return magic.starts_with(rest); };
  if (!rest.empty() && (is_start_of("\x1f\x8b") || is_start_of("\x28\xb5\x2f")))
    result.complete = false;
  if (result.complete && !rest.empty() && !is_gzip(packed)) {
    refuse_byte(at, "the zstd data are damaged: no frame starts here");
  }
  if (result.complete) result.trailing_bytes = rest.size();
  return result;
}

}  // namespace isoproof
