#include <import/geometry_section.h>

#include <random>

namespace leapwave {
namespace {

TEST(BoxMesh, HasTheCellsAndFacesThatWereAskedFor) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const int dimension = 1 + trial % 3;
    std::string cells, lower, upper;
    std::array<double, 3> lengths{1, 1, 1};
    long n_cells = 1;
    for (int d = 0; d < dimension; ++d) {
      const long n = static_cast<long>(1 + random() % 5) << (trial % 4);
      const char *comma = d > 0 ? "," : "";
      n_cells *= n;
      lengths[d] = 0.5 * static_cast<double>(1 + random() % 9);
      cells += concat(comma, n);
      lower += concat(comma, -d);
      upper += concat(comma, lengths[d] - d);
    }
    SCOPED_TRACE(cells);
    const CoarseMesh mesh = mesh_of(dimension, {"Cells=" + cells, "Lower corner=" + lower,
                                                "Upper corner=" + upper, "Global refinements=1"});
    EXPECT_EQ(long{mesh.n_cells()} << dimension * mesh.base_level, n_cells << dimension);
    const double size = lengths[0] * lengths[1] * lengths[2];
    EXPECT_NEAR(volume(mesh), size, 1e-7);
    for (int face = 0; face < 2 * dimension; ++face) {
      const std::string name = concat("xyz"[face / 2], face % 2 == 0 ? "min" : "max");
      EXPECT_NEAR(area(mesh, name), size / lengths[face / 2], 1e-7);
      EXPECT_EQ(area(mesh, std::to_string(face)), area(mesh, name));
    }
  }
}

TEST(BoxMesh, PowersOfTwoBecomeRefinements) {
  const CoarseMesh mesh = mesh_of(2, {"Cells=3072, 1024"});
  EXPECT_EQ(mesh.n_cells(), 3);
  EXPECT_EQ(mesh.base_level, 10);
}

TEST(BoxMesh, LimitsAreNamed) {
  EXPECT_MENTIONS(refusal_of(3, {"Cells=999"}), "Geometry/Cells");
  EXPECT_MENTIONS(refusal_of(3, {"Cells=8", "Global refinements=16"}), "limit in 3D is 18");
}

TEST(FileMesh, TakesTheGlobalRefinements) {
  const CoarseMesh mesh =
      mesh_of(2, {"Shape=file", "File=" LEAPWAVE_SOURCE_DIR "/tests/meshes/plate.unv",
                  "Global refinements=2"});
  EXPECT_EQ(mesh.n_cells(), 4);
  EXPECT_EQ(mesh.base_level, 2);
}

} // namespace
} // namespace leapwave
