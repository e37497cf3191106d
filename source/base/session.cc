#include <leapwave/base/parallel.h>

#include <deal.II/base/mpi.h>

#include <p4est_base.h>

#include <cstdlib>
#include <optional>

namespace leapwave {
namespace {

/// Without a launcher, Open MPI starts a daemon and probes the networks, which takes longer than a
/// small run. It also keeps a directory that other lone processes remove as they end.
class LoneProcessSettings {
public:
  LoneProcessSettings() {
    for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"})
      if (std::getenv(name) != nullptr)
        return;
    for (const auto &[name, value] : {std::pair{"OMPI_MCA_ess_singleton_isolated", "1"},
                                      {"OMPI_MCA_orte_create_session_dirs", "0"},
                                      {"OMPI_MCA_pml", "ob1"},
                                      {"OMPI_MCA_btl", "self"}})
      if (std::getenv(name) == nullptr && setenv(name, value, 0) == 0)
        added.push_back(name);
  }

  ~LoneProcessSettings() {
    for (const char *name : added)
      unsetenv(name);
  }

private:
  std::vector<const char *> added;
};

} // namespace

struct ParallelSession::State {
  std::optional<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
};

ParallelSession::ParallelSession(int &argc, char **&argv) : state(std::make_unique<State>()) {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) {
    const LoneProcessSettings settings;
    state->mpi.emplace(argc, argv, 1);
  }
  if (p4est_package_id < 0)
    p4est_init(nullptr, SC_LP_SILENT);
}

ParallelSession::~ParallelSession() = default;

} // namespace leapwave
