#include "input_files.h"

#include <leapwave/input/gridded_model.h>

#include <algorithm>
#include <bit>

namespace leapwave::input_tests {
namespace {

using Lines = std::vector<std::array<int, 2>>;

/// Writes a model whose sample k on in-line i and cross-line j is 1 + 16 i + 4 j + k % 4.
struct Segy {
  enum Order { big, little, swapped_pairs };

  Lines lines{{0, 0}, {0, 1}, {0, 2}};
  /// Five traces of 100 floats are as long as a text record.
  std::size_t n_samples = 100;
  int format = 5, revision = 2;
  Order order = big;
  std::vector<std::string> texts{};
  /// For each trace in turn.
  std::vector<std::size_t> n_extra_headers{0};
  std::size_t n_unused_bytes = 0, n_trailers = 0;
  /// Each is a first byte, a size and a value for the binary header.
  std::vector<std::array<long, 3>> fields{};
  bool has_numbers = true;

  void put(std::string &bytes, std::size_t first_byte, std::size_t size,
           std::uint64_t value) const {
    for (std::size_t i = 0; i < size; ++i)
      bytes[first_byte - 1 +
            (order == little             ? size - 1 - i
             : order == big || size == 1 ? i
                                         : i ^ 1)] = static_cast<char>(value >> 8 * (size - 1 - i));
  }

  std::string sample(unsigned value) const {
    const std::size_t size = std::array{0, 4, 4, 2, 4, 4, 8, 3, 1, 8, 4, 2, 8, 4, 4, 3, 1}[format];
    std::string bytes(size, '\0');
    put(bytes, 1, size,
        format == 1   ? 0x42000000 | value << 16
        : format == 4 ? 3 << 16 | value << 3
        : format == 5 ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
        : format == 6 ? std::bit_cast<std::uint64_t>(static_cast<double>(value))
                      : value);
    return bytes;
  }

  std::string bytes() const {
    std::string file = std::string(3200, '\x40') + std::string(400, '\0');
    put(file, 3221, 2, n_samples);
    put(file, 3225, 2, format);
    put(file, 3501, 1, revision);
    put(file, 3505, 2, texts.size());
    if (revision == 2) {
      put(file, 3269, 4, n_samples);
      put(file, 3297, 4, 0x01020304);
      put(file, 3507, 4, std::ranges::max(n_extra_headers));
      put(file, 3529, 4, n_trailers);
    }
    for (const auto &[first_byte, size, value] : fields)
      put(file, first_byte, size, value);
    for (const std::string &text : texts)
      file += text + std::string(3200 - text.size(), ' ');
    file += std::string(n_unused_bytes, '\0');
    for (std::size_t t = 0; const auto &[i, j] : lines) {
      const std::size_t n_extra = n_extra_headers[t++ % n_extra_headers.size()];
      std::string header(240 * (1 + n_extra), '\0');
      put(header, 115, 2, n_samples);
      put(header, 189, 4, has_numbers ? 100 + 2 * i : 0);
      put(header, 193, 4, has_numbers ? j - 1 : 0);
      if (n_extra > 0)
        put(header, 240 + 157, 2, n_extra);
      file += header;
      for (std::size_t k = 0; k < n_samples; ++k)
        file += sample(1 + 16 * i + 4 * j + k % 4);
    }
    return file + std::string(3200 * n_trailers, 'T');
  }
};

Lines cube() {
  Lines lines;
  for (int n = 0; n < 12; ++n)
    lines.push_back({n / 4, n % 4});
  return lines;
}

class InputSegy : public WithFiles {
protected:
  ModelGrid grid{.spacing = {1, 1, 1}};

  GriddedModel read(const std::string &bytes, int dimension, const char *name = "m.sgy") const {
    warnings.clear();
    return read_gridded_model(write(name, bytes),
                              {dimension, PhysicsKind::shear, "m", ModelQuantity::speed, grid},
                              warnings);
  }

  void expect_section(const Segy &file, const std::string &label = "") const {
    for (const char *name : {"m.sgy", "m.dat"}) {
      const GriddedModel model = read(label + file.bytes(), 2, name);
      EXPECT_EQ(model.extent.upper, (Point{2, file.n_samples - 1., 0}));
      EXPECT_EQ(model.values({0, 0}), 1);
      EXPECT_EQ(model.values({1.5, 2}), 9);
      EXPECT_EQ(model.values(model.extent.upper), 12);
      EXPECT_EQ(warnings.size(), file.format == 4 ? 1U : 0U);
    }
  }

  void expect_cube(const Segy &file) const {
    const GriddedModel model = read(file.bytes(), 3);
    for (const auto &[i, j] : cube())
      EXPECT_EQ(model.values({1. * i, 1. * j, 1}), 2 + 16 * i + 4 * j);
    EXPECT_EQ(warnings, std::vector<std::string>{});
  }
};

TEST_F(InputSegy, EveryFormatIsReadInEveryByteOrder) {
  for (const int format : {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16})
    for (const Segy::Order order : {Segy::big, Segy::little, Segy::swapped_pairs})
      if (order != Segy::swapped_pairs || (format != 7 && format != 15)) {
        SCOPED_TRACE(testing::Message() << "format " << format << ", order " << order);
        expect_section({.format = format, .order = order});
      }
  EXPECT_TRUE(is_refused([&] { read(Segy{.format = 13}.bytes(), 2); }, {"format 13"}));
}

TEST_F(InputSegy, OnlySignedFormatsHaveASign) {
  const auto with_top_bit = [](int format) {
    const Segy file{.format = format};
    std::string bytes = file.bytes();
    bytes[3840] = '\x80';
    return bytes;
  };
  EXPECT_EQ(read(with_top_bit(15), 2).values({}), 0x800001);
  EXPECT_EQ(read(with_top_bit(16), 2).values({}), 128);
  EXPECT_TRUE(is_refused([&] { read(with_top_bit(8), 2); }, {"-128"}));
  EXPECT_TRUE(is_refused([&] { read(with_top_bit(7), 2); }, {"-8.38861e+06"}));
}

TEST_F(InputSegy, TheTracesAreFoundAmongAllHeaders) {
  const std::string ebcdic_end = "\x4D\x4D\xE2\xC5\xC7\x7A\x40\xC5\x95\x84\xE3\x85\xA7\xA3\x5D\x5D";
  const std::vector<Segy> files{
      {.revision = 0, .texts = {"a"}},
      {.revision = 0, .texts = {"a", "b"}, .fields = {{3505, 2, 0}}},
      {.revision = 0, .fields = {{3505, 2, 1}, {3507, 4, 7}, {3269, 4, 9}, {3521, 8, 5}}},
      {.revision = 1, .texts = {"a", "b"}},
      {.revision = 1, .fields = {{3221, 2, 0}}},
      {.revision = 1, .fields = {{3221, 2, 77}}},
      {.texts = {std::string("\0binary", 7), "((seg:EndText))"}, .fields = {{3505, 2, -1}}},
      {.texts = {std::string("\0binary", 7), ebcdic_end}, .fields = {{3505, 2, -1}}},
      {.n_samples = 70000},
      {.n_extra_headers = {2}},
      {.n_extra_headers = {1, 3}},
      {.n_extra_headers = {1}, .fields = {{3502, 1, 1}, {3507, 2, 1}, {3509, 2, 9}}},
      {.order = Segy::little, .n_extra_headers = {1}, .fields = {{3501, 2, 0x200}}},
      {.n_unused_bytes = 40, .fields = {{3521, 8, 3640}, {3505, 2, 5}}},
      {.n_trailers = 2},
      {.n_trailers = 1, .fields = {{3529, 4, -1}}},
      {.n_trailers = 1, .fields = {{3529, 4, -1}, {3513, 8, 3}}}};
  for (const Segy &file : files) {
    SCOPED_TRACE(&file - files.data());
    expect_section(file);
  }
  expect_section({}, "   1SY2.0RECORD" + std::string(113, ' '));
}

TEST_F(InputSegy, DamageIsNamed) {
  std::string bytes = Segy().bytes();
  EXPECT_TRUE(is_refused([&] { read(bytes.substr(0, bytes.size() - 4), 2); }, {"cut off"}));
  Segy().put(bytes, 3600 + 640 + 115, 2, 99);
  EXPECT_TRUE(is_refused([&] { read(bytes, 2); }, {"trace 2 has 99"}));
  for (const std::array<long, 3> &field :
       {std::array<long, 3>{3521, 8, -1}, {3521, 8, 8}, {3507, 4, -1}, {3529, 4, 9}, {3505, 2, 9}})
    EXPECT_TRUE(is_refused([&] { read(Segy{.fields = {field}}.bytes(), 2); }, {"SEG-Y"}));
  read(Segy{.fields = {{3513, 8, 4}}}.bytes(), 2);
  EXPECT_TRUE(is_one_warning(warnings, {"counts 4 traces", "has 3"}));
  read(Segy{.fields = {{3513, 8, 2}}}.bytes(), 2);
  EXPECT_TRUE(is_one_warning(warnings, {"640 bytes"}));
}

TEST_F(InputSegy, ACubeInNoOrderIsSortedByItsNumbers) {
  Segy file{cube()};
  expect_cube(file);
  std::reverse(file.lines.begin() + 4, file.lines.begin() + 8);
  expect_cube(file);
  std::swap(file.lines[0], file.lines[10]);
  expect_cube(file);
}

TEST_F(InputSegy, AnUnusualOrderIsNamedWithTheKeysThatMendIt) {
  Segy file{cube()};
  std::ranges::stable_sort(file.lines, {}, [](const auto &lines) { return lines[1]; });
  read(file.bytes(), 3);
  EXPECT_TRUE(is_one_warning(warnings, {"sorted by cross-line", "Axes = y, x, z"}));
  grid.axes = {1, 0, 2};
  expect_cube(file);

  std::ranges::reverse(file.lines);
  grid.origin[0] = 2;
  grid.spacing[0] = -1;
  read(file.bytes(), 3);
  EXPECT_TRUE(is_one_warning(warnings, {"cross-line numbers descend", "Origin 3", "Spacing -1"}));
  grid.origin[1] = 3;
  grid.spacing[1] = -1;
  expect_cube(file);
}

TEST_F(InputSegy, ACubeThatFillsNoGridIsRefused) {
  const auto refused = [&](const auto &change, const std::vector<std::string> &words) {
    Segy file{cube()};
    change(file.lines);
    return is_refused([&] { read(file.bytes(), 3); }, words);
  };
  EXPECT_TRUE(refused([](Lines &lines) { lines.pop_back(); }, {"ragged", "in-line 104"}));
  EXPECT_TRUE(refused([](Lines &lines) { lines[5] = lines[4]; }, {"several traces"}));
  EXPECT_TRUE(refused([](Lines &lines) { std::erase_if(lines, [](auto l) { return l[1] == 2; }); },
                      {"cross-line numbers jump from 0 to 2"}));
  grid.samples = {2, 6, 100};
  EXPECT_TRUE(refused([](Lines &) {}, {"3 in-lines along x", "Samples has 2 and 6"}));
  grid.samples = {3, 4, 100};
  expect_cube({.lines = cube(), .has_numbers = false});
}

TEST_F(InputSegy, ACubeIsNoSection) {
  EXPECT_TRUE(is_refused([&] { read(Segy{cube()}.bytes(), 2); }, {"3 in-lines", "Dimension"}));
  read(Segy{{{0, 0}, {0, 1}, {1, 1}, {1, 2}, {2, 2}}}.bytes(), 2);
  EXPECT_TRUE(warnings.empty());
  read(Segy{{{0, 0}, {0, 1}, {0, 3}}}.bytes(), 2);
  EXPECT_TRUE(is_one_warning(warnings, {"jump"}));
  const Segy with_in_lines_alone{{{0, 1}, {0, 1}, {1, 1}, {1, 1}}};
  read(with_in_lines_alone.bytes(), 2);
  EXPECT_TRUE(is_one_warning(warnings, {"2 in-lines", "cube"}));
  EXPECT_EQ(read(with_in_lines_alone.bytes(), 3).values({1, 0, 0}), 21);
}

} // namespace
} // namespace leapwave::input_tests
