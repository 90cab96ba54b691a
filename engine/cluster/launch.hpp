#pragma once

#include "simulate/ranks.hpp"

namespace cramer {

/// Joins the other ranks if mpirun or srun started this process, and leaves them at the end. Otherwise MPI is
/// not started.
class Launch {
 public:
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
