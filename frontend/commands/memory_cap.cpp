#include "frontend/commands/memory_cap.h"

#include <alloca.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <exception>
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

// A stack that cannot grow is a SIGSEGV, so it takes its address space before the heap can.
[[gnu::noinline]] void reserve_stack() {
  constexpr rlim_t kAmpleStack = rlim_t{2} << 20;
  rlimit limit{};
  getrlimit(RLIMIT_STACK, &limit);
  const std::size_t bytes = std::min(kAmpleStack, limit.rlim_cur / 2);
  void* const room = mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) throw std::bad_alloc();
  munmap(room, bytes);
  *static_cast<volatile char*>(alloca(bytes)) = 0;
}

// Z3's destructors allocate, and the runtime may find no room for an exception.
void stop_if_out_of_memory() {
  if (errno != ENOMEM) return;
  std::fflush(stdout);
  std::fputs("isoproof: stopped: out of memory\n", stderr);
  std::_Exit(static_cast<int>(ExitCode::undecided));
}

}  // namespace

void prepare_for_scarce_memory() {
  static const std::terminate_handler usual = std::set_terminate([] {
    stop_if_out_of_memory();
    usual();
  });
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return;
  // Each further heap reserves 64 MiB, and a thread that gets none maps every block by itself.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_TOP_PAD, 0);
  malloc_trim(0);
  reserve_stack();
}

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
