#pragma once

#include <mpi.h>

namespace leapwave {

namespace parallel {

/// All collective calls run on this communicator. It is the world, unless a Scope says otherwise.
MPI_Comm communicator();

/// A Setup opens a scope for each of its calls, so that groups of ranks can solve different shots.
class Scope {
public:
  explicit Scope(MPI_Comm inner);
  ~Scope();
  Scope(const Scope &) = delete;

private:
  MPI_Comm outer;
};

} // namespace parallel

} // namespace leapwave
