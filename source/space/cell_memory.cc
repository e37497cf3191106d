#include <leapwave/space/cell_memory.h>

#include <leapwave/space/cell_batches.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>

namespace leapwave {

using kernel::n_relaxations;
static_assert(n_relaxations == Attenuation::n_rates);

CellMemory::CellMemory(const Space &space, int per_stretch, int per_relaxation)
    : space(space), dimension(space.dimension()), lanes(space.layout().lanes),
      n_nodes(space.nodes_per_cell()), stretches(space.medium().layer() != nullptr),
      attenuates(space.medium().attenuation() != nullptr && !space.medium().loses_at_nodes()),
      n_components((stretches ? dimension * per_stretch : 0) +
                   (attenuates ? n_relaxations * per_relaxation : 0)),
      loop(space.physics().loops().memory_loop(dimension, space.degree())) {}

void CellMemory::make_batches(
    CellSampler &sampler, const std::function<void(std::vector<int> &)> &sort,
    const std::function<void(std::span<const int>, kernel::MemoryBatch &)> &append) {
  const std::vector<Cell> &all = space.mesh().cells();
  places.resize(all.size());
  for (const kernel::Batch &of_space : space.layout().batches) {
    first_batches.push_back(static_cast<Index>(batches.size()));
    std::vector<int> chosen = cells_of(space, of_space, [&](int cell) {
      return attenuates || space.medium().is_in_layer(all[cell]);
    });
    if (sort)
      sort(chosen);
    form_batches(space, chosen, slots, [&](std::span<const int> cells) {
      kernel::MemoryBatch batch{of_space.metric,     0,   0, attenuates ? 1U : 0U, slots.size(),
                                coefficients.size(), size};
      for (int lane = 0; const int index : cells) {
        places[index] = {static_cast<int>(batches.size()), lane++};
        for (const Wave wave : space.medium().waves())
          if (batch.n_shares == 1)
            if (const auto losses = sampler.losses(all[index], wave);
                std::ranges::count(losses, losses[0]) < std::ssize(losses))
              batch.n_shares = static_cast<Index>(n_nodes);
      }
      append(cells, batch);
      batches.push_back(batch);
    });
  }
  first_batches.push_back(static_cast<Index>(batches.size()));
}

void CellMemory::find_load(const kernel::Relaxation &rule, const Vector &x,
                           const ActiveRanges &active, Vector &values, Vector &load) const {
  LEAPWAVE_ASSERT(values.size() == size && load.size() >= space.n_slots(lowest_tier()),
                  "there is room for the memory and its load");
  const kernel::MemoryBatches cells{space.batches().shape, batches.data(), slots.data(),
                                    coefficients.data(), values.data()};
  const auto run = [&](std::size_t first, std::size_t last, kernel::Finisher *) {
    loop(cells, rule, first_batches[first], first_batches[last], x.data(), load.data());
  };
  space.sweep(std::cref(run), load.data(), lowest_tier(), {}, nullptr, active);
}

std::vector<Vector> CellMemory::to_components(const Vector *values) const {
  if (values == nullptr)
    return std::vector<Vector>(n_components);
  std::vector<Vector> components(n_components, Vector(places.size() * n_nodes));
  for_each_term(false, [&](int component, std::size_t point, std::size_t value, double factor) {
    components[component][point] += factor * (*values)[value];
  });
  return components;
}

Vector CellMemory::from_components(const std::vector<Vector> &components) const {
  LEAPWAVE_ASSERT(std::ssize(components) == n_components, "the field is of this memory");
  Vector values(size);
  for_each_term(true, [&](int component, std::size_t point, std::size_t value, double factor) {
    values[value] += factor * components[component][point];
  });
  return values;
}

} // namespace leapwave
