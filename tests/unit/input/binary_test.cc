#include "input_files.h"
#include "problem.h"

#include <leapwave/input/gridded_model.h>
#include <leapwave/output/npy.h>
#include <leapwave/output/trace_files.h>

namespace leapwave {
namespace {

class InputBinaryModels : public input_tests::WithFiles {
protected:
  /// Three columns of two samples.
  const std::vector<double> values{1, 2, 3, 4, 5, 6};
  ModelRequest request{2, PhysicsKind::shear, "m", ModelQuantity::speed, {.spacing = {1, 1}}};

  std::vector<std::string> contents() const {
    SurveyLayout layout{2};
    layout.receivers.resize(3);
    layout.traces.interval = 1e-3;
    const output::Traces traces{"", 4, {0, 1, 3, 5, 1e-3, 2, 4, 6}};
    return {output::npy_file(std::array<std::size_t, 2>{3, 2}, values),
            output::segy_file(traces, layout, {traces, layout})};
  }

  GriddedModel read(const std::string &content) const {

    return read_gridded_model(write("m.sgy", content), request, warnings);
  }
};

TEST_F(InputBinaryModels, WhatARunWritesIsReadBack) {
  for (const std::string &content : contents())
    EXPECT_DOUBLE_EQ(read(content).values({1.5, 0.25}), 4.25);
}

TEST_F(InputBinaryModels, DamageIsRefusedOrHarmless) {
  Dice dice(5);
  int n_refused = 0;
  for (const std::string &sound : contents())
    for (int i = 0; i < n_cases(1500); ++i) {
      std::string content = sound;
      // SEG-Y's first 3200 bytes are only text.
      const int size = static_cast<int>(content.size()), first = size > 3200 ? 3200 : 0;
      for (int n = dice.from_to(1, 12); n > 0; --n)
        content[dice.from_to(first, size - 1)] = static_cast<char>(dice.from_to(0, 255));
      if (dice.from_to(0, 3) == 0)
        content.resize(dice.from_to(0, size));
      try {
        EXPECT_GT(read(content).values({0, 0}), 0);
      } catch (const InputError &) {
        ++n_refused;
      }
    }
  EXPECT_GT(n_refused, 1000);
}

} // namespace
} // namespace leapwave
