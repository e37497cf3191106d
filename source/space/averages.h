#pragma once

#include <leapwave/space/coefficients.h>

namespace leapwave {

/// Averages the medium round the nodes of a cell, with their basis functions as weights. It
/// integrates one direction after another, each piece by piece between grid lines and jumps.
class Averager {
public:
  Averager(const Geometry &geometry, const Medium &medium, int degree);

  /// Tells whether the medium jumps between neighbouring samples.
  bool jumps_between(const Cell &cell, const Rule &rule, std::span<const Material> samples) const;

  struct Result {
    NodalAverages nodal;
    Material mean;
    struct Values {
      double weight, modulus, shear_modulus;
    };
    std::pair<Values, Values> extremes;
  };
  Result average(const Cell &cell, bool looks_for_jumps);

private:
  /// The integrands are 1, w, κ and 1/κ, and in a solid μ and 1/μ.
  using Moments = std::array<double, 6>;
  struct LineRule {
    std::vector<double> points, weighted_basis;
  };

  Material at(const Cell &cell, const Point &reference) const;
  std::optional<double> find_jump(const Cell &cell, Point reference, int direction,
                                  std::array<double, 2> ends, std::array<Material, 2> values) const;
  void add_jumps(const Cell &cell, Point reference, int direction,
                 std::vector<double> &breaks) const;
  std::vector<double> grid_breaks(const Cell &cell, int direction) const;
  void make_rule(std::vector<double> breaks, LineRule &rule) const;
  void integrate(int direction, Point reference);
  Moments integrands(const Point &reference);

  const Geometry &geometry;
  const Medium &medium;
  int dimension, n;
  /// The Lagrange basis has the factors 1/Π(x_i − x_j).
  std::vector<double> inverse_denominators;

  struct {
    Cell cell;
    bool looks_for_jumps = false, is_affine = false;
    Point origin{};
    Jacobian jacobian;
    std::pair<Result::Values, Result::Values> extremes{};
    double greatest_share = 0;
    std::array<std::vector<double>, 3> breaks;
    std::array<LineRule, 3> rules;
    /// Entry d holds the integrals over the directions up to d.
    std::array<std::vector<Moments>, 3> sums;
  } current;
};

} // namespace leapwave
