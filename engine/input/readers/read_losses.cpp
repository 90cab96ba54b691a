#include "input/readers/read_losses.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cramer {

std::vector<double> read_losses(const Section& data) {
  const DataFile file(data, {"loss"}, {"above"});
  if (!data.has("above")) return file.numbers("loss", Range::non_negative());
  const double above = data.non_negative("above");
  std::vector<double> losses = file.numbers("loss", Range::any());
  const double largest = std::ranges::max(losses);
  std::erase_if(losses, [&](double loss) { return loss <= above; });
  if (losses.empty()) {
    data.fail("above", fmt::format("no loss is above {}; the largest is {}.", above, largest),
              fmt::format("Lower {}.", data.name("above")));
  }
  remark_on_threshold(file, losses.size(), above);
  return losses;
}

void remark_on_threshold(const DataFile& file, std::size_t used, double above) {
  if (used < file.rows())
    file.keys().scenario().remark(
        fmt::format("{} of the {} losses are above {} and are used.", used, file.rows(), above));
}

}  // namespace cramer
