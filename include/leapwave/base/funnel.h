#pragma once

#include <functional>
#include <string>

namespace leapwave::parallel {

/// Collective. Rank 0 consumes the chunks of all ranks, in the order of the ranks, and no rank
/// holds more than one chunk. `produce` returns an empty chunk after its last. Neither function may
/// communicate, and an error in either is thrown on all ranks.
void funnel_to_root(const std::function<std::string()> &produce,
                    const std::function<void(const std::string &)> &consume);

} // namespace leapwave::parallel
