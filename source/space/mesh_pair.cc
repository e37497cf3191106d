#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/mesh_pair.h>

namespace leapwave {
namespace {

enum class Target { nodes, gauss_points, from_gauss_points };

/// Caches the matrices from a cell's nodes to the points of a cell inside it.
class Restrictions {
public:
  explicit Restrictions(const Space &space) : dimension(space.dimension()), n(space.degree() + 1) {}

  std::array<const Matrix1d *, 3> operator()(const Cell &outer, const Cell &inner, Target target) {
    const int depth = inner.level - outer.level;
    std::array<const Matrix1d *, 3> result{};
    for (int d = 0; d < dimension; ++d) {
      const std::uint32_t place = (inner.corner[d] - outer.corner[d]) / inner.length();
      const auto [entry, is_new] = known.try_emplace({depth, place, target});
      if (is_new) {
        const double scale = std::ldexp(1., -depth);
        const Rule &points = target == Target::nodes ? lobatto(n) : gauss(n);
        entry->second = interpolation(lobatto(n).points, points.points, place * scale, scale);
        if (target == Target::from_gauss_points)
          entry->second = entry->second.transposed();
      }
      result[d] = &entry->second;
    }
    return result;
  }

private:
  int dimension, n;
  std::map<std::tuple<int, std::uint32_t, Target>, Matrix1d> known;
};

CellData to_cells(const Space &space, const Vector &function) {
  LEAPWAVE_ASSERT(space.satisfies_constraints(function), "cells read a function");
  const std::size_t n_nodes = space.nodes_per_cell();
  CellData data{space.n_components() * n_nodes, space.mesh().cells(), {}};
  data.values.resize(data.cells.size() * data.values_per_cell);
  for (std::size_t cell = 0; cell < data.cells.size(); ++cell)
    for (int c = 0; c < space.n_components(); ++c)
      space.read(function, cell, data.of(cell) + c * n_nodes, c);
  return data;
}

} // namespace

MeshPair::MeshPair(const Space &from, const Space &to)
    : from(from), to(to), old_cells(to.mesh().fetch(with_own_levels(from.mesh().cells())).cells) {
  LEAPWAVE_ASSERT(from.degree() == to.degree(), "both spaces have one degree");
  std::size_t first = 0;
  for (const Cell &cell : to.mesh().cells()) {
    while (!old_cells[first].overlaps(cell))
      ++first;
    std::size_t last = first + 1;
    while (last < old_cells.size() && cell.contains(old_cells[last]))
      ++last;
    ranges.emplace_back(first, last);
    first = last - 1;
  }
}

CellMarks MeshPair::changed_cells() const {
  CellMarks marks(ranges.size());
  for (std::size_t cell = 0; cell < marks.size(); ++cell)
    marks[cell] = old_cells[ranges[cell].first] != to.mesh().cells()[cell] ? 1 : 0;
  return marks;
}

std::vector<int> MeshPair::levels_gained() const {
  std::vector<int> gains(ranges.size());
  for (std::size_t cell = 0; cell < gains.size(); ++cell)
    gains[cell] = std::max(0, to.mesh().cells()[cell].level - old_cells[ranges[cell].first].level);
  return gains;
}

CellMarks MeshPair::carry(const CellMarks &old) const {
  CellData data{1, from.mesh().cells(), {old.begin(), old.end()}};
  data.values.resize(data.cells.size());
  data = to.mesh().fetch(std::move(data));
  CellMarks marks(ranges.size());
  for (std::size_t cell = 0; cell < marks.size(); ++cell)
    for (auto [i, last] = ranges[cell]; i < last; ++i)
      marks[cell] |= data.values[i] != 0 ? 1 : 0;
  return marks;
}

void MeshPair::interpolate_from_parts(const CellData &old, std::size_t cell, double *values) const {
  const Cell &whole = to.mesh().cells()[cell];
  const int n = to.degree() + 1, dimension = to.dimension();
  const std::vector<double> &nodes = lobatto(n).points;
  for (auto [i, last] = ranges[cell]; i < last; ++i) {
    const Cell &part = old.cells[i];
    const double scale = whole.size() / part.size();
    // The nodes in this part are a block; one on a border between parts is set by both.
    std::array<int, 3> first{}, count{1, 1, 1};
    std::array<Matrix1d, 3> along;
    for (int d = 0; d < dimension; ++d) {
      const double offset = (whole.origin(d) - part.origin(d)) / part.size();
      const auto n_below = [&](double end) {
        return static_cast<int>(
            std::ranges::count_if(nodes, [&](double x) { return offset + scale * x < end; }));
      };
      first[d] = n_below(-1e-9);
      count[d] = n_below(1 + 1e-9) - first[d];
      along[d] = interpolation(nodes, std::span(nodes).subspan(first[d], count[d]), offset, scale);
    }
    if (count[0] * count[1] * count[2] == 0)
      continue;
    for (std::size_t start = 0; start < old.values_per_cell; start += to.nodes_per_cell()) {
      CellValues block;
      apply_tensor(dimension, {along.data(), &along[1], &along[2]}, old.of(i) + start,
                   block.data());
      const double *next = block.data();
      for (int z = first[2]; z < first[2] + count[2]; ++z)
        for (int y = first[1]; y < first[1] + count[1]; ++y)
          for (int x = first[0]; x < first[0] + count[0]; ++x)
            values[start + (z * n + y) * n + x] = *next++;
    }
  }
}

void MeshPair::mend_repeated_coarsening(const std::function<CellData()> &old_values,
                                        CellData &moved) const {
  std::vector<std::size_t> deep;
  for (std::size_t cell = 0; cell < ranges.size(); ++cell)
    if (ranges[cell].second - ranges[cell].first > 1U << to.dimension())
      deep.push_back(cell);
  if (!parallel::any(!deep.empty()))
    return;
  const CellData old = to.mesh().fetch(old_values());
  for (const std::size_t cell : deep)
    interpolate_from_parts(old, cell, moved.of(cell));
}

Vector MeshPair::interpolate(const Vector &old) const {
  Restrictions restriction(to);
  const CellData data = to.mesh().fetch(to_cells(from, old));
  const std::size_t n_nodes = to.nodes_per_cell();
  std::vector<double> joined(data.values_per_cell);
  return to.from_cells([&](std::size_t cell, int component, double *values) {
    const Cell &now = to.mesh().cells()[cell];
    const std::size_t i = ranges[cell].first, start = component * n_nodes;
    if (old_cells[i] == now) {
      std::copy_n(data.of(i) + start, n_nodes, values);
    } else if (old_cells[i].level < now.level) {
      apply_tensor(to.dimension(), restriction(old_cells[i], now, Target::nodes),
                   data.of(i) + start, values);
    } else {
      if (component == 0)
        interpolate_from_parts(data, cell, joined.data());
      std::copy_n(&joined[start], n_nodes, values);
    }
  });
}

MeshPair::Difference MeshPair::difference(const Vector &old, const Vector *now,
                                          const CellMarks &only) const {
  const CellData data = to.mesh().fetch(to_cells(from, old));
  const int dimension = to.dimension(), n_points = to.nodes_per_cell();
  LEAPWAVE_ASSERT(now == nullptr || to.satisfies_constraints(*now), "cells read a function");
  Restrictions restriction(to);
  CellSampler sampler = to.sampler(gauss(to.degree() + 1));
  Difference result{to.zeros(), std::vector<double>(ranges.size())};
  CellValues own{}, minuend{}, g{};
  const auto integrate = [&](std::size_t cell, std::size_t i) {
    const Cell &whole = to.mesh().cells()[cell];
    const Cell &piece = old_cells[i].level > whole.level ? old_cells[i] : whole;
    const std::span<const double> masses = sampler.masses(piece, to.media()[cell]);
    for (int c = 0; c < to.n_components(); ++c) {
      apply_tensor(dimension, restriction(old_cells[i], piece, Target::gauss_points),
                   data.of(i) + std::ptrdiff_t{c} * n_points, g.data());
      if (now != nullptr) {
        to.read(*now, cell, own.data(), c);
        apply_tensor(dimension, restriction(whole, piece, Target::gauss_points), own.data(),
                     minuend.data());
      }
      double square = 0;
      for (int point = 0; point < n_points; ++point) {
        const double value = minuend[point] - g[point];
        g[point] = masses[point] * value;
        square += g[point] * value;
      }
      result.squares[cell] += square;
      apply_tensor(dimension, restriction(whole, piece, Target::from_gauss_points), g.data(),
                   g.data());
      to.add(g.data(), cell, result.load, c);
    }
  };
  parallel::together([&] {
    for (std::size_t cell = 0; cell < ranges.size(); ++cell) {
      if (!only.empty() && only[cell] == 0)
        continue;
      for (auto [i, last] = ranges[cell]; i < last; ++i)
        integrate(cell, i);
    }
  });
  to.assemble(result.load);
  return result;
}

} // namespace leapwave
