#include <import/geometry_section.h>

#include <numbers>
#include <random>

namespace leapwave {
namespace {

using std::numbers::pi;

std::vector<std::string> call(const std::string &name, const std::string &arguments,
                              int n_refinements = 0) {
  return {"Shape=generator", "Generator=" + name, "Generator arguments=" + arguments,
          concat("Global refinements=", n_refinements)};
}

struct Example {
  int dimension;
  std::string name, arguments;
  /// 0 if no simple formula gives it.
  double volume;
};

const std::vector<Example> examples{
    {1, "hyper_cube", "-1 : 2", 3},
    {1, "subdivided_hyper_cube", "5 : 0 : 2", 2},
    {2, "channel_with_cylinder", "0.03 : 2 : 2 : true", 2.2 * 0.41 - pi * 0.0025},
    {2, "cheese", "2, 1", 13},
    {2, "concentric_hyper_shells", "0, 0 : 1 : 2 : 2 : 0.1 : 8", 3 * pi},
    {2, "eccentric_hyper_shell", "0.1, 0 : 0, 0 : 1 : 2 : 8", 3 * pi},
    {2, "enclosed_hyper_cube", "0 : 1 : 1 : true", 9},
    {2, "general_cell", "0, 0; 2, 0; 0, 1; 1, 1", 1.5},
    {2, "half_hyper_ball", "0, 0 : 1", pi / 2},
    {2, "half_hyper_shell", "0, 0 : 1 : 2 : 4", 1.5 * pi},
    {2, "HYPER_L", "-1 : 1 : True", 3},
    {2, "hyper_ball", "1, 1 : 2", 4 * pi},
    {2, "hyper_ball_balanced", "", pi},
    {2, "hyper_cross", "1, 1, 2, 0", 5},
    {2, "hyper_cube_slit", "-1 : 1", 4},
    {2, "hyper_cube_with_cylindrical_hole", "0.25 : 0.5 : 0.5 : 1", 1 - pi / 16},
    {2, "hyper_rectangle", "0, 0 : 2, 3", 6},
    {2, "hyper_shell", "0, 0 : 1 : 2 : 8", 3 * pi},
    {2, "plate_with_a_hole", "0.4 : 1 : 2 : 2 : 1 : 1", 24 - 0.16 * pi},
    {2, "quarter_hyper_ball", "0, 0 : 2", pi},
    {2, "quarter_hyper_shell", "0, 0 : 1 : 2 : 3", 0.75 * pi},
    {2, "simplex", "0, 0; 1, 0; 0, 1", 0.5},
    {2, "subdivided_hyper_rectangle", "3, 2 : 0, 0 : 2, 1", 2},
    {2, "subdivided_hyper_rectangle", "0.5, 1.5; 1 : 0, 0 : 2, 1", 2},
    {3, "cylinder", "1 : 2", 4 * pi},
    {3, "cylinder_shell", "1 : 1 : 2 : 8 : 1", 3 * pi},
    {3, "hyper_ball", "0, 0, 0 : 1", 4 * pi / 3},
    {3, "hyper_shell", "0, 0, 0 : 1 : 2 : 12", 28 * pi / 3},
    {3, "moebius", "12 : 0 : 2 : 0.5", 0},
    {3, "subdivided_cylinder", "3 : 1 : 1", 2 * pi},
    {3, "torus", "2 : 0.5 : 6", pi *pi},
    {3, "truncated_cone", "1 : 0.5 : 1", 3.5 * pi / 3}};

TEST(GeneratedMesh, HasTheVolumeOfItsShape) {
  for (const auto &[dimension, name, arguments, wanted] : examples) {
    SCOPED_TRACE(name);
    CoarseMesh mesh;
    EXPECT_NO_THROW(mesh = mesh_of(dimension, call(name, arguments, 1)));
    if (mesh.dimension > 0 && wanted > 0) {
      EXPECT_NEAR(volume(mesh) / wanted, 1, dimension == 3 ? 1e-3 : 1e-5);
    }
  }
}

TEST(GeneratedMesh, KeepsItsIdsAndNamesItsPlanes) {
  const CoarseMesh ring = mesh_of(2, call("hyper_shell", "0, 0 : 1 : 2 : 16 : true"));
  EXPECT_NEAR(area(ring, "0"), 2 * pi, 1e-5);
  EXPECT_NEAR(area(ring, "1"), 4 * pi, 1e-5);
  EXPECT_NEAR(area(mesh_of(2, call("hyper_L", "")), "xmax"), 1, 1e-9);
}

TEST(GeneratedMesh, CountsEachRefinementOnce) {
  for (const int n : {0, 2, 7}) {
    const CoarseMesh disc = mesh_of(2, call("hyper_ball", "", n));
    EXPECT_EQ(disc.n_cells() << 2 * disc.base_level, 5 << 2 * n);
  }
}

TEST(GeneratedMesh, MistakesAreNamed) {
  EXPECT_MENTIONS(refusal_of(2, call("hyper_bal", "")), "Did you mean \"hyper_ball\"");
  EXPECT_MENTIONS(refusal_of(2, call("torus", "2 : 1")), "Dimension = 3");
  EXPECT_MENTIONS(refusal_of(2, call("hyper_shell", "0, 0 : 1")), "outer_radius is missing");
  EXPECT_MENTIONS(refusal_of(2, call("hyper_shell", "0, 0 : 2 : 1")), "must be less than");
  EXPECT_MENTIONS(refusal_of(2, call("hyper_ball", "0 : 1")), "must be 2 numbers");
  EXPECT_MENTIONS(refusal_of(2, call("hyper_cube", "0 : 1 : false : 3")), "hyper_cube takes");
  EXPECT_MENTIONS(refusal_of(3, call("subdivided_hyper_cube", "9999")), "coarse cells");
  EXPECT_MENTIONS(refusal_of(3, call("cylinder_shell", "1e9 : 1 : 2")), "coarse cells");
  EXPECT_MENTIONS(refusal_of(2, call("plate_with_a_hole", "0.4 : 1 : 1e9")), "coarse cells");
#ifdef DEBUG
  const char *reason = "cannot make a general_cell"; // The debug library objects first.
#else
  const char *reason = "tangled";
#endif
  EXPECT_MENTIONS(refusal_of(2, call("general_cell", "0, 0; 1, 0; 1, 1; 0, 1")), reason);
}

TEST(GeneratedMesh, AnyArgumentsGiveAMeshOrARefusal) {
  const std::vector<std::string> words{"",  "0",    "-1", "1",    "2",     "3",    "0.01",
                                       "7", "1e30", "x",  "true", "1e-30", "0, 0", "1; 2"};
  const char *scale = std::getenv("LEAPWAVE_FUZZ_SCALE");
  for (long seed = 0; seed < 200 * (scale ? std::atol(scale) : 1); ++seed) {
    std::mt19937 random(seed);
    const Example &example = examples[random() % examples.size()];
    std::string text = example.arguments + " :";
    const std::size_t end = text.find_first_of(":,;", random() % text.size());
    const std::size_t start = text.find_last_of(":,;", end - 1) + 1;
    text.replace(start, end - start, words[random() % words.size()]).pop_back();
    SCOPED_TRACE(concat(example.name, " ", text));
    try {
      const CoarseMesh mesh = mesh_of(example.dimension, call(example.name, text));
      const CellMap map = map_of(mesh);
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        ASSERT_EQ(map.orientation(cell_nodes(mesh, cell)), 1);
    } catch (const InputError &error) {
      EXPECT_MENTIONS(error.what(), "Geometry/Generator");
    } catch (const std::exception &error) {
      ADD_FAILURE() << error.what();
    }
  }
}

} // namespace
} // namespace leapwave
