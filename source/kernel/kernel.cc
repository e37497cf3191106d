#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/kernel/kernel.h>

#include <strings.h>

#include <cstdlib>
#include <vector>

namespace leapwave::kernel {

// One copy of simd/ is compiled into each of these namespaces.
namespace avx512 {
extern const InstructionSet loops;
}
namespace avx2 {
extern const InstructionSet loops;
}
namespace portable {
extern const InstructionSet loops;
}

namespace {

std::vector<const InstructionSet *> detect() {
  std::vector<const InstructionSet *> sets;
#ifdef __x86_64__
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl"))
    sets.push_back(&avx512::loops);
  if (has_avx2)
    sets.push_back(&avx2::loops);
#endif
  sets.push_back(&portable::loops);
  return sets;
}

const InstructionSet *choose() {
  const char *wanted = std::getenv("LEAPWAVE_INSTRUCTION_SET");
  std::string names;
  for (const InstructionSet *set : detect()) {
    if (wanted == nullptr || *wanted == 0 || strcasecmp(wanted, set->name) == 0)
      return set;
    names += concat(names.empty() ? "" : ", ", set->name);
  }
  throw InputError(concat("LEAPWAVE_INSTRUCTION_SET = ", wanted,
                          ": this processor cannot run that. Choose one of: ", names, "."));
}

const InstructionSet *&current() {
  static const InstructionSet *set = choose();
  return set;
}

} // namespace

const InstructionSet *available_instruction_set(int number) {
  const std::vector<const InstructionSet *> sets = detect();
  return number < static_cast<int>(sets.size()) ? sets[number] : nullptr;
}

const InstructionSet &instruction_set() {
  return *current();
}

void use_instruction_set(const InstructionSet &set) {
  current() = &set;
}

} // namespace leapwave::kernel
