#pragma once

#include <leapwave/space/cell_memory.h>

namespace leapwave::scalar {

std::unique_ptr<CellLaw> make_cell_law(CellSampler &sampler);
std::unique_ptr<CellMemory> make_cell_memory(const Operator &op, const PmlProfile &profile);

} // namespace leapwave::scalar
