// Any bytes as the data of each study are either accepted or refused with an InputError: as a file, and as a
// frame of the same cells.

#include <array>
#include <charconv>
#include <cstdint>
#include <string>

#include "cramer/input_error.hpp"
#include "input/tables/data_cells.hpp"
#include "input/text/encoding.hpp"
#include "studies/run.hpp"

namespace {

/// Each @ stands for the key that names the data.
constexpr auto scenarios = std::to_array<std::string_view>({
    "study = 'layers'\nline.events = { @ }",
    "study = 'layers'\nline = [{ events = { @ } }, { events = { @, where = { SampleType = 1 } } }]",
    "study = 'layers'\nline.years = { @, count = 10 }",
    "study = 'layers'\nline = [{ years = { @, count = 10, samples = 2 } }, "
    "{ years = { @, count = 10, where = { SampleId = -1 } } }]",
    "study = 'layers'\nline.annual = { family = 'empirical', data = { @, above = 1, decimal = ',' } }",
    "study = 'layers'\nline.annual = { family = 'spliced', threshold = 2, data = { @ } }",
    "study = 'exposure'\nlayer.limit = 1\ndata = { @ }",
    "study = 'severity'\ndata = { @ }",
    "study = 'severity'\ndata = { @, threshold = 'threshold', limit = 'limit', censored = 'censored' }",
    "study = 'tail'\ndata = { @, totals = false }",
    "study = 'counts'\ndata = { @ }",
    "study = 'counts'\ndata = { @, claims = ['x', 'y'], weight = 'count' }",
    "study = 'sequential'\ndata = { @ }",
    "study = 'sequential'\nsequential.period_length = 'week'\ndata = { @, date_order = 'ymd' }",
    "study = 'reserve'\ndata = { @ }",
    "study = 'reserve'\ndata = { @, cumulative = true }",
    "study = 'credibility'\ndata = { @ }",
    "study = 'credibility'\ndata = { @, covariates = 'young', factors = 'region' }",
    "study = 'bonus_malus'\ndata = { @ }",
    "study = 'bonus_malus'\nbonus_malus.costs = { @ }\ndata = { @, factors = 'region' }",
    "study = 'graduation'\ndata = { @ }",
    "study = 'graduation'\ngraduation.ages = [20, 100]\ndata = { @ }",
});

/// A column of plain numbers, inf and nan among them, holds numbers. Any other holds texts.
cramer::Frame frame_of(const std::string& bytes) {
  const cramer::DataCells cells(cramer::decode_text(bytes, "x.csv").text, "x.csv", {});
  cramer::Frame frame;
  for (std::size_t column = 0; column < cells.header().size(); ++column) {
    std::vector<std::string> texts;
    std::vector<double> numbers;
    for (std::size_t row = 0; row < cells.rows(); ++row) {
      const std::string& text = texts.emplace_back(cells.cell(row, column));
      double number = 0;
      const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
      if (error == std::errc() && end == text.data() + text.size()) numbers.push_back(number);
    }
    frame.push_back({cells.header()[column], texts});
    if (numbers.size() == texts.size()) frame.back().values = numbers;
  }
  return frame;
}

void prepare_each(std::string_view source, const std::string& bytes, const cramer::Frames& frames) {
  for (const std::string_view pattern : scenarios) {
    std::string text;
    for (const char c : pattern) text += c == '@' ? source : std::string_view(&c, 1);
    try {
      cramer::Scenario scenario(text, "fuzz.toml", {},
                                [&](const std::filesystem::path&, std::size_t) { return bytes; });
      scenario.offer(frames);
      const cramer::PreparedScenario prepared(std::move(scenario));
    } catch (const cramer::InputError&) {
      continue;
    }
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  prepare_each("file = 'x.csv'", bytes, {});
  try {
    prepare_each("frame = 'x'", "", {{"x", frame_of(bytes)}});
  } catch (const cramer::InputError&) {
    return 0;
  }
  return 0;
}
