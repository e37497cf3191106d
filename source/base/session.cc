#include <leapwave/base/parallel.h>

#include <deal.II/base/mpi.h>

#include <p4est_base.h>

#include <optional>

namespace leapwave {

struct ParallelSession::State {
  std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
};

ParallelSession::ParallelSession(int &argc, char **&argv) : state(std::make_unique<State>()) {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0)
    state->mpi.emplace(argc, argv, 1);
  if (p4est_package_id < 0)
    p4est_init(nullptr, SC_LP_SILENT);
}

ParallelSession::~ParallelSession() = default;

} // namespace leapwave
