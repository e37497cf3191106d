#include <leapwave/base/format.h>
#include <leapwave/base/tensor_product.h>
#include <leapwave/mesh/matched_layer.h>

#include <numeric>

namespace leapwave {
namespace {

constexpr const char *key = "Boundary/Matched layer cells";

/// Thicker cells are reached in steps of this ratio, or they would miss a source's near field.
constexpr double grading_ratio = 3;

struct TreeFace {
  int tree, face;
};

/// Extrudes the open faces side by side. The flanks of a side's PML take the condition of the
/// boundary that they continue, so an open one later grows a corner.
class LayerBuilder {
public:
  LayerBuilder(CoarseMesh &mesh, const BoundarySettings &boundary, const KeyOrigins &keys)
      : mesh(mesh), keys(keys), dimension(mesh.dimension), n_corners(1 << dimension),
        conditions(conditions_by_label(mesh, boundary, keys)),
        widths(boundary.matched_layer_widths.value_or(LayerWidths{})) {
    shape.inner = bounding_box_as_given(mesh);
    shape.wall = static_cast<int>(conditions.size());
    conditions.emplace_back();
  }

  /// Tells whether a PML that is `n_trees` thick needs further trees for its grading.
  bool is_graded(int n_trees) {
    const std::array<double, 6> thicknesses = mean_thicknesses();
    for (int side = 0; side < 2 * dimension; ++side)
      if (thicknesses[side] > 0 && widths[side] >= grading_ratio * n_trees * thicknesses[side])
        return true;
    return false;
  }

  void build(int n_trees) {
    const std::array<double, 6> thicknesses = mean_thicknesses();
    int n_on_the_left = 0;
    for (int side = 0; side < 2 * dimension; ++side) {
      if (thicknesses[side] == 0)
        continue;
      shape.widths[side] = widths[side] > 0 ? widths[side] : n_trees * thicknesses[side];
      const std::vector<double> depths = depths_of_faces(side, n_trees, thicknesses[side]);
      extrude(side, depths);
      if (dimension == 1 && side == 0)
        n_on_the_left = static_cast<int>(depths.size()) - 1;
    }
    mesh.layer = shape;
    if (dimension == 1)
      sort_from_left_to_right(n_on_the_left);
  }

private:
  /// A face's edge has two vertices, or in 2D one vertex twice.
  using Rim = std::pair<int, int>;

  int &label(TreeFace at) { return mesh.boundaries.of_entity[2UL * dimension * at.tree + at.face]; }
  int vertex(int tree, int corner) const {
    return mesh.cell_vertices[std::size_t{1} * tree * n_corners + corner];
  }
  double plane(int side) const {
    return (side % 2 == 0 ? shape.inner.lower : shape.inner.upper)[side / 2];
  }

  std::vector<TreeFace> boundary_faces() {
    std::vector<TreeFace> faces;
    for (int tree = 0; tree < mesh.n_cells(); ++tree)
      for (int face = 0; face < 2 * dimension; ++face)
        if (label({tree, face}) >= 0)
          faces.push_back({tree, face});
    return faces;
  }

  std::vector<Point> nodes_of(TreeFace at) const {
    const int n = mesh.mapping_degree + 1;
    std::vector<Point> nodes;
    for (const int node : points_on_face(dimension, n, at.face))
      nodes.push_back(
          n > 2 ? mesh.mapping_nodes[std::size_t{1} * at.tree * power(n, dimension) + node]
                : mesh.vertices[vertex(at.tree, node)]);
    return nodes;
  }

  bool lies_on(TreeFace at, int side) const {
    // The mesh may have been saved in single precision.
    constexpr double rounding = 1e-6;
    const double slack = rounding * (plane(side | 1) - plane(side & ~1));
    return std::ranges::all_of(nodes_of(at), [&](const Point &node) {
      return std::abs(node[side / 2] - plane(side)) <= slack;
    });
  }

  /// Averages over the trees on each side's open faces, or gives 0.
  std::array<double, 6> mean_thicknesses() {
    std::array<double, 6> sums{}, counts{};
    for (const TreeFace at : boundary_faces()) {
      if (!conditions[label(at)].is_open())
        continue;
      int side = 0;
      while (side < 2 * dimension && !lies_on(at, side))
        ++side;
      if (side == 2 * dimension)
        keys.refuse(
            key,
            concat("the absorbing face at ", to_text(nodes_of(at)[0], dimension), " (",
                   list_names(mesh.boundaries, label(at)),
                   ") lies on no side of the mesh's bounding box. Give it another condition, or an "
                   "Impedance of 1, or use Boundary/Sponge width in place of the layer."));
      for (const int corner : points_on_face(dimension, 2, at.face ^ 1)) {
        sums[side] += std::abs(mesh.vertices[vertex(at.tree, corner)][side / 2] - plane(side));
        ++counts[side];
      }
    }
    if (std::ranges::max(counts) == 0)
      keys.refuse(key, "the layer lies outside the absorbing boundaries, and there is none. Name "
                       "some in Boundary/Absorbing, or set Boundary/Default = absorbing.");
    std::ranges::transform(sums, counts, sums.begin(),
                           [](double sum, double count) { return sum / std::max(count, 1.); });
    return sums;
  }

  Rim rim_of(TreeFace at, int other_face) const {
    const int corner = at.face % 2 << at.face / 2 | other_face % 2 << other_face / 2;
    const int along = (n_corners - 1) & ~(1 << at.face / 2 | 1 << other_face / 2);
    return std::minmax({vertex(at.tree, corner), vertex(at.tree, corner | along)});
  }

  /// The trees are equally thick, but the first is cut towards a mesh of much thinner ones.
  std::vector<double> depths_of_faces(int side, int n_trees, double thickness_inside) const {
    const double thickness = shape.widths[side] / n_trees;
    std::vector<double> depths{0};
    for (int tree = 1; tree <= n_trees; ++tree)
      depths.push_back(tree * thickness);
    while (mesh.base_level == 0 && depths[1] >= grading_ratio * thickness_inside)
      depths.insert(depths.begin() + 1, depths[1] / grading_ratio);
    return depths;
  }

  void extrude(int side, const std::vector<double> &depths) {
    const int n_trees = static_cast<int>(depths.size()) - 1;
    std::vector<TreeFace> open;
    std::map<Rim, int> labels_beside;
    for (const TreeFace at : boundary_faces())
      if (conditions[label(at)].is_open() && lies_on(at, side))
        open.push_back(at);
      else
        for (int other = 0; other < 2 * dimension; ++other)
          if (other / 2 != at.face / 2)
            labels_beside[rim_of(at, other)] = label(at);

    const auto pushed = [&](Point point, double depth) {
      if (depth > 0)
        point[side / 2] = plane(side) + (side % 2 == 0 ? -depth : depth);
      return point;
    };
    std::map<std::pair<int, int>, int> copies;
    const auto copy_of = [&](int original, int n_steps) {
      if (n_steps == 0)
        return original;
      const auto [entry, is_new] = copies.try_emplace({original, n_steps}, mesh.vertices.size());
      if (is_new)
        mesh.vertices.push_back(pushed(mesh.vertices[original], depths[n_steps]));
      return entry->second;
    };

    const std::vector<double> &nodes = lobatto(mesh.mapping_degree + 1).points;
    const int n = static_cast<int>(nodes.size()), n_nodes = power(n, dimension);
    for (const TreeFace at : open) {
      const int across = at.face / 2, end = at.face % 2, stride = power(n, across);
      // Each new tree is oriented as the one that it continues.
      for (int layer = 0; layer < n_trees; ++layer) {
        for (int corner = 0; corner < n_corners; ++corner)
          mesh.cell_vertices.push_back(
              copy_of(vertex(at.tree, (corner & ~(1 << across)) | end << across),
                      layer + ((corner >> across & 1) == end ? 1 : 0)));
        for (int node = 0; n > 2 && node < n_nodes; ++node) {
          const int i = node / stride % n;
          mesh.mapping_nodes.push_back(
              pushed(mesh.mapping_nodes[std::size_t{1} * at.tree * n_nodes + node +
                                        (end * (n - 1) - i) * stride],
                     std::lerp(depths[layer], depths[layer + 1], nodes[end == 1 ? i : n - 1 - i])));
        }
        for (int face = 0; face < 2 * dimension; ++face) {
          const auto beside =
              face / 2 == across ? labels_beside.end() : labels_beside.find(rim_of(at, face));
          const bool is_wall = face == at.face && layer + 1 == n_trees;
          mesh.boundaries.of_entity.push_back(is_wall                         ? shape.wall
                                              : beside != labels_beside.end() ? beside->second
                                                                              : -1);
        }
        mesh.materials.of_entity.push_back(int{mesh.materials.of_entity[at.tree]});
      }
      label(at) = -1;
    }
  }

  void sort_from_left_to_right(int n_on_the_left) {
    std::vector<int> order(mesh.n_cells());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](int tree) { return mesh.vertices[vertex(tree, 0)][0]; });
    const auto rearrange = [&](auto &list) {
      const auto given = list;
      const auto each = std::ssize(list) / std::ssize(order);
      for (auto next = list.begin(); const int tree : order)
        next = std::copy_n(given.begin() + tree * each, each, next);
    };
    rearrange(mesh.cell_vertices);
    rearrange(mesh.mapping_nodes);
    rearrange(mesh.boundaries.of_entity);
    rearrange(mesh.materials.of_entity);
    for (CoarseMesh::Descendant &cell : mesh.finer_cells)
      cell.root += n_on_the_left;
  }

  CoarseMesh &mesh;
  const KeyOrigins &keys;
  int dimension, n_corners;
  std::vector<BoundaryCondition> conditions;
  LayerWidths widths;
  LayerShape shape;
};

} // namespace

CoarseMesh with_matched_layer(CoarseMesh mesh, Shape shape, const BoundarySettings &boundary,
                              const KeyOrigins &keys) {
  const int n_cells = boundary.matched_layer_cells;
  if (n_cells == 0)
    return mesh;
  // The PML is made of whole trees, and a graded one of single cells.
  while (n_cells % (1 << mesh.base_level) != 0 ||
         (mesh.base_level > 0 &&
          LayerBuilder(mesh, boundary, keys).is_graded(n_cells >> mesh.base_level)))
    mesh = with_split_trees(mesh);
  LayerBuilder(mesh, boundary, keys).build(n_cells >> mesh.base_level);
  if (shape != Shape::box)
    refuse_pinched_cells(mesh, "With " + std::string(key) + ", the mesh");
  return mesh;
}

} // namespace leapwave
