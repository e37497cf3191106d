#pragma once

namespace leapwave {

#ifdef LEAPWAVE_ASSERTIONS
inline constexpr bool checks_invariants = true;
#else
inline constexpr bool checks_invariants = false;
#endif

[[noreturn]] void fail_assertion(const char *condition, const char *meaning, const char *file,
                                 int line);

} // namespace leapwave

/// States an invariant, which the debug build checks. Bad input gets an InputError instead.
#define LEAPWAVE_ASSERT(condition, meaning)                                                        \
  do {                                                                                             \
    if constexpr (::leapwave::checks_invariants)                                                   \
      if (!(condition))                                                                            \
        ::leapwave::fail_assertion(#condition, meaning, __FILE__, __LINE__);                       \
  } while (false)
