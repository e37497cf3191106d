// A solid through both public headers.

#include "output/scratch.h"

#include <leapwave/deal.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <cmath>

namespace leapwave {
namespace {

class SolidLibraryParallel : public SharedScratch {
protected:
  /// A P wave along x, and an S wave along y.
  static Point wave(const Point &p, double t) {
    return {std::sin(p[0] - 2 * t) + std::sin(p[1] - t), 0, 0};
  }
  static Point rate(const Point &p, double t) {
    return {-2 * std::cos(p[0] - 2 * t) - std::cos(p[1] - t), 0, 0};
  }

  Case solid() const {
    Case problem;
    problem.quiet()
        .set("Equation/Physics", "elastic")
        .set("Equation/Wave speed", 2)
        .set("Equation/Shear speed", [](const Point &, double) { return 1; })
        .set_vector("Equation/Initial displacement", wave)
        .set_vector("Equation/Initial velocity", rate)
        .set_vector("Boundary/Dirichlet value", wave)
        .set("Geometry/Cells", 4)
        .set("Mesh change/Level", "x < 0.5")
        .set("Discretization/Degree", 4)
        .set("Time/End", 0.1)
        .set("Output/Snapshots", 0)
        .set("Output directory", directory.string());
    return problem;
  }
};

TEST_F(SolidLibraryParallel, AWatcherGetsVectors) {
  const auto watcher = [&](const StepView &step) {
    const Point place{0.3, 0.6, 0};
    EXPECT_LT(distance(step.displacement_vector_at(place), wave(place, step.time())), 1e-6);
    EXPECT_LT(distance(step.velocity_vector_at(place), rate(place, step.time())), 1e-4);
    EXPECT_THROW(step.displacement_at(place), InputError);

    const deal::Fields<2> fields = deal::fields<2>(step);
    ASSERT_EQ(fields.dof_handler.get_fe().n_components(), 2);

    const dealii::VectorFunctionFromScalarFunctionObject<2> exact(
        [&](const dealii::Point<2> &p) {
          return wave({p[0], p[1], 0}, step.time())[0];
        },
        0, 2);
    dealii::Vector<double> errors;
    dealii::VectorTools::integrate_difference(fields.mapping, fields.dof_handler,
                                              fields.displacement, exact, errors,
                                              dealii::QGauss<2>(6), dealii::VectorTools::L2_norm);
    EXPECT_LT(errors.l2_norm(), 1e-6);
  };
  EXPECT_GT(solid().watch(watcher).run().steps, 3);
}

TEST_F(SolidLibraryParallel, AnEstimatorSeesBothSpeeds) {
  Case problem = solid();
  long n_calls = 0;
  deal::set_estimator<2>(problem, [&](const deal::EllipticProblem<2> &given) {
    const auto &cells = given.dof_handler.get_triangulation();
    EXPECT_EQ(given.material(cells.begin_active(), cells.begin_active()->center()).speed, 2);
    EXPECT_EQ(given.shear_speed(cells.begin_active(), cells.begin_active()->center()), 1);
    EXPECT_EQ(given.x.size(), given.dof_handler.n_dofs());
    ++n_calls;
    return dealii::Vector<double>(cells.n_active_cells());
  });
  EXPECT_EQ(problem.run().sharp->space, 0);
  EXPECT_GT(n_calls, 0);
}

TEST_F(SolidLibraryParallel, AFunctionOfTheWrongKindIsRefused) {
  EXPECT_THROW(solid().set("Equation/Source", [](const Point &, double) { return 1; }).run(),
               InputError);
  EXPECT_THROW(solid().set_vector("Equation/Density", wave).run(), InputError);
}

} // namespace
} // namespace leapwave
