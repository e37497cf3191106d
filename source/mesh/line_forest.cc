#include <leapwave/base/parallel.h>
#include <leapwave/mesh/forest.h>

#include <algorithm>
#include <numeric>

namespace leapwave {
namespace {

void append_refined(const Cell &cell, const Forest::SplitRule &rule, std::vector<Cell> &cells) {
  if (!rule(cell)) {
    cells.push_back(cell);
    return;
  }
  append_refined(cell.child(0), rule, cells);
  append_refined(cell.child(1), rule, cells);
}

/// Every rank knows all cells, and owns those from starts[rank] on.
class LineForest : public Forest {
public:
  explicit LineForest(const CoarseMesh &coarse) : coarse(coarse) {
    const SplitRule to_base = [&](const Cell &cell) { return cell.level < coarse.base_level; };
    for (int tree = 0; tree < coarse.n_cells(); ++tree)
      append_refined({tree}, to_base, all);
    divide(std::vector<int>(all.size(), 1));
  }

  std::unique_ptr<Forest> copy() const override { return std::make_unique<LineForest>(*this); }

  std::vector<Cell> cells() const override { return {all.begin() + first(), all.begin() + last()}; }

  void refine(const SplitRule &rule) override {
    std::vector<Cell> mine;
    for (const Cell &cell : cells())
      append_refined(cell, rule, mine);
    all = parallel::gather(mine);
    divide(std::vector<int>(all.size(), 1));
  }

  void balance() override {
    for (std::size_t n_before = 0; n_before != all.size();) {
      n_before = all.size();
      std::vector<Cell> balanced;
      for (long i = 0; i < size(); ++i)
        if ((joins_previous(i) && all[i - 1].level > all[i].level + 1) ||
            (joins_previous(i + 1) && all[i + 1].level > all[i].level + 1))
          balanced.insert(balanced.end(), {all[i].child(0), all[i].child(1)});
        else
          balanced.push_back(all[i]);
      all = std::move(balanced);
    }
    divide(std::vector<int>(all.size(), 1));
  }

  void partition(const std::vector<int> *weights) override {
    divide(weights != nullptr ? parallel::gather(*weights) : std::vector<int>(all.size(), 1));
  }

  NodeNumbering number_nodes(int degree) const override {
    NodeNumbering result;
    result.degree = degree;
    result.nodes_per_cell = degree + 1;
    result.hanging.assign(last() - first(), 0);
    // A node between two cells belongs to the left one's rank.
    const auto n_new_nodes = [&](long i) { return degree + (joins_previous(i) ? 0 : 1); };
    for (long i = 0; i < first(); ++i)
      result.first_global += n_new_nodes(i);
    for (long i = first(); i < last(); ++i)
      result.n_owned += n_new_nodes(i);
    result.n_nodes = result.n_owned;
    if (first() == last())
      return result;
    std::uint32_t next = 0, latest = result.n_owned;
    if (joins_previous(first())) {
      ++result.n_nodes;
      result.globals_of_others.push_back(result.first_global - 1);
      result.neighbours.push_back({owner(first() - 1), {latest}});
    }
    for (long i = first(); i < last(); ++i)
      for (int node = 0; node <= degree; ++node) {
        if (node > 0 || !joins_previous(i))
          latest = next++;
        result.cell_nodes.push_back(latest);
      }
    if (joins_previous(last()))
      result.neighbours.push_back({owner(last()), {latest}});
    return result;
  }

  void for_each_face(const std::function<void(const Face &)> &visit) const override {
    const auto side = [&](long i, int face) {
      const bool mine = i >= first() && i < last();
      return Face::Side{all[i], face, owner(i), mine ? static_cast<int>(i - first()) : -1};
    };
    for (long i = first(); i < last(); ++i) {
      if (!joins_previous(i))
        visit({{side(i, 0)}, true});
      else if (i == first())
        visit({{side(i - 1, 1), side(i, 0)}});
      visit(joins_previous(i + 1) ? Face{{side(i, 1), side(i + 1, 0)}} : Face{{side(i, 1)}, true});
    }
  }

private:
  long size() const { return static_cast<long>(all.size()); }
  long first() const { return starts[rank]; }
  long last() const { return starts[rank + 1]; }

  int owner(long i) const {
    return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), i) - starts.begin() - 1);
  }

  bool joins_previous(long i) const {
    return i > 0 && i < size() &&
           (all[i - 1].tree == all[i].tree || coarse.cell_vertices[2 * all[i - 1].tree + 1] ==
                                                  coarse.cell_vertices[2UL * all[i].tree]);
  }

  void divide(const std::vector<int> &weights) {
    const int n_ranks = parallel::n_ranks();
    const long total = std::accumulate(weights.begin(), weights.end(), 0L);
    starts.assign(n_ranks + 1, size());
    long i = 0, before = 0;
    for (int part = 0; part < n_ranks; ++part) {
      for (; before < total * part / n_ranks; ++i)
        before += weights[i];
      starts[part] = i;
    }
  }

  const CoarseMesh &coarse;
  int rank = parallel::rank();
  std::vector<Cell> all;
  std::vector<long> starts;
};

} // namespace

std::unique_ptr<Forest> make_line_forest(const CoarseMesh &coarse) {
  return std::make_unique<LineForest>(coarse);
}

} // namespace leapwave
