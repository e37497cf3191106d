#include <leapwave/base/box_tree.h>

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace leapwave {
namespace {

namespace geometry = boost::geometry;
using Corner = geometry::model::point<double, 3, geometry::cs::cartesian>;
using Item = std::pair<geometry::model::box<Corner>, int>;

Corner convert(const Point &point) {
  return {point[0], point[1], point[2]};
}
Item::first_type convert(const Box &box) {
  return {convert(box.lower), convert(box.upper)};
}

} // namespace

struct BoxTree::Tree {
  geometry::index::rtree<Item, geometry::index::linear<16>> items;

  template <typename Predicate>
  std::vector<int> find(const Predicate &predicate) const {
    std::vector<Item> found;
    items.query(predicate, std::back_inserter(found));
    std::vector<int> numbers(found.size());
    std::ranges::transform(found, numbers.begin(), &Item::second);
    std::ranges::sort(numbers);
    return numbers;
  }
};

BoxTree::BoxTree(const std::vector<Box> &boxes) {
  std::vector<Item> items;
  items.reserve(boxes.size());
  for (const Box &box : boxes)
    items.emplace_back(convert(box), static_cast<int>(items.size()));
  tree = std::make_unique<Tree>(Tree{{items.begin(), items.end()}});
}

BoxTree::~BoxTree() = default;

std::vector<int> BoxTree::overlapping(const Box &box) const {
  return tree->find(geometry::index::intersects(convert(box)));
}

bool BoxTree::any_overlapping(const Box &box, const std::function<bool(int)> &condition) const {
  const auto holds = [&](const Item &item) { return condition(item.second); };
  return tree->items.qbegin(geometry::index::intersects(convert(box)) &&
                            geometry::index::satisfies(holds)) != tree->items.qend();
}

std::vector<int> BoxTree::nearest(const Point &point, int count) const {
  return tree->find(geometry::index::nearest(convert(point), count));
}

} // namespace leapwave
