#include "studies/common/premises.hpp"
#include "studies/exposure/exposure.hpp"
#include "studies/layers/layers.hpp"

namespace cramer {
void brief_exposure(Briefing& briefing) {
  briefing.brief.question = "What do these layers cost on this risk profile?";
  assume_data(briefing, "the bands of a risk profile");
  briefing.assume(
      "Each band's expected loss is its premium times its loss ratio. It comes as a Poisson number of "
      "claims, whose sizes follow the band's Swiss Re curve.");
  brief_programme(briefing);
  Exhibit rates{"Rates on the profile's premium"};
  for (const Selection& layer : briefing.table("estimates").by({"layer"})) {
    const Selection simulated = layer.where("model", "simulation");
    const Selection by_curve = layer.where("model", "exposure_curve");
    const double rate = simulated["rate_on_premium"];
    rates.add(
        {words("layer", layer.text("layer")),
         {"expected loss", as_percent(rate, rate * simulated["std_error"] / simulated["estimate"])},
         {"by the curves alone", as_percent(by_curve["rate_on_premium"])},
         {"ceded premium", as_percent(by_curve.where("quantity", "ceded_premium")["rate_on_premium"])}});
  }
  briefing.show(std::move(rates));
  briefing.remark_on("exposure_curve");
  briefing.lead_with("exposure_curves");
}

}  // namespace cramer
