#include "scratch.h"

#include <leapwave/output/vtu.h>

#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace leapwave::output {
namespace {

std::string from_base64(std::string text) {
  using namespace boost::archive::iterators;
  using Decoder = transform_width<binary_from_base64<std::string::const_iterator>, 8, 6>;
  const auto n_padding = std::count(text.begin(), text.end(), '=');
  std::replace(text.begin(), text.end(), '=', 'A');
  const std::string bytes(Decoder(text.cbegin()), Decoder(text.cend()));
  return bytes.substr(0, bytes.size() - n_padding);
}

template <typename Value>
std::vector<Value> values_of(const std::string &bytes) {
  std::vector<Value> values(bytes.size() / sizeof(Value));
  std::memcpy(values.data(), bytes.data(), values.size() * sizeof(Value));
  return values;
}

template <typename Value>
std::vector<Value> array_in(const std::string &file, const std::string &name) {
  const std::size_t begin = file.find('>', file.find("Name=\"" + name + '"')) + 1;
  const std::string text = file.substr(begin, file.find('<', begin) - begin);
  const std::uint64_t n_blocks = values_of<std::uint64_t>(from_base64(text.substr(0, 32)))[0];
  const std::size_t header_length = (8 * (3 + n_blocks) + 2) / 3 * 4;
  const auto header = values_of<std::uint64_t>(from_base64(text.substr(0, header_length)));
  const std::string packed = from_base64(text.substr(header_length));
  std::string bytes;
  for (std::size_t b = 0, offset = 0; b < n_blocks; offset += header[3 + b++]) {
    std::string block(b + 1 == n_blocks && header[2] > 0 ? header[2] : header[1], '\0');
    uLongf size = block.size();
    EXPECT_EQ(uncompress(reinterpret_cast<Bytef *>(block.data()), &size,
                         reinterpret_cast<const Bytef *>(&packed[offset]), header[3 + b]),
              Z_OK);
    EXPECT_EQ(size, block.size());
    bytes += block;
  }
  return values_of<Value>(bytes);
}

TEST(VtkNodeOrder, IsThatOfVtksLagrangeCells) {
  EXPECT_EQ(vtk_node_order(1, 3), (std::vector{0, 3, 1, 2}));
  EXPECT_EQ(vtk_node_order(2, 2), (std::vector{0, 2, 8, 6, 1, 5, 7, 3, 4}));
  EXPECT_EQ(vtk_node_order(3, 1), (std::vector{0, 1, 3, 2, 4, 5, 7, 6}));
}

TEST(VtkNodeOrder, NamesEachPointOnce) {
  for (int dimension = 1; dimension <= 3; ++dimension)
    for (int degree = 1; degree <= 6; ++degree) {
      std::vector<int> order = vtk_node_order(dimension, degree);
      std::vector<int> all(std::lround(std::pow(degree + 1, dimension)));
      std::iota(all.begin(), all.end(), 0);
      std::sort(order.begin(), order.end());
      EXPECT_EQ(order, all);
    }
}

using Vtu = SharedScratch;

TEST_F(Vtu, HoldsEveryValueExactlyAcrossBlocksAndMeshes) {
  VtuWriter writer;
  // 8192 cells fill whole blocks. A repeated count repeats the mesh, whose text is then copied.
  double time = 0;
  for (const std::size_t n_cells : {1, 8192, 20001, 20001}) {
    std::vector<double> wave(2 * n_cells), coordinates(6 * n_cells);
    for (std::size_t i = 0; i < wave.size(); ++i) {
      coordinates[3 * i] = std::ceil(static_cast<double>(i) / 2);
      wave[i] = std::sin(coordinates[3 * i] + time);
    }
    const auto field = [&](std::size_t cell, double *out) { std::copy_n(&wave[2 * cell], 2, out); };
    const auto level = [](std::size_t cell) { return static_cast<int>(cell % 5); };
    const auto points = [&](std::size_t cell, Point *out) {
      out[0] = {{coordinates[6 * cell], 0, 0}};
      out[1] = {{coordinates[6 * cell + 3], 0, 0}};
    };
    const Snapshot snapshot{time++, 1,     1,     n_cells, static_cast<long>(n_cells),
                            points, field, field, field,   level,
                            level,  {}};
    change([&] { EXPECT_TRUE(writer.write(directory / "a.vtu", snapshot)); });
    const std::string file = get("a.vtu");
    EXPECT_EQ(array_in<double>(file, "u"), wave);
    EXPECT_EQ(array_in<double>(file, "Points"), coordinates);
    EXPECT_EQ(array_in<std::int32_t>(file, "time_level").back(), level(n_cells - 1));
    EXPECT_EQ(array_in<std::int32_t>(file, "offsets").back(), static_cast<int>(2 * n_cells));
  }
}

} // namespace
} // namespace leapwave::output
