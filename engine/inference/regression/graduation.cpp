#include "inference/regression/graduation.hpp"

namespace cramer {

Graduation graduate(const Mortality& data, Graduator model) {
  const bool dual = model == Graduator::dual_gamma;
  Graduation result{positive_rows(model == Graduator::poisson ? data.exposures : data.deaths), {}};
  if (result.rows.size() < data.design.columns()) return result;
  const Vector& given = dual ? data.deaths : data.exposures;
  const Vector& random = dual ? data.exposures : data.deaths;
  Vector response;
  Vector weights;
  for (const std::size_t row : result.rows) {
    response.push_back(random[row] / given[row]);
    weights.push_back(given[row] / data.variance_ratios[row]);
  }
  result.fit = fit_glm({data.design.select(result.rows), response, weights},
                       dual ? Family::gamma : Family::poisson, {dual ? -data.link.power : data.link.power});
  return result;
}

}  // namespace cramer
