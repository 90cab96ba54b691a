#include "model/severities/mbbefd_law.hpp"

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

struct Curve {
  double b, g, mean, second_moment, g_tenth, g_half, f_tenth, f_half;
};

// Closed forms in high precision: the Swiss Re curves c = 1.5, 2, 3, 4 and 5, then at and beside each special
// case.
// clang-format off
constexpr auto curves = std::to_array<Curve>({
  {12.648011384379226, 4.220695816996553, 0.34854765725622594, 0.2781146179320767, 0.209297327782701, 0.6349367746669916, 0.4393901787649504, 0.7154115055510597},
  {9.02501349943412, 7.690609198878998, 0.22609085415970712, 0.16238649395646404, 0.266660419255015, 0.6827917342169216, 0.5977333805095252, 0.8338786864607372},
  {3.669296667619244, 30.56941502105021, 0.08717956769138978, 0.04793732025779555, 0.40555950397750956, 0.7768809053735, 0.8320755089706067, 0.9510461799572902},
  {1.1051709180756477, 154.47001502589083, 0.03185199137686202, 0.01231607469282363, 0.5536888723297332, 0.861416242947768, 0.941337864053255, 0.9874455423941512},
  {0.2465969639416065, 992.2747156050259, 0.01214565297323362, 0.0030478561951499577, 0.6849368520486591, 0.927062059134251, 0.9799023560311529, 0.9969689352702789},
  {0.999999999999, 10.0, 0.25584278811049477, 0.16536826930881526, 0.27875360095281404, 0.7403626894942594, 0.47368421052620363, 0.818181818181781},
  {1.0, 10.0, 0.2558427881104495, 0.165368269308789, 0.278753600952829, 0.7403626894942439, 0.47368421052631576, 0.8181818181818182},
  {1.000000000001, 10.0, 0.2558427881104043, 0.16536826930876272, 0.2787536009528439, 0.7403626894942283, 0.473684210526428, 0.8181818181818554},
  {0.124999999999875, 8.0, 0.42078605359268245, 0.28448604845483816, 0.2145686898785659, 0.7387961250362586, 0.18774760364367143, 0.6464466094066418},
  {0.125, 8.0, 0.42078605359261434, 0.2844860484547879, 0.214568689878588, 0.7387961250362586, 0.18774760364376447, 0.6464466094067263},
  {0.125000000000125, 8.0, 0.42078605359254617, 0.2844860484547377, 0.21456868987861005, 0.7387961250362586, 0.18774760364385754, 0.6464466094068106},
  {0.1, 10.0, 0.39086503371292664, 0.2526421582402547, 0.2285241836396872, 0.7597469266479578, 0.2056717652757185, 0.6837722339831621},
  {5.0, 1.0, 1.0, 1.0, 0.1, 0.5, 0.0, 0.0},
  {5.0, 1.000000000001, 0.9999999999993713, 0.9999999999992114, 0.10000000000005332, 0.5000000000001187, 1.8584161680830816e-13, 6.910444344161628e-13},
  {1.0, 1.0, 1.0, 1.0, 0.1, 0.5, 0.0, 0.0},
  {0.999999999999, 1.000000000001, 0.9999999999995, 0.9999999999993333, 0.100000000000045, 0.500000000000125, 1.0000889005817909e-13, 5.000444502907955e-13},
  {0.0, 10.0, 1.0, 1.0, 0.1, 0.5, 0.0, 0.0},
});
// clang-format on

}  // namespace

TEST_CASE("MBBEFD curves and moments, at and near the special cases") {
  const Curve c = GENERATE(from_range(curves));
  INFO("b = " << c.b << ", g = " << c.g);
  const Mbbefd law{std::log(c.b), c.g - 1};
  const Severity claim = law.severity(1);
  CHECK_THAT(law.mean(), WithinRel(c.mean, 1e-12));
  CHECK_THAT(mean(claim), WithinRel(c.mean, 1e-11));
  CHECK_THAT(limited_moment(claim, 2, infinity), WithinRel(c.second_moment, 1e-11));
  CHECK_THAT(law.exposure_curve(0.1), WithinRel(c.g_tenth, 1e-12));
  CHECK_THAT(law.exposure_curve(0.5), WithinRel(c.g_half, 1e-12));
  CHECK_THAT(1 - survival(claim, 0.1), WithinAbs(c.f_tenth, 1e-14));
  CHECK_THAT(1 - survival(claim, 0.5), WithinAbs(c.f_half, 1e-14));
}

TEST_CASE("Both MBBEFD fits give back the Swiss Re curves") {
  const std::size_t index = GENERATE(0U, 1U, 2U, 3U, 4U);
  const Curve& c = curves.at(index);
  const Mbbefd missing{0, 0};
  for (const Mbbefd& law :
       {Mbbefd::swiss_re(std::array{1.5, 2.0, 3.0, 4.0, 5.0}.at(index)),
        Mbbefd::from_total_loss(c.mean, 1 / c.g).value_or(missing),
        Mbbefd::from_deviation(c.mean, std::sqrt(c.second_moment - square(c.mean))).value_or(missing)}) {
    CHECK_THAT(std::exp(law.log_b), WithinRel(c.b, 1e-8));
    CHECK_THAT(1 + law.g_less_one, WithinRel(c.g, 1e-8));
  }
  CHECK_FALSE(Mbbefd::from_total_loss(0.1, 0.2));
  CHECK_FALSE(Mbbefd::from_deviation(0.5, 0.6));
  CHECK_THAT(mean(severity_from(R"(family = "mbbefd", mean = 20, sd = 30, max_loss = 100)")),
             WithinRel(20.0, 1e-9));
}

TEST_CASE("The unlimited MBBEFD form follows equations 3.10 to 3.12") {
  const double b = 0.3;
  for (const double g : {1.2, 1 / b + 1e-3, 50.0}) {
    const Mbbefd law{std::log(b), g - 1, true};
    const double whole = std::log((g - 1) * b / (1 - b));
    CHECK_THAT(law.mean(), WithinRel(whole * (1 - b) / (std::log(b) * (1 - g * b)), 1e-10));
    CHECK_THAT(mean(law.severity(1)), WithinRel(law.mean(), 1e-10));
    for (const double x : {0.2, 1.0, 7.0}) {
      CHECK_THAT(law.exposure_curve(x),
                 WithinRel(std::log(((g - 1) * b + (1 - g * b) * std::pow(b, x)) / (1 - b)) / whole, 1e-10));
      CHECK_THAT(survival(law.severity(1), x),
                 WithinRel((1 - b) / ((g - 1) * std::pow(b, 1 - x) + 1 - g * b), 1e-12));
    }
  }
  CHECK_THAT((Mbbefd{std::log(0.25), 3, true}.exposure_curve(2)), WithinRel(1 - 0.0625, 1e-13));
}

}  // namespace cramer::test
