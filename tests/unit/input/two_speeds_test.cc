#include "input_files.h"

#include <leapwave/base/format.h>
#include <leapwave/input/parameters.h>

namespace leapwave::input_tests {
namespace {

const std::string rows_2d = "0 -4 30 20 10\n2 -4 32 20 10\n0 0 34 24 10\n2 0 36 24 14\n";
const std::string header_2d = "0 -4 2 0\n2 4\n2 2\n30 36 20 24 10 14\n";

class InputTwoSpeeds : public WithFiles {
protected:
  /// Speed and density at (1, -2, 0.5).
  std::pair<double, double> medium(const std::string &text, const std::string &physics = "acoustic",
                                   int dimension = 2) const {
    const Parameters read =
        default_parameters({"Equation/Wave speed file=" + write("m.xyz", text).string(),
                            "Equation/Physics=" + physics, concat("Dimension=", dimension)});
    warnings = read.warnings;
    const Point point{1, -2, 0.5};
    return {read.medium.wave_speed.everywhere(point), read.medium.density.everywhere(point)};
  }
};

TEST_F(InputTwoSpeeds, PhysicsPicksTheSpeed) {
  for (const std::string &text :
       {"x z vp vs rho\n" + rows_2d, "# X Z V_p (m/s) V_s (m/s) density\n" + rows_2d,
        std::string("rho,vs,qp,vp,z,x\n11,22,9,33,-4,0\n11,22,9,33,0,0\n11,22,9,33,-4,2\n"
                    "11,22,9,33,0,2\n"),
        header_2d + rows_2d, header_2d + "# x z vp vs rho\n" + rows_2d,
        "# origin_x origin_z end_x end_z\n0.d0, -4.d0, 2.d0, 0.d0\n\n2. 4. ! dx dz\n2 2 nx nz\n"
        "# vp_min vp_max vs_min vs_max rho_min rho_max\n30 36 20 24 10 14\n" +
            rows_2d})
    for (const std::string &bytes : as_editors_save(text)) {
      EXPECT_EQ(medium(bytes, "acoustic"), std::pair(33., 11.)) << text;
      EXPECT_EQ(medium(bytes, "shear"), std::pair(22., 11.)) << text;
      EXPECT_TRUE(warnings.empty()) << warnings[0];
    }
}

TEST_F(InputTwoSpeeds, ALoneSpeedServesEitherPhysics) {
  EXPECT_EQ(medium("x vp\n0 3\n2 5\n", "shear", 1).first, 4);
  EXPECT_EQ(medium("x vs\n0 3\n2 5\n", "acoustic", 1).first, 4);
}

TEST_F(InputTwoSpeeds, WaterHasNoShearSpeedAndNeedsNone) {
  EXPECT_EQ(medium("x vp vs\n0 3 0\n2 5 0\n", "acoustic", 1).first, 4);
}

TEST_F(InputTwoSpeeds, ATomographyFileIn3D) {
  for (const std::string quality : {"", " 9999 80"}) {
    std::string text = "0 -4 0 2 0 1\n2 4 1\n2 2 2\n26 40 13 20 7 8\n";
    for (const int z : {0, 1})
      for (const int y : {-4, 0})
        for (const int x : {0, 2}) {
          const int vs = 17 + x + y + z;
          text += concat(x, ' ', y, ' ', z, ' ', 2 * vs, ' ', vs, ' ', 7 + z, quality, '\n');
        }
    EXPECT_EQ(medium(text, "acoustic", 3), std::pair(33., 7.5));
    EXPECT_EQ(medium(text, "shear", 3), std::pair(16.5, 7.5));
    EXPECT_TRUE(quality.empty() ? warnings.empty() : is_one_warning(warnings, {"Qp and Qs"}));
  }
}

TEST_F(InputTwoSpeeds, FaultsOfATomographyFileAreNamed) {
  const std::vector<std::vector<std::string>> cases{
      {replaced(header_2d, "2 2\n", "2 3\n") + rows_2d, "m.xyz:3", "3 grid lines in z", "cut off"},
      {replaced(header_2d, "2 2\n", "2 2.5\n") + rows_2d, "m.xyz:3", "2.5"},
      {"0 -4 2 0\n2 4\n2 2\n" + rows_2d, "m.xyz:4", "5 numbers"},
      {"0 -4 2 0\n2 4\n2 2\n", "m.xyz", "fourth line"},
      {header_2d, "no rows"},
      {header_2d + "0 0 30 10\n", "m.xyz:5", "x z vp vs rho"},
      {header_2d + replaced(rows_2d, "34", "3A"), "m.xyz:7", "3A"}};
  for (const auto &words : cases)
    EXPECT_TRUE(is_refused([&] { medium(words[0]); }, {words.begin() + 1, words.end()}))
        << words[0];
  EXPECT_TRUE(is_refused([&] { medium(header_2d + rows_2d, "shear", 3); },
                         {"SPECFEM2D", "Dimension is 3"}));
}

TEST_F(InputTwoSpeeds, TheRowsCountWhereTheHeaderDiffers) {
  EXPECT_EQ(medium(replaced(header_2d, "30 36", "30 31") + rows_2d).first, 33);
  EXPECT_TRUE(is_one_warning(warnings, {"m.xyz:4", "vp", "30 to 36", "clip"}));
  EXPECT_EQ(medium(replaced(header_2d, "0 -4 2 0", "0 0 2 4") + rows_2d).first, 33);
  EXPECT_TRUE(is_one_warning(warnings, {"m.xyz:1", "z run from 0 to 4", "from -4 to 0"}));
}

} // namespace
} // namespace leapwave::input_tests
