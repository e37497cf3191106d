#pragma once

#include <leapwave/space/space.h>

#include <string_view>

namespace leapwave {

/// A time integrator carries each field from step to step.
struct Field {
  /// Values lie on the space's nodes, or on each cell's own, cell after cell.
  enum class Place { nodes, cell_points };

  std::string name;
  std::vector<Vector> components;
  Place place = Place::nodes;
};

/// The fields are U, V̄ and V^{n−1/2}. A *synchronized* state has V̄, a *staggered* one V^{n−1/2}.
namespace field {
inline constexpr std::string_view displacement = "displacement", velocity = "velocity",
                                  staggered_velocity = "staggered velocity";
}

/// Transfers, checkpoints and repeated slabs move a state as a whole, whatever fields it has.
class State {
public:
  /// Adds a function of one component.
  State &add(std::string_view name, Vector values);
  State &add(Field field);
  /// Removes a field of one component, and returns it.
  Vector take(std::string_view name);
  std::vector<Vector> take_components(std::string_view name);

  bool has(std::string_view name) const;
  /// The field must have one component.
  Vector &operator[](std::string_view name);
  const Vector &operator[](std::string_view name) const;

  std::size_t n_components() const;
  /// A function of a solid's space counts once for each direction.
  std::size_t values_per_cell(const Space &space) const;
  /// Writes a cell's nodal values, component by component, and returns their end.
  double *read(const Space &space, std::size_t cell, double *values) const;
  CellData to_cells(const Space &space) const;
  /// Collective. Rebuilds these fields from what read() gave, from `offset` in each cell's values.
  State from_cells(const Space &space, const CellData &data, std::size_t offset = 0) const;

private:
  std::size_t find(std::string_view name) const;

  std::vector<Field> fields;
};

} // namespace leapwave
