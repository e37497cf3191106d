#include "output/scratch.h"
#include "problem.h"

#include <leapwave/deal.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <set>

namespace leapwave {
namespace {

class DealLibraryParallel : public SharedScratch {
protected:
  Case wave(int dimension) const {
    Case problem;
    problem.quiet()
        .set("Dimension", dimension)
        .set("Geometry/Cells", dimension == 3 ? 3 : 6)
        .set("Discretization/Degree", 3)
        .set("Equation/Initial displacement", [](const Point &p, double) { return shape(p); })
        .set("Boundary/Default", "neumann")
        .set("Time/End", 0.05)
        .set("Output/Snapshots", 0)
        .set("Output directory", directory.string());
    return problem;
  }
  static double shape(const Point &p) {
    return std::cos(M_PI * p[0]) * std::cos(M_PI * p[1]) * std::cos(M_PI * p[2]);
  }

  /// With u = x and c = 1, twice the initial energy is the volume.
  template <int dim>
  Summary run_on(const dealii::Triangulation<dim> &triangulation,
                 const std::string &speeds = {}) const {
    Case problem = wave(dim);
    deal::set_mesh(problem, triangulation);
    return problem.set("Equation/Initial displacement", "x")
        .set("Equation/Wave speed by material", speeds)
        .set("Discretization/Initial data", "interpolation")
        .set("Error estimation/Functional", "off")
        .run();
  }

  template <int dim>
  void expect_fields(Case problem) const;
};

template <int dim>
double norm_of(const deal::Discretization<dim> &space, const deal::Vector &x,
               dealii::VectorTools::NormType kind) {
  const auto &cells = space.dof_handler.get_triangulation();
  dealii::Vector<double> parts(cells.n_active_cells());
  dealii::VectorTools::integrate_difference(space.mapping, space.dof_handler, x,
                                            dealii::Functions::ZeroFunction<dim>(), parts,
                                            dealii::QGauss<dim>(4), kind);
  return dealii::VectorTools::compute_global_error(cells, parts, kind);
}

template <int dim>
void DealLibraryParallel::expect_fields(Case problem) const {
  std::optional<deal::Fields<dim>> kept;
  double kept_norm = 0;
  problem.set("Mesh change/Level", "x < 0.3 + 10*t")
      .set("Mesh change/Interval", 1)
      .set("Time/Step", 0.01)
      .watch([&](const StepView &step) {
        const deal::Fields<dim> now = deal::fields<dim>(step);
        const double energy =
            std::pow(norm_of(now, now.displacement, dealii::VectorTools::H1_seminorm), 2) +
            std::pow(norm_of(now, now.velocity, dealii::VectorTools::L2_norm), 2);
        EXPECT_NEAR(energy / 2 / step.energy(), 1, 1e-10) << dim << "D, step " << step.step();
        deal::Vector miss = now.displacement;
        miss.zero_out_ghost_values();
        now.constraints.distribute(miss);
        EXPECT_LT((miss -= now.displacement).linfty_norm(), 1e-12);
        if (step.step() == 0) {
          kept.emplace(deal::fields<dim>(step));
          kept_norm = norm_of(now, now.displacement, dealii::VectorTools::L2_norm);
        }
      });
  EXPECT_GT(problem.run().mesh_changes, 0);
  EXPECT_EQ(norm_of(*kept, kept->displacement, dealii::VectorTools::L2_norm), kept_norm);
}

TEST_F(DealLibraryParallel, VectorToolsFindTheRunsEnergyInItsFields) {
  expect_fields<1>(wave(1));
  expect_fields<2>(wave(2)
                       .set("Geometry/Shape", "generator")
                       .set("Geometry/Generator", "hyper_ball")
                       .set("Geometry/Generator arguments", "0, 0 : 1 : false")
                       .set("Geometry/Global refinements", 2));
  expect_fields<3>(wave(3));
}

template <int dim>
void refine_where(dealii::Triangulation<dim> &cells, double x) {
  for (const auto &cell : cells.active_cell_iterators())
    if (cell->is_locally_owned() && cell->center()[0] > x)
      cell->set_refine_flag();
  cells.execute_coarsening_and_refinement();
}

TEST_F(DealLibraryParallel, ATriangulationKeepsItsCellsAndManifolds) {
  dealii::Triangulation<2> serial(dealii::Triangulation<2>::limit_level_difference_at_vertices);
  dealii::parallel::distributed::Triangulation<2> distributed(MPI_COMM_WORLD);
  for (dealii::Triangulation<2> *cells :
       {&serial, static_cast<dealii::Triangulation<2> *>(&distributed)}) {
    dealii::GridGenerator::hyper_ball(*cells);
    cells->refine_global(2);
    refine_where(*cells, 0.3);
    refine_where(*cells, 0.7);
    EXPECT_NEAR(2 * run_on(*cells).energy.initial / M_PI, 1, 1e-6);
    Case problem = wave(2);
    deal::set_mesh(problem, *cells);
    problem
        .watch([&](const StepView &step) {
          EXPECT_EQ(deal::fields<2>(step).dof_handler.get_triangulation().n_global_active_cells(),
                    cells->n_global_active_cells());
        })
        .run();
  }
}

TEST_F(DealLibraryParallel, IdsAndVerticesOfRefinedCellsCount) {
  dealii::Triangulation<3> cube;
  dealii::GridGenerator::hyper_cube(cube, 0, 1, true);
  cube.refine_global(2);
  for (const auto &cell : cube.active_cell_iterators())
    cell->set_material_id(cell->center()[2] < 0.25 ? 7 : 2);
  EXPECT_NEAR(2 * run_on(cube, "7: 3; 2: 1").energy.initial, 9 * 0.25 + 0.75, 1e-12);

  Case problem = wave(3);
  deal::set_mesh(problem, cube);
  problem.set("Boundary/Dirichlet", "5")
      .watch([](const StepView &step) {
        EXPECT_EQ(step.displacement_at({0.1, 0.1, 1}), 0);
        for (const auto &cell : deal::fields<3>(step).dof_handler.active_cell_iterators()) {
          EXPECT_EQ(cell->material_id(), cell->center()[2] < 0.25 ? 7 : 2);
          EXPECT_EQ(cell->face(5)->boundary_id() == 5, cell->center()[2] > 0.75);
        }
      })
      .run();

  dealii::Triangulation<1> line;
  dealii::GridGenerator::hyper_cube(line);
  line.refine_global(3);
  dealii::GridTools::transform(
      [](const dealii::Point<1> &p) { return dealii::Point<1>(p[0] * (1 + p[0])); }, line);
  refine_where(line, 1.5);
  const Summary summary = run_on(line);
  EXPECT_NEAR(2 * summary.energy.initial, 2, 1e-12);
  EXPECT_EQ(summary.dofs.max, 3 * line.n_active_cells() + 1);
}

TEST_F(DealLibraryParallel, AnEstimatorGivesEveryE) {
  Case problem = wave(2);
  problem.set("Error estimation/Bounds", "both")
      .set("Error estimation/Stride", 1)
      .set("Equation/Wave speed", 2);
  std::set<deal::Norm> norms;
  deal::set_estimator<2>(problem, [&](const deal::EllipticProblem<2> &given) {
    norms.insert(given.norm);
    const auto cell = given.dof_handler.begin_active();
    EXPECT_EQ(given.material(cell, cell->center()).speed, 2);
    EXPECT_EQ(given.condition(cell, 0) == deal::Condition::neumann, cell->at_boundary(0));
    dealii::Vector<double> values(given.dof_handler.get_triangulation().n_active_cells());
    values = given.norm == deal::Norm::energy ? 0.5 : 0.25;
    return values;
  });
  problem.mark([](const CellView &cell) {
    EXPECT_EQ(cell.indicator, 0.5);
    return 0;
  });
  // There are 36 cells.
  const Summary summary = problem.run();
  EXPECT_EQ(norms.size(), 2);
  EXPECT_NEAR(summary.published->epsilon0, 3, 1e-12);
  EXPECT_NEAR(summary.published->epsilon1, 1.5, 1e-12);
  EXPECT_NEAR(summary.sharp->elliptic_velocity, 1.5, 1e-12);
  EXPECT_NEAR(summary.sharp->space, 1.5 * 0.05, 1e-12);
  EXPECT_MENTIONS(summary.caveats[0], "program's own");
}

TEST_F(DealLibraryParallel, KellysFaceTermIsTheResiduals) {
  for (const int dimension : {1, 2, 3})
    for (const char *speed : {"1", "if(x < 1/3, 1e3, 1.2e3)", "1 + x/4"}) {
      Case problem = wave(dimension);
      problem.set("Equation/Wave speed", speed)
          .set("Boundary/Dirichlet", "xmax")
          .set("Time/End", 1e-5)
          .set("Equation/Initial displacement",
               [](const Point &p, double) { return 1e-30 * shape(p) * (1 - p[0]); })
          .set("Discretization/Degree", 1)
          .set("Error estimation/Bounds", "published");
      const PublishedBound ours = *problem.run().published,
                           kelly =
                               *problem.set("Error estimation/Functional", "kelly").run().published;
      // The two take means of the medium at a face in different ways.
      const double slack = speed[1] == 0 ? 1e-5 : 0.05;
      EXPECT_NEAR(kelly.epsilon0 / ours.epsilon0, 1, slack) << dimension << "D, c = " << speed;
      EXPECT_NEAR(kelly.epsilon1 / ours.epsilon1, 1, slack) << dimension << "D, c = " << speed;
    }
}

TEST_F(DealLibraryParallel, MistakesAreNamed) {
  const auto refusal = [](const Case &problem) {
    return message_of<InputError>([&] { problem.run(); });
  };
  Case problem = wave(2);
  deal::set_estimator<2>(problem, [](const auto &) { return dealii::Vector<double>(1000); });
  EXPECT_MENTIONS(refusal(problem), "returned 1000 values");
  EXPECT_MENTIONS(refusal(Case(problem).set("Dimension", 1)), "estimator is for 2D");
  EXPECT_MENTIONS(refusal(Case(problem).set("Error estimation/Functional", "reconstruction")),
                  "of your own");
  EXPECT_MENTIONS(refusal(wave(2).watch([](const StepView &step) { deal::fields<3>(step); })),
                  "fields<3>");
  EXPECT_MENTIONS(refusal(wave(2)
                              .set("Error estimation/Functional", "kelly")
                              .set("Equation/Wave speed", "1 + y + (x > 0.5)")),
                  "kelly needs a medium");

  dealii::Triangulation<2> cells;
  EXPECT_MENTIONS(message_of<InputError>([&] { deal::set_mesh(problem, cells); }), "no cells");
  dealii::GridGenerator::subdivided_hyper_cube(cells, 2);
  refine_where(cells, 0.5);
  cells.last_active()->set_material_id(1);
  EXPECT_MENTIONS(message_of<InputError>([&] { deal::set_mesh(problem, cells); }), "other ids");
}

} // namespace
} // namespace leapwave
