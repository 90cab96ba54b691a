#include "cluster/launch.hpp"

#include <cstdlib>
#include <limits>

#include "cramer/input_error.hpp"

#ifdef CRAMER_MPI
#include <mpi.h>
#endif

namespace cramer {
namespace {

/// By Open MPI, by a launcher that speaks PMI, or by one that speaks PMIx.
bool launched_with_others() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::string_view(size) != "1";
  }
  return std::getenv("PMIX_RANK") != nullptr;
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

Launch::Launch() : joined_(launched_with_others()) {
  if (!joined_) return;
#ifdef CRAMER_MPI
  int provided = 0;
  int rank = 0;
  int size = 1;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const auto count = static_cast<std::size_t>(size);
  ranks_ = {static_cast<std::size_t>(rank), count,
            [count](const std::string& message) { return exchange(message, count); }};
#else
  throw InputError("cramer", "this build has no MPI, so every rank would repeat the whole run.",
                   "Run one process, or build with MPI installed.");
#endif
}

Launch::~Launch() {
#ifdef CRAMER_MPI
  if (joined_) MPI_Finalize();
#endif
}

}  // namespace cramer
