// Assertions. A broken one throws InternalError, so the verdict is "unknown" and never wrong.
#pragma once

namespace isoproof {

#ifdef ISOPROOF_AUDITS
inline constexpr bool kAudits = true;
#else
inline constexpr bool kAudits = false;
#endif

[[noreturn]] void invariant_broken(const char* condition, const char* file, int line);

}  // namespace isoproof

// For what costs next to nothing. It is checked in every build.
#define ISOPROOF_ASSERT(...)                           \
  (__builtin_expect(static_cast<bool>(__VA_ARGS__), 1) \
       ? void()                                        \
       : ::isoproof::invariant_broken(#__VA_ARGS__, __FILE__, __LINE__))

// For what takes a search or a pass of its own. Only the sanitized build checks it.
#define ISOPROOF_AUDIT(...) ISOPROOF_ASSERT(!::isoproof::kAudits || (__VA_ARGS__))
