#pragma once

#include "execution/ranks.hpp"

namespace cramer {

/// True if an MPI launcher started this process, and not as its first rank. It does not start MPI.
bool follows_another_rank();

/// Joins the other ranks if mpirun or srun started this process, and leaves them at the end. Otherwise MPI is
/// not started. A process can do this once only, and so can each rank of a launch.
class Launch {
 public:
  /// Throws an `InputError` if the launcher started tasks that MPI cannot join, each of which would do the
  /// whole run.
  Launch();
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  ~Launch();

  [[nodiscard]] const Ranks& ranks() const { return ranks_; }

 private:
  Ranks ranks_;
  bool joined_ = false;
};

}  // namespace cramer
