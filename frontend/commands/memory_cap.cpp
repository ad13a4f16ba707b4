#include "frontend/commands/memory_cap.h"

#include <malloc.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "support/errors.h"

namespace isoproof {
namespace {

// Less would not leave room to report that memory ran out.
constexpr std::uint64_t kSmallestCap = std::uint64_t{1} << 20;

// The file's number at this position, from 1, or 0 if it has none.
std::uint64_t number_in(const char* path, int position) {
  std::ifstream file(path);
  std::uint64_t number = 0;
  while (position > 0 && file >> number) --position;
  return position == 0 ? number : 0;
}

std::uint64_t available_bytes() {
  struct sysinfo machine {};
  sysinfo(&machine);
  std::uint64_t bytes = (std::uint64_t{machine.totalram} + machine.totalswap) * machine.mem_unit;
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (const std::uint64_t limit = number_in(path, 1); limit > 0) bytes = std::min(bytes, limit);
  }
  return bytes;
}

}  // namespace

void cap_memory(std::uint64_t bytes) {
  if (bytes == 0) {
    bytes = available_bytes();
  } else {
    // A heap that grows in large steps would overshoot a small cap, or fail below it.
    mallopt(M_TOP_PAD, 0);
    malloc_trim(0);
  }
  // What is mapped already is free of charge: a sanitizer reserves terabytes before main().
  constexpr int kDataPages = 6;
  const std::uint64_t mapped = number_in("/proc/self/statm", kDataPages) * getpagesize();
  rlimit limit{};
  if (bytes == 0 || getrlimit(RLIMIT_DATA, &limit) != 0) return;
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, mapped + bytes);
  setrlimit(RLIMIT_DATA, &limit);
}

void add_memory_flag(Options& options, std::uint64_t& bytes) {
  const auto take = [&bytes](const std::string& text) {
    bytes = parse_size(text);
    if (bytes < kSmallestCap) throw InputError("expected a size with its unit, from 1M up");
  };
  options.value("max-memory", "SIZE", take,
                "answer \"unknown\" rather than use more memory, as in 512M or 4G (default: the "
                "machine's)");
}

}  // namespace isoproof
