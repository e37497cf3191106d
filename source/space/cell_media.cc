#include "averages.h"

#include <leapwave/base/parallel.h>
#include <leapwave/space/physics.h>

namespace leapwave {
namespace {

bool are_equal(double a, double b) {
  constexpr double rounding = 1e-14;
  return a == b || std::abs(a / b - 1) < rounding;
}

CellMedium summarise(std::span<const Material> samples, const std::vector<double> &weights) {
  CellMedium medium{{0, 0}, HUGE_VALF, 0};
  medium.modulus = samples[0].modulus();
  medium.shear_modulus = samples[0].shear_modulus();
  for (std::size_t point = 0; point < samples.size(); ++point) {
    const Material &sample = samples[point];
    medium.mean.speed += weights[point] * sample.speed;
    medium.mean.weight += weights[point] * sample.weight;
    medium.mean.shear_speed += weights[point] * sample.shear_speed;
    medium.slowest = std::min(medium.slowest, static_cast<float>(sample.least_speed()));
    medium.fastest = std::max(medium.fastest, static_cast<float>(sample.speed));
    medium.is_uniform = medium.is_uniform && are_equal(sample.speed, samples[0].speed) &&
                        are_equal(sample.weight, samples[0].weight) &&
                        are_equal(sample.shear_speed, samples[0].shear_speed);
    if (!are_equal(sample.modulus(), medium.modulus) ||
        !are_equal(sample.shear_modulus(), medium.shear_modulus))
      medium.metric = kernel::Metric::diagonal;
  }
  if (medium.is_uniform) {
    medium.mean = samples[0];
    medium.metric = kernel::Metric::constant;
  }
  return medium;
}

/// The averaging has seen more of the cell than its nodes show.
void adopt(Averager::Result result, CellMedium &medium) {
  const auto &[least, most] = result.extremes;
  const bool has_one_modulus =
      are_equal(least.modulus, most.modulus) && are_equal(least.shear_modulus, most.shear_modulus);
  if (medium.is_uniform && has_one_modulus && are_equal(least.weight, most.weight))
    return;
  medium.is_uniform = false;
  medium.mean = result.mean;
  if (!has_one_modulus)
    medium.metric = kernel::Metric::diagonal;
  medium.averages = std::make_shared<NodalAverages>(std::move(result.nodal));
}

} // namespace

bool CellMedium::can_share_a_patch_with(const CellMedium &other) const {
  if (metric != kernel::Metric::constant || other.metric != metric ||
      other.is_uniform != is_uniform)
    return false;
  return is_uniform
             ? other.mean.speed == mean.speed && other.mean.weight == mean.weight &&
                   other.mean.shear_speed == mean.shear_speed
             : are_equal(other.modulus, modulus) && are_equal(other.shear_modulus, shear_modulus);
}

std::vector<CellMedium> sample_media(const Mesh &mesh, const Medium &whole_medium, int degree) {
  const Geometry &geometry = mesh.geometry();
  // The centre counts too, or a layer inside a linear cell would go unseen.
  CellSampler sampler(geometry, whole_medium, lobatto(std::max(degree + 1, 3)));
  Averager averager(geometry, whole_medium, degree);
  const std::vector<double> whole{1};
  const Sampling sampling = whole_medium.sampling();
  std::vector<CellMedium> media;
  media.reserve(mesh.n_cells());
  parallel::together([&] {
    for (const Cell &cell : mesh.cells()) {
      const bool varies = whole_medium.varies_in(cell);
      const Material constant = varies ? Material() : whole_medium.at(cell, {});
      const std::span<const Material> samples =
          varies ? sampler.materials(cell) : std::span(&constant, 1);
      CellMedium &medium =
          media.emplace_back(summarise(samples, varies ? sampler.weights() : whole));
      if (varies && sampling != Sampling::nodes) {
        const bool jumps =
            !medium.is_uniform && averager.jumps_between(cell, sampler.rule(), samples);
        if (jumps || sampling == Sampling::average || whole_medium.grid_lines(cell) != nullptr)
          adopt(averager.average(cell, jumps), medium);
      }
      if (!physics_of(whole_medium).has_diagonal_metric(geometry, cell))
        medium.metric = kernel::Metric::full;
    }
  });
  return media;
}

} // namespace leapwave
