#pragma once

#include <leapwave/output/misfits.h>
#include <leapwave/output/survey_layout.h>

namespace leapwave::output {

/// SEG-Y holds lengths as whole numbers and samples in single precision. Where that would lose
/// them, they are multiplied by ten to these powers.
struct SegyScales {
  SegyScales(const Traces &traces, const SurveyLayout &layout);

  int offsets = 0, coordinates = 0, samples = 0;
  /// The trace headers hold this further factor on the coordinates, which readers undo.
  double coordinate_scalar = 1;

  /// Each power that is not 0 has a warning.
  std::vector<std::string> warnings() const;
};

/// The last of two or three axes is the elevation.
Point upright(const Point &point, int dimension);

/// Of each receiver: its horizontal distance from the first source, negative towards smaller x.
std::vector<double> offsets_of(const SurveyLayout &layout);

} // namespace leapwave::output
