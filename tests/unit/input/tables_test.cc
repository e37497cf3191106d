#include "input_files.h"

#include <leapwave/base/format.h>
#include <leapwave/base/words.h>
#include <leapwave/input/gridded_model.h>
#include <leapwave/input/receivers.h>

#include <algorithm>
#include <random>

namespace leapwave::input_tests {
namespace {

class InputTables : public WithFiles {
protected:
  /// As "name(x, y) name(x, y) ".
  std::string receivers(const std::string &table, int dimension = 2) const {
    std::string text;
    for (const Receiver &receiver : read_receiver_table(write("r.txt", table), dimension, warnings))
      text += receiver.name + to_text(receiver.position, dimension) + " ";
    return text;
  }

  GriddedModel model(const std::string &table, int dimension = 2) const {
    return read_gridded_model(write("m.txt", table), {dimension, PhysicsKind::shear, "origin"},
                              warnings);
  }
};

TEST_F(InputTables, EveryDialectGivesTheSameReceivers) {
  for (const char *table : {
           "Höhe 0.5 -2\nB 1000 3\n",
           "Höhe,0.5,-2\nB, 1.0d3, +3,\n",
           "Höhe;0,5;-2\n;;\nB;1,0E3;3\n",
           "Höhe\t0,5\t-2\nB\t1000\t3\n",
           "  Höhe   0,5 \t -2\n  B      1000  3\n",
           "\"Höhe\",\"0,5\",\"-2\"\n\"B\",\"1000\",\"3\"\n",
           "0.5 -2 Höhe # on the hill\n% none here\n1000 3 B\n",
           "Survey of 12 May, line 3\n\nName,X (m),Y (m)\nHöhe,0.5,-2\nB,1000,3\n",
           "sep=;\ny;station;x;gain\nm;;m;dB\n-2;Höhe;0,5;7\n3;B;1000;7\n",
           "# z [m] x [m] name\n-2 0.5 Höhe\n3 1000 B\n",
           "# y is depth\nHöhe 0.5 -2\nB 1000 3\n",
           ",name,x,y\n0,Höhe,0.5,-2\n1,B,1000,3\n",
           ",,Höhe,0.5,-2\n,,B,1000,3\n",
       })
    for (const std::string &bytes : as_editors_save(table))
      EXPECT_EQ(receivers(bytes), "Höhe(0.5, -2) B(1000, 3) ") << table;
}

TEST_F(InputTables, NamesAreKeptAsTheyAre) {
  EXPECT_EQ(receivers("Mic #1,1,2\n\"a, \"\"b\"\"\",3,4\n6\" pipe,5,6\n,7,8\n"),
            "Mic #1(1, 2) a, \"b\"(3, 4) 6\" pipe(5, 6) (7, 8) ");
  EXPECT_EQ(receivers("id x y\n007 1 2\n"), "007(1, 2) ");
  EXPECT_EQ(receivers("0,5\n2\n", 1), "(0.5) (2) ");
  EXPECT_EQ(receivers("name,x\n1,5\n", 1), "1(5) ");
}

TEST_F(InputTables, StationsAreReadAsSpecfemMeansThem) {
  EXPECT_EQ(receivers("S0001 AA 300.0 2997.7 0.0 0.0\n0002 AA 640.0 3008.0 0.0 0.0\n"),
            "AA.S0001(300, 2997.7) AA.0002(640, 3008) ");
  EXPECT_EQ(receivers("X1 DB 67000.0 22732.1 0.0 50.0\n", 3), "DB.X1(22732.1, 67000, -50) ");
}

TEST_F(InputTables, ACommaBesideABlankSeparates) {
  for (const char *table : {"-10, 1, 1\n10, 2, 1.5\n", "-10,\t1,\t1\n10,\t2,\t1.5\n",
                            "-10 ,1 ,1\n10 ,2 ,1.5\n", "-10, 1,1\n10, 2,1.5\n"}) {
    const GriddedModel read = model(table, 1);
    EXPECT_EQ(read.values({0}), 1.5) << table;
    EXPECT_EQ(read.density.value()({0}), 1.25) << table;
  }
  EXPECT_EQ(receivers("A, 1, 2\nB, 3, 4\n"), "A(1, 2) B(3, 4) ");
}

TEST_F(InputTables, DoubledTabsAlignColumnsUnlessTheyMarkAnEmptyCell) {
  EXPECT_EQ(receivers("A\tXX\t500.0\t400.0\t\t0.0\t0.0\n"), "XX.A(500, 400) ");
  EXPECT_EQ(receivers("name\t\tx\ty\nA\t\t1\t2\nBorehole\t3\t4\n"), "A(1, 2) Borehole(3, 4) ");
  EXPECT_EQ(receivers("x\tname\ty\n1\t\t2\n3\tB\t4\n"), "(1, 2) B(3, 4) ");
  EXPECT_TRUE(is_refused([&] { model("0\t1\t5\n1\t\t5\n", 1); }, {"m.txt:2", "no value"}));
}

TEST_F(InputTables, NoRowIsDroppedOrGuessedAt) {
  const std::vector<std::vector<std::string>> cases{
      {"1 2\n3 x\n", "r.txt:2", "\"x\" in column 2"},
      {"1 O.5\n3 4\n", "r.txt:1", "not like the rows"},
      {"A 1\nB 3 4\n", "r.txt:1", "not like the rows"},
      {"1;2\n3 4\n5 6\n", "r.txt:1", "not like the rows"},
      {"1 2\n3\n", "r.txt:2", "no value"},
      {"1 2\n3 4 5\n", "r.txt:2", "3 columns"},
      {"1 2\n#N/A 4\n", "r.txt:2", "#N/A"},
      {",1,2\n3,4,5\n", "r.txt:1", "column 1 has no value"},
      {"A\tXX\t#REF!\t2\t0\t0\nB\tXX\t3\t4\t0\t0\n", "r.txt:1"},
      {"1 2\nnan 4\n", "r.txt:2", "finite"},
      {"1 2 3\n", "3 columns", "Dimension"},
      {"x y z\n1 2 3\n", "Dimension"},
      {"y x\nA 1 2\n", "r.txt:1", "header"},
      {"0,5,1,5\n", "4 columns"},
      {"1,500\t2,250\n", "thousands"},
      {"1,500;0.5\n", "one decimal mark"},
      {"\"two\nlines\",1,2\n", "r.txt:1", "quote"},
      {"S1 AA 1 2 0 5\n", "burial"},
      {"# nothing\n", "no rows"},
      {"x,y\n", "2 numbers"},
      {std::string(200000, '1'), "limit"}};
  for (const auto &words : cases)
    EXPECT_TRUE(is_refused([&] { receivers(words[0]); }, {words.begin() + 1, words.end()}))
        << excerpt(words[0]);
  EXPECT_TRUE(is_refused([&] { receivers("A 0,5\n", 1); }, {"unclear"}));
  EXPECT_TRUE(is_refused([&] { receivers("A;O.5\nB;1\n", 1); }, {"r.txt:1"}));
}

TEST_F(InputTables, AShuffledUnevenGridReproducesMultilinearFields) {
  const auto speed = [](const Point &p) { return (2 + p[0]) * (3 - p[1]) * (1 + p[2]) + p[0]; };
  const std::vector<double> lines{0, 0.1, 0.15, 0.7, 1};
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform;
  for (int dimension = 1; dimension <= 3; ++dimension) {
    std::vector<std::string> rows(static_cast<std::size_t>(std::pow(lines.size(), dimension)));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      Point node{};
      for (std::size_t d = 0, rest = i; d < std::size_t(dimension); ++d, rest /= lines.size()) {
        node[d] = lines[rest % lines.size()];
        rows[i] += number_text(node[d] + 1e-15 * uniform(random)) + " ";
      }
      rows[i] += concat(number_text(speed(node)), " ", 1 + node[0], "\n");
    }
    std::ranges::shuffle(rows, random);
    std::string table;
    for (const std::string &row : rows)
      table += row;
    const GriddedModel read = model(table, dimension);
    for (int i = 0; i < 200; ++i) {
      Point point{};
      std::generate_n(point.begin(), dimension, [&] { return i < 2 ? i : uniform(random); });
      ASSERT_NEAR(read.values(point), speed(point), 1e-12);
      ASSERT_NEAR(read.density.value()(point), 1 + point[0], 1e-12);
    }
  }
}

TEST_F(InputTables, AModelIsInterpolatedInTheRightCell) {
  const GriddedModel read = model("0 1\n1 5\n1.5 2\n10 19\n", 1);
  EXPECT_FALSE(read.density);
  EXPECT_EQ(read.values({0.5}), 3);
  EXPECT_EQ(read.values({1.25}), 3.5);
  EXPECT_DOUBLE_EQ(read.values({2}), 3);
  EXPECT_EQ(read.values({10 + 1e-7}), 19);
  EXPECT_TRUE(is_refused([&] { read.values({10.1}); }, {"origin", "(10.1)", "from 0 to 10"}));
}

TEST_F(InputTables, AModelsEdgeIsGivenWithAllItsDigits) {
  const GriddedModel read = model("4649000 1\n4649776.25 1\n", 1);
  EXPECT_TRUE(is_refused([&] { read.values({4649776.5}); }, {"(4649776.5)", "to 4649776.25"}));
}

TEST_F(InputTables, AHeaderOrdersAModelsColumns) {
  const GriddedModel read = model("rho,Z,x_m,Vp,note\n7,0,0,1,a\n7,0,1,2,\n7,4,0,3,\n7,4,1,4,\n");
  EXPECT_EQ(read.values({1, 0}), 2);
  EXPECT_EQ(read.values({0, 4}), 3);
  EXPECT_EQ(read.density.value()({0, 1}), 7);
}

TEST_F(InputTables, FaultsOfAModelAreNamed) {
  const std::vector<std::vector<std::string>> cases{
      {"0 0 1\n1 0 1\n1 2 1\n", "gap at (0, 2)", "2 × 2"},
      {"0 0 1\n1 1 1\n2 2 1\n3 3 1\n", "gap at (1, 0)"},
      {"0 0 1\n1 0 1\n0 1 1\n1 1 1\n1 0 2\n", "m.txt:5", "line 2"},
      {"0 0 1\n1 0 0\n", "m.txt:2", "speed at (1, 0)", "positive"},
      {"0 0 1 -1\n", "density", "positive"},
      {"0 0 1\n1 0 1\n", "every row has y = 0"},
      {"x y z c\n0 0 0 1\n", "Dimension"},
      {"0 0 2 1 1\n", "5 columns", "x z vp vs rho"},
      {"x y c vs\n0 0 2 1\n", "two speeds"},
      {"x y vp vs\n0 0 2 0\n", "Physics = acoustic"},
      {"x y c q\n0 0 2 1\n", "4 columns"}};
  for (const auto &words : cases)
    EXPECT_TRUE(is_refused([&] { model(words[0]); }, {words.begin() + 1, words.end()})) << words[0];
}

} // namespace
} // namespace leapwave::input_tests
