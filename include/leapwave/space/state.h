#pragma once

#include <leapwave/space/space.h>

#include <string_view>

namespace leapwave {

/// One quantity that a scheme carries from step to step.
struct Field {
  /// A function of the space, or values of each cell's own at its nodes, one cell after another.
  enum class Place { nodes, cell_points };

  std::string name;
  std::vector<Vector> components;
  Place place = Place::nodes;
};

/// U, V̄ and V^{n−1/2}. A state is *synchronized* if it has the second, *staggered* with the third.
namespace field {
inline constexpr std::string_view displacement = "displacement", velocity = "velocity",
                                  staggered_velocity = "staggered velocity";
}

/// All that a solution is at one time. Transfers, checkpoints and a return to an earlier time move
/// it as a whole, whatever fields it has.
class State {
public:
  /// Adds a function of one component.
  State &add(std::string_view name, Vector values);
  State &add(Field field);
  /// Removes a field of one component, and returns it.
  Vector take(std::string_view name);
  /// Likewise any field.
  std::vector<Vector> take_components(std::string_view name);

  bool has(std::string_view name) const;
  /// A field of one component.
  Vector &operator[](std::string_view name);
  const Vector &operator[](std::string_view name) const;

  /// Of all fields together.
  std::size_t n_components() const;
  /// A function of a solid's space counts once for each direction.
  std::size_t values_per_cell(const Space &space) const;
  /// Each component at the nodes of a cell, one after another. Returns where they end.
  double *read(const Space &space, std::size_t cell, double *values) const;
  CellData to_cells(const Space &space) const;
  /// Collective. The same fields on a space, from what read() gave there. They start at `offset`
  /// among each cell's values.
  State from_cells(const Space &space, const CellData &data, std::size_t offset = 0) const;

private:
  std::size_t find(std::string_view name) const;

  std::vector<Field> fields;
};

} // namespace leapwave
