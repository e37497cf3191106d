#include "input_files.h"

#include <leapwave/base/words.h>
#include <leapwave/input/command_line.h>
#include <leapwave/input/gridded_model.h>
#include <leapwave/input/receivers.h>
#include <leapwave/input/text_file.h>
#include <leapwave/input/wavelet.h>

#include <random>

namespace leapwave::input_tests {
namespace {

const std::vector<std::string> fragments{"\n",     "\r",          "\t",    " ",
                                         ",",      ";",           ":",     "?",
                                         "=",      "\"",          "#",     "\\",
                                         "\\\n",   "(",           ")",     "-",
                                         "+",      "*",           "/",     "^",
                                         "^2",     ".",           "&&",    "<",
                                         "0",      "1",           "x",     "y",
                                         "t",      "e",           "1e308", "-1e308",
                                         "1e-320", "99999999999", "nan",   "if(",
                                         "max(",   "end\n",       "set ",  "\xFF\xFE",
                                         "\xC2",   "\u00A0",      "−",     std::string(1, '\0')};

std::string mutated(std::string text, std::mt19937 &random) {
  for (auto n = 1 + random() % 3; n > 0; --n) {
    const std::size_t at = random() % (text.size() + 1), length = 1 + random() % 8;
    const std::string &fragment = fragments[random() % fragments.size()];
    switch (random() % 6) {
    case 0:
      text.erase(at, length);
      break;
    case 1:
      text.insert(at, text.substr(random() % (text.size() + 1), 4 * length));
      break;
    case 2:
      text.replace(at, 1, 1, static_cast<char>(random()));
      break;
    case 3:
      text.replace(at, length / 2, fragment);
      break;
    default:
      text.insert(at, fragment);
    }
  }
  return text;
}

/// A parser must give a sound result or an InputError for any damage to its samples.
class InputFuzz : public WithFiles {
protected:
  /// LEAPWAVE_FUZZ_SCALE lengthens the run.
  static void fuzz(int n_cases, const std::vector<std::string> &samples,
                   const std::function<void(const std::string &)> &parse) {
    const char *scale = std::getenv("LEAPWAVE_FUZZ_SCALE");
    n_cases *= scale != nullptr ? std::atoi(scale) : 1;
    std::mt19937 random(2024);
    int n_refused = 0;
    for (int i = 0; i < n_cases && !HasFailure(); ++i) {
      const std::string input = mutated(samples[i % samples.size()], random);
      SCOPED_TRACE(testing::PrintToString(input));
      try {
        parse(input);
      } catch (const InputError &error) {
        ++n_refused;
        EXPECT_LT(std::string(error.what()).size(), 1500U);
      } catch (const std::exception &error) {
        FAIL() << error.what();
      }
    }
    EXPECT_GT(n_refused, 0);
    EXPECT_LT(n_refused, n_cases);
  }
};

TEST_F(InputFuzz, Encodings) {
  fuzz(2000, as_editors_save("Höhe 1\nx 2\n"), [](const std::string &bytes) {
    const std::string text = decode_text(bytes, "f");
    EXPECT_EQ(text.find_first_of(std::string("\r\0", 2)), std::string::npos);
    EXPECT_TRUE(text.empty() || text.ends_with('\n'));
  });
}

TEST_F(InputFuzz, Formulas) {
  fuzz(5000, {"if(x<1&&y>0,sin(a*t),-2)", "-(x+1)^2*cos(t)/(y*t)", "x?max(1,y,t):1.5e-3", "x*t"},
       [](const std::string &text) {
         const Formula formula(text, {{"a", 2}}, 2, "f");
         const double value = formula({0.3, 0.7}, 1.1);
         EXPECT_TRUE(std::isfinite(value));
         if (const auto factors = formula.factors(); factors && text.find("e") == text.npos) {
           EXPECT_NEAR(factors->first({0.3, 0.7}) * factors->second({}, 1.1), value,
                       1e-9 * (1 + std::abs(value)));
         }
       });
}

TEST_F(InputFuzz, ParameterFiles) {
  fuzz(2000,
       {"set Dimension = 1\nsubsection Geometry\nset Cells = 4\nset Upper corner = (2)\nend\n",
        "subsection Equation\nset Constants = a=1, b=a*2\nset Density by material = \"r\": b; 2: "
        "x?1:2\nset Source = a*\\\nx # f\nend\n",
        "subsection Sources\nset Positions = 0, 0; 1 1\nset Frequency = 1; 2\nend\n",
        "set Output directory = a/b\nsubsection Receivers\nset Positions = A: 0, 0; (1, 1)\nend\n",
        "subsection Boundary\nset Neumann = 1, \"top\"\nset Default = absorbing\nend\n"},
       [&](const std::string &text) {
         const Parameters read = read_parameters(write("a.prm", text), {});
         const auto again = write("b.prm", parameter_file_text(read));
         EXPECT_NO_THROW(EXPECT_EQ(read_parameters(again, {}).identity, read.identity));
       });
}

TEST_F(InputFuzz, CommandLines) {
  fuzz(2000, {"a.prm --set Time/End=2 --study 3", "--output=o a --validate --set=Dimension=1"},
       [](const std::string &text) {
         const auto parts = split_list(text, " ");
         const std::vector<std::string> words(parts.begin(), parts.end());
         std::vector<const char *> argv{"leapwave"};
         for (const std::string &word : words)
           argv.push_back(word.c_str());
         const CommandLine line = parse_command_line(static_cast<int>(argv.size()), argv.data());
         EXPECT_GT(default_parameters(line.overrides).time.end, 0);
       });
}

TEST_F(InputFuzz, Receivers) {
  fuzz(3000,
       {"title\nname;x (m);y\n\"A\";0,5;1\nB;2;3\n", "# x z\n1 2\n3 4 # c\n", ",,1,2\n,,3,4\n",
        "S1 AA 1.0 2.0 0.0 0.0\nS2 AA 3 4 0 0\n"},
       [&](const std::string &text) {
         const auto receivers = read_receiver_table(write("r", text), 2, warnings);
         EXPECT_FALSE(receivers.empty());
         for (const Receiver &receiver : receivers)
           EXPECT_TRUE(std::isfinite(receiver.position[0]) && std::isfinite(receiver.position[1]));
       });
}

TEST_F(InputFuzz, Models) {
  fuzz(3000,
       {"x,y,c,rho\n0,0,1,2\n1,0,2,2\n0,1,3,2\n1,1,4,2\n", "0 0 1\n0 1 1\n1 0 1\n1 1 1\n",
        "-1e308 0 1\n-1e308 1 1\n1e307 0 1\n1e307 1 1\n"},
       [&](const std::string &text) {
         EXPECT_GT(read_gridded_model(write("m", text), {2, PhysicsKind::shear, "m"}, warnings)
                       .values({0.5, 0.5}),
                   0);
       });
}

TEST_F(InputFuzz, HeadersAndTomographyFiles) {
  const std::string rows = "0 0 3 2 1\n1 0 3 2 1\n0 1 3 2 1\n1 1 3 2 1\n";
  fuzz(4000,
       {"# c\n0 0 1 1\n1. 1.\n2, 2\n3 3 2 2 1 1 ! limits\n" + rows,
        "# Columns: [x (km), z, v_p (m / s), S-wave speed, 5:rho]\n" + rows,
        "units: g/cc\n# column 1: x\nModel A x z vp vs rho in SI\nm m m/s m/s -\n" + rows},
       [&](const std::string &text) {
         const GriddedModel model =
             read_gridded_model(write("m", text), {2, PhysicsKind::acoustic, "m"}, warnings);
         EXPECT_GT(model.values({0.5, 0.5}), 0);
       });
  std::string cube = "0 0 0 1 1 1\n1 1 1\n2 2 2\n3 3 2 2 1 1\n";
  for (const char *corner : {"0 0", "1 0", "0 1", "1 1"})
    cube += corner + std::string(" 0 3 2 1\n") + corner + " 1 3 2 1\n";
  fuzz(1000, {cube}, [&](const std::string &text) {
    const GriddedModel model =
        read_gridded_model(write("m", text), {3, PhysicsKind::shear, "m"}, warnings);
    EXPECT_GT(model.values({0.5, 0.5, 0.5}), 0);
  });
}

TEST_F(InputFuzz, Wavelets) {
  fuzz(100,
       {"t value\n0 0\n0.1 1\n0.2 -1\n0.4 0\n", "0;0\n1;0,5\n",
        "# t (ms) amplitude\n0 0\n1 1\n2 3\n3 4\n4 4.5\n5 4\n6 3\n"},
       [&](const std::string &text) {
         const Wavelet wavelet = read_wavelet_table(write("w", text), warnings);
         EXPECT_GT(wavelet.dominant_frequency, 0);
         EXPECT_TRUE(std::isfinite(wavelet.highest_frequency));
         EXPECT_LT(wavelet.active_from, wavelet.active_until);
       });
}

} // namespace
} // namespace leapwave::input_tests
