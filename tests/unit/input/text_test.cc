#include "input_files.h"

#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/text_file.h>

#include <bit>
#include <cmath>
#include <random>

namespace leapwave::input_tests {
namespace {

using InputText = WithFiles;

TEST_F(InputText, EveryEncodingGivesTheSameLines) {
  for (const std::string &bytes : as_editors_save("Höhe 1\nx 2\n"))
    EXPECT_EQ(replaced(decode_text(bytes, "f"), "  \n\n", "\n"), "Höhe 1\nx 2\n");
}

TEST_F(InputText, WhatIsNotTextIsNamed) {
  using namespace std::string_literals;
  EXPECT_TRUE(is_refused([] { decode_text("PK\3\4\0 a zipped workbook"s, "a.xlsx"); },
                         {"a.xlsx", "binary"}));
  EXPECT_TRUE(is_refused([] { decode_text("\xFF\xFEx\0y"s, "cut"); }, {"UTF-16", "cut off"}));
  EXPECT_TRUE(is_refused([&] { read_text(folder); }, {"folder"}));
  EXPECT_TRUE(is_refused([&] { read_text(folder / "none"); }, {"no such file"}));
  EXPECT_TRUE(is_refused([&] { read_text(write("big", "12345"), 4); }, {"5 bytes", "limit"}));
}

TEST_F(InputText, NumbersAreReadInFullOrNotAtAll) {
  EXPECT_EQ(parse_number("1.0d3"), 1000);
  EXPECT_EQ(parse_number("+.5E-1"), 0.05);
  EXPECT_EQ(parse_number("−2,5", ','), -2.5);
  EXPECT_EQ(parse_number("1e-999"), 0);
  for (const char *text : {"", "-", "--1", "1e", "1e999", "nan", "inf", "1 2", "1,5", "2m", "0x1"})
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
}

TEST_F(InputText, PrintedNumbersReadBackExactly) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 10000; ++i) {
    const auto value = std::bit_cast<double>(random());
    ASSERT_EQ(parse_number(number_text(value)),
              std::isfinite(value) ? std::optional(value) : std::nullopt);
  }
}

TEST_F(InputText, NamesMatchLoosely) {
  EXPECT_TRUE(same_name(" Große\tHÖHE ", "große  höhe"));
  EXPECT_FALSE(same_name("top1", "top 1"));
  EXPECT_EQ(nearest_name("Setp", {"Start", "Step", "End"}), "Step");
  EXPECT_EQ(nearest_name("courant", {"Start", "Courant number"}), "Courant number");
}

TEST_F(InputText, OnlyNearNamesAreSuggested) {
  const std::vector<std::string> names{"Start", "Step", "End", "Courant number", "File", "x"};
  for (const auto &[word, name] : {std::pair{"Setp", "Step"},
                                   {"End time", "End"},
                                   {"courant", "Courant number"},
                                   {"time_step", "Step"}})
    EXPECT_EQ(near_name(word, names), name) << word;
  for (const char *word : {"Order", "Append", "w", "Speed", ""})
    EXPECT_EQ(near_name(word, names), std::nullopt) << word;
}

} // namespace
} // namespace leapwave::input_tests
