#include "studies/headings.hpp"

#include <array>
#include <string>

namespace cramer {
namespace {

struct Entry {
  std::string_view studies;  ///< With a space between two; empty for all.
  TableHeading heading;
};

constexpr auto entries = std::to_array<Entry>({
    {"", {"checks", "name,estimate,reference,std_error,z,passed"}},
    {"", {"notes", "kind,subject,note"}},
    {"", {"differences", "variant,subject,quantity,level,estimate,"}},
    {"ruin retention layers", {"lines", "line,mean_count,mean_claim"}},
    {"ruin", {"ruin", "initial_surplus,horizon,retention,method,paths,"}},
    {"ruin", {"capital", "horizon,retention,probability,method,paths,"}},
    {"ruin", {"ruin_curve", "initial_surplus,horizon,retention,estimate,"}},
    {"ruin", {"cash_flows", "initial_surplus,horizon,retention,quantity,paths,"}},
    {"ruin", {"sensitivities", "initial_surplus,horizon,retention,line,parameter,"}},
    {"ruin", {"surplus_fan", "initial_surplus,retention,time,paths,"}},
    {"ruin", {"sample_paths", "path,time,surplus"}},
    {"retention", {"optimum", "initial_surplus,horizon,criterion,retention,efficiency,"}},
    {"retention", {"curve", "initial_surplus,horizon,retention,net_premium,ruin,"}},
    {"layers exposure", {"losses", "view,quantity,level,estimate,std_error,"}},
    {"layers exposure", {"exceedance", "view,curve,return_period,estimate,"}},
    {"layers exposure", {"small_claims", "line,threshold,mean_count,method,"}},
    {"layers exposure", {"account", "view,quantity,estimate,std_error,"}},
    {"layers exposure", {"cedant", "view,quantity,level,estimate,std_error,"}},
    {"layers", {"tail_shares", "view,level,line,estimate,"}},
    {"layers", {"parameter_uncertainty", "view,quantity,level,estimate,std_error,"}},
    {"layers", {"copulas", "line,other_line,family,joins,asked,estimate,"}},
    {"layers exposure", {"prices", "view,distortion,parameter,line,"}},
    {"layers", {"count_moments", "line,other_line,quantity,estimate,"}},
    {"layers", {"joint_counts", "line,other_line,x,x_high,"}},
    {"exposure", {"bands", "layer,max_loss,c,premium,expected_loss,expected_claims,layer_loss"}},
    {"exposure", {"exposure_curves", "c,b,g,mean,deductible,retained_share"}},
    {"exposure counts severity tail sequential reserve credibility bonus_malus graduation",
     {"estimates", "model,quantity,estimate,std_error"}},
    {"counts severity tail bonus_malus graduation", {"tests", "test,statistic,df,p_value"}},
    {"counts severity tail", {"scenario_lines", "model,text"}},
    {"counts severity", {"ranking", "rank,model,parameters,log_likelihood,aic,"}},
    {"severity", {"severity_fit", "model,loss,observed,fitted,fitted_loss"}},
    {"tail", {"goodness_of_fit", "threshold,rank,model,anderson_darling,"}},
    {"tail", {"shapes", "model,threshold,order_statistics,estimate,"}},
    {"counts", {"fitted", "model,claims,observed,expected"}},
    {"counts", {"fitted", "model,x,y,observed,expected"}},
    {"counts", {"premiums", "years,claims,premium,relativity,intensity_sd,"}},
    {"counts", {"stability", "period,years,quantity,estimate,"}},
    {"tail", {"stability", "threshold,excesses,quantity,level,"}},
    {"tail", {"tail_fit", "threshold,loss,observed,fitted"}},
    {"tail", {"mean_excess", "threshold,excesses,mean_excess"}},
    {"tail", {"qq", "loss,exponential_quantile"}},
    {"tail", {"tail_index", "order_statistics,theta,hill,"}},
    {"tail", {"autocorrelation", "subset,lag,autocorrelation,partial_autocorrelation,"}},
    {"tail", {"autoregression", "lag,coefficient,critical_value"}},
    {"power", {"power", "test,truth,sample_size,estimate,"}},
    {"power", {"sample_sizes", "test,truth,target_power,sample_size,"}},
    {"sequential", {"periods", "period,n,claims,statistic,"}},
    {"sequential", {"stopping_time", "periods,p_full,p_partial,"}},
    {"sequential", {"operating_characteristic", "frequency,eta,estimate,"}},
    {"reserve", {"origins", "origin,latest,ultimate,reserve,"}},
    {"reserve", {"factors", "development,estimate,std_error"}},
    {"reserve", {"residuals", "origin,fitted,residual"}},
    {"reserve", {"distribution", "level,estimate,std_error,ci_low,"}},
    {"reserve", {"odp_distribution", "level,estimate,std_error,ci_low,"}},
    {"reserve", {"predictors", "errors,model,expected_claims,bias,"}},
    {"credibility", {"premiums", "risk,period,weight,individual,"}},
    {"credibility", {"errors", "model,premium,estimate,std_error,"}},
    {"bonus_malus", {"coefficients", "premium,claims,residual,gamma_frequency,"}},
    {"bonus_malus", {"policies", "policy,premium,claims,gamma_frequency,"}},
    {"bonus_malus", {"portfolio", "model,quantity,years,estimate,"}},
    {"graduation", {"diagnostics", "age,exposure,deaths,crude_force,force,force_std_error,"}},
    {"graduation", {"dual_diagnostics", "age,exposure,deaths,crude_force,force,force_std_error,"}},
    {"graduation", {"coverage", "model,allowance,quantity,estimate,"}},
});

}  // namespace

std::vector<TableHeading> table_headings(std::string_view study) {
  const auto spaced = [](std::string_view words) { return ' ' + std::string(words) + ' '; };
  std::vector<TableHeading> headings;
  for (const Entry& entry : entries) {
    if (entry.studies.empty() || spaced(entry.studies).find(spaced(study)) != std::string::npos)
      headings.push_back(entry.heading);
  }
  return headings;
}

}  // namespace cramer
