#include "line_queries.h"

#include <leapwave/base/parallel.h>
#include <leapwave/mesh/deal_triangulation.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <numeric>

namespace leapwave {
namespace {

using Iterator = dealii::Triangulation<1>::cell_iterator;

template <typename Visit>
void for_each_interval(const dealii::Triangulation<1> &line, const Visit &visit) {
  for (const Iterator &root : line.cell_iterators_on_level(0))
    for_each_leaf(root, Cell{root->index()}, visit);
}

struct Interval {
  Cell place;
  int rank;
  bool joins_previous;
};

/// The list ends with an extra interval that joins nothing.
std::vector<Interval> intervals_of(const Line &line) {
  std::vector<Interval> all;
  for_each_interval(line, [&](const Iterator &cell, const Cell &place) {
    all.push_back({place, static_cast<int>(cell->subdomain_id()), !cell->at_boundary(0)});
  });
  all.push_back({{}, parallel::n_ranks(), false});
  return all;
}

std::pair<long, long> own_range(const std::vector<Interval> &all) {
  const auto start = [&](int rank) {
    return std::ranges::lower_bound(all, rank, {}, &Interval::rank) - all.begin();
  };
  return {start(parallel::rank()), start(parallel::rank() + 1)};
}

void append_leaves(const Cell &cell, const SplitRule &rule, std::vector<Cell> &cells) {
  if (!rule(cell)) {
    cells.push_back(cell);
    return;
  }
  append_leaves(cell.child(0), rule, cells);
  append_leaves(cell.child(1), rule, cells);
}

std::vector<Cell> own_share(const std::vector<Cell> &all) {
  const auto start = [&](long rank) {
    return all.begin() + std::ssize(all) * rank / parallel::n_ranks();
  };
  return {start(parallel::rank()), start(parallel::rank() + 1)};
}

/// Lets a triangulation of the same trees add the cells that the balance needs.
std::vector<Cell> balanced(const Line &line, const std::vector<Cell> &wanted) {
  std::vector<dealii::Point<1>> vertices;
  std::vector<dealii::CellData<1>> roots;
  for (const Iterator &root : line.cell_iterators_on_level(0)) {
    if (root->at_boundary(0))
      vertices.push_back(root->vertex(0));
    vertices.push_back(root->vertex(1));
    for (auto &ends = roots.emplace_back().vertices; const unsigned end : {0, 1})
      ends[end] = vertices.size() - 2 + end;
  }
  dealii::Triangulation<1> sketch(dealii::Triangulation<1>::limit_level_difference_at_vertices);
  sketch.create_triangulation(vertices, roots, {});
  for (;; sketch.execute_coarsening_and_refinement()) {
    std::vector<Cell> cells;
    bool is_done = true;
    auto next = wanted.begin();
    for_each_interval(sketch, [&](const Iterator &cell, const Cell &place) {
      cells.push_back(place);
      while (next->ends_before(place))
        ++next;
      if (next->level > place.level) {
        cell->set_refine_flag();
        is_done = false;
      }
    });
    if (is_done)
      return cells;
  }
}

} // namespace

NodeNumbering number_nodes(const Line &line, int degree) {
  const std::vector<Interval> all = intervals_of(line);
  const auto [first, last] = own_range(all);
  NodeNumbering result;
  result.degree = degree;
  result.nodes_per_cell = degree + 1;
  result.hanging.assign(last - first, 0);
  // A node between two cells belongs to the left one's rank.
  const auto n_new_nodes = [&](long i) { return degree + (all[i].joins_previous ? 0 : 1); };
  for (long i = 0; i < first; ++i)
    result.first_global += n_new_nodes(i);
  for (long i = first; i < last; ++i)
    result.n_owned += n_new_nodes(i);
  result.n_nodes = result.n_owned;
  if (first == last)
    return result;

  std::uint32_t next = 0, latest = result.n_owned;
  if (all[first].joins_previous) {
    ++result.n_nodes;
    result.globals_of_others.push_back(result.first_global - 1);
    result.neighbours.push_back({all[first - 1].rank, {latest}});
  }
  for (long i = first; i < last; ++i)
    for (int node = 0; node <= degree; ++node) {
      if (node > 0 || !all[i].joins_previous)
        latest = next++;
      result.cell_nodes.push_back(latest);
    }
  if (all[last].joins_previous)
    result.neighbours.push_back({all[last].rank, {latest}});
  return result;
}

void for_each_face(const Line &line, const FaceVisitor &visit) {
  const std::vector<Interval> all = intervals_of(line);
  const std::pair own = own_range(all);
  const auto side = [&](long i, int face) {
    const bool mine = i >= own.first && i < own.second;
    return Face::Side{all[i].place, face, all[i].rank, mine ? static_cast<int>(i - own.first) : -1};
  };
  for (long i = own.first; i < own.second; ++i) {
    if (!all[i].joins_previous)
      visit({{side(i, 0)}, true});
    else if (i == own.first)
      visit({{side(i - 1, 1), side(i, 0)}});
    visit(all[i + 1].joins_previous ? Face{{side(i, 1), side(i + 1, 0)}}
                                    : Face{{side(i, 1)}, true});
  }
}

std::vector<Cell> plan_cells(const Line &line, int base_level,
                             const AnyTriangulation::RuleMaker &make_rule,
                             const std::function<void()> &check) {
  std::vector<Cell> base, leaves;
  for (int tree = 0; tree < static_cast<int>(line.n_cells(0)); ++tree)
    append_leaves(
        {tree}, [&](const Cell &cell) { return cell.level < base_level; }, base);
  const std::vector<Cell> own = own_share(base);
  const SplitRule rule = make_rule(own);
  for (const Cell &cell : own)
    append_leaves(cell, rule, leaves);
  check();
  leaves = parallel::gather(leaves);
  return own_share(leaves.size() > base.size() ? balanced(line, leaves) : leaves);
}

void spread_line(Line &line, const std::vector<int> &weights) {
  const long n_ranks = parallel::n_ranks();
  const long total =
      weights.empty() ? line.n_active_cells() : std::reduce(weights.begin(), weights.end(), 0L);
  long before = 0, i = 0;
  for_each_interval(line, [&](const Iterator &cell, const Cell &) {
    cell->set_subdomain_id(before * n_ranks / total);
    before += weights.empty() ? 1 : weights[i++];
  });
}

} // namespace leapwave
