#include "cluster/launch.hpp"

#include <cstdlib>
#include <limits>
#include <optional>
#include <string>

#include "cramer/input_error.hpp"

#ifdef CRAMER_MPI
#include <mpi.h>
#endif

namespace cramer {
namespace {

std::optional<std::uint64_t> number_in(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? std::optional<std::uint64_t>(std::strtoull(text, nullptr, 10)) : std::nullopt;
}

/// How many tasks the launcher says that it started. A batch script has Slurm's total too, but is no step;
/// nor are the steps with Slurm's own numbers, such as the shell of salloc.
std::optional<std::uint64_t> launched_tasks() {
  constexpr std::uint64_t first_special_step = 0xFFFFFFF0;
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const std::optional<std::uint64_t> size = number_in(variable)) return size;
  }
  const std::uint64_t step = number_in("SLURM_STEP_ID").value_or(first_special_step);
  if (step >= first_special_step && number_in("SLURM_PROCID").value_or(0) == 0) return std::nullopt;
  const std::optional<std::uint64_t> in_step = number_in("SLURM_STEP_NUM_TASKS");
  return in_step ? in_step : number_in("SLURM_NTASKS");
}

/// Open MPI's own launcher, or one that speaks PMI or PMIx.
bool launcher_offers_mpi() {
  return number_in("OMPI_COMM_WORLD_SIZE") || number_in("PMI_SIZE") || number_in("PMIX_RANK");
}

[[noreturn]] void refuse(const std::string& cause, std::string_view remedy) {
  throw InputError("cramer", cause + ", so each would repeat the whole run and write the same files.",
                   std::string(remedy) + " If each task has scenarios of its own, give --alone.");
}

[[noreturn]] void refuse_unjoined(std::uint64_t tasks) {
  refuse("the launcher started " + std::to_string(tasks) + " tasks, which MPI cannot join",
         "Start them with `srun --mpi=pmix`, or with the mpirun of the MPI that cramer was built with, or "
         "start one task.");
}

#ifdef CRAMER_MPI
std::vector<std::string> exchange(const std::string& message, std::size_t ranks) {
  const std::uint64_t own = message.size();
  std::vector<std::uint64_t> sizes(ranks);
  MPI_Allgather(&own, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD);
  std::vector<int> counts;
  std::vector<int> starts;
  std::uint64_t total = 0;
  for (const std::uint64_t size : sizes) {
    starts.push_back(static_cast<int>(total));
    counts.push_back(static_cast<int>(size));
    total += size;
  }
  if (total > std::numeric_limits<int>::max())
    throw std::runtime_error(
        "The ranks have more than 2 GiB to exchange at once.\nUse fewer ranks, with more threads each.");
  std::string all(total, '\0');
  MPI_Allgatherv(message.data(), static_cast<int>(own), MPI_CHAR, all.data(), counts.data(), starts.data(),
                 MPI_CHAR, MPI_COMM_WORLD);
  std::vector<std::string> messages;
  for (std::size_t rank = 0; rank < ranks; ++rank)
    messages.push_back(all.substr(static_cast<std::size_t>(starts[rank]), sizes[rank]));
  return messages;
}
#endif

}  // namespace

bool follows_another_rank() {
  return number_in("OMPI_COMM_WORLD_RANK").value_or(number_in("PMIX_RANK").value_or(0)) > 0;
}

Launch::Launch() {
  const std::optional<std::uint64_t> tasks = launched_tasks();
  if (tasks ? *tasks <= 1 : !launcher_offers_mpi()) return;
  if (tasks && !launcher_offers_mpi()) refuse_unjoined(*tasks);
#ifdef CRAMER_MPI
  int provided = 0;
  int rank = 0;
  int size = 1;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const auto count = static_cast<std::size_t>(size);
  if (tasks && *tasks != count) {
    MPI_Finalize();
    refuse_unjoined(*tasks);
  }
  joined_ = true;
  ranks_ = {static_cast<std::size_t>(rank), count,
            [count](const std::string& message) { return exchange(message, count); }};
#else
  refuse("this build has no MPI to join the launcher's tasks",
         "Start one task, or build with MPI installed.");
#endif
}

Launch::~Launch() {
#ifdef CRAMER_MPI
  if (joined_) MPI_Finalize();
#endif
}

}  // namespace cramer
