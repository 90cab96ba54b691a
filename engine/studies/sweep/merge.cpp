#include "studies/sweep/merge.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "monitor/monitor.hpp"
#include "result/selection.hpp"

namespace cramer {
namespace {

Row row_of(const Table& table, std::size_t row) {
  Row fields;
  for (const Column& column : table.columns)
    std::visit([&](const auto& values) { fields.emplace_back(column.name, values[row]); }, column.values);
  return fields;
}

void merge_table(const VariantResult& variant, const Table& table, Table& merged) {
  Row prototype{{"variant", ""}};
  for (const Column& column : table.columns)
    std::visit([&]<class T>(const std::vector<T>&) { prototype.emplace_back(column.name, T()); },
               column.values);
  merged.declare(prototype);
  if (table.name == "notes") return;
  for (std::size_t row = 0; row < table.rows(); ++row)
    merged.add(Row{{"variant", variant.name}} + row_of(table, row));
}

void merge_notes(std::span<const VariantResult> variants, Table& merged) {
  for (const VariantResult& variant : variants) {
    const Table& notes = *variant.result.find("notes");
    for (std::size_t row = 0; row < notes.rows(); ++row) {
      const auto has_it = [&](const VariantResult& other) {
        return !Selection(other.result.find("notes"))
                    .where("subject", notes.at("subject").text(row))
                    .where("note", notes.at("note").text(row))
                    .empty();
      };
      const bool common = std::ranges::all_of(variants, has_it);
      if (!common || &variant == &variants.front())
        merged.add(Row{{"variant", common ? "" : variant.name}} + row_of(notes, row));
    }
  }
}

/// The variants' columns side by side, so that a row is one simulated year under each.
YearStream merge_years(std::span<const VariantResult> variants, Table& notes) {
  YearStream merged;
  std::vector<YearStream> streams;
  for (const auto& [name, result] : variants) {
    if (!result.years.read) continue;
    if (!streams.empty() && result.years.years != merged.years) {
      notes.add(
          {{"variant", name},
           {"kind", "warning"},
           {"subject", "save_years"},
           {"note", "Its years are not saved, because their number is not that of the first variant."}});
      continue;
    }
    merged.years = streams.emplace_back(result.years).years;
    for (const std::string& view : result.years.columns)
      merged.columns.push_back(fmt::format("{}: {}", name, view));
  }
  if (streams.empty()) return merged;
  merged.read = [streams, width = merged.columns.size()](std::uint64_t first, std::span<double> values) {
    const std::size_t years = values.size() / width;
    std::size_t offset = 0;
    for (const YearStream& stream : streams) {
      const std::size_t views = stream.columns.size();
      std::vector<double> own(years * views);
      stream.read(first, own);
      for (std::size_t year = 0; year < years; ++year)
        std::ranges::copy(std::span(own).subspan(year * views, views),
                          values.subspan(year * width + offset).begin());
      offset += views;
    }
    // Each stream has counted these years as progress.
    advance_stage(-static_cast<double>(years * (streams.size() - 1)));
  };
  return merged;
}

}  // namespace

Chart for_variants(Chart chart, bool leads) {
  if (leads && chart.bars.empty()) {
    chart.panels.insert(chart.panels.end(), chart.series.begin(), chart.series.end());
    chart.series = {"variant"};
  } else {
    chart.panels.insert(chart.panels.begin(), "variant");
  }
  return chart;
}

void merge_variants(std::span<const VariantResult> variants, Result& merged) {
  for (const VariantResult& variant : variants) {
    for (const Table& table : variant.result.tables) merge_table(variant, table, merged.table(table.name));
    for (Excerpt excerpt : variant.result.excerpts) {
      const auto shows_the_same = [&](const Excerpt& other) {
        return other.table == excerpt.table && other.where == excerpt.where;
      };
      if (std::ranges::any_of(merged.excerpts, shows_the_same)) continue;
      if (!excerpt.columns.empty()) excerpt.columns.insert(excerpt.columns.begin(), "variant");
      merged.excerpts.push_back(std::move(excerpt));
    }
  }
  merge_notes(variants, merged.table("notes"));
  for (const Chart& chart : variants.front().result.charts)
    merged.charts.push_back(for_variants(chart, false));
  merged.years = merge_years(variants, merged.table("notes"));
}

}  // namespace cramer
