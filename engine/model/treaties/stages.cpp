#include "model/treaties/stages.hpp"

#include <algorithm>
#include <map>

#include "model/treaties/ramp.hpp"

namespace cramer {
namespace {

using kernels::LayerTerms;
using kernels::StageTerms;

/// A share this small is what rounding leaves of shares that add up to the whole.
constexpr double least_share = 1e-12;

/// 0, the ends of the slices, and infinity. Edges that should coincide, like 0.1 + 0.05 and 0.15, are one.
std::vector<double> edges_of(std::span<const Ramp::Slice> slices) {
  std::vector<double> edges{0, infinity};
  for (const Ramp::Slice& slice : slices)
    edges.insert(edges.end(), {slice.attachment, slice.attachment + slice.limit});
  std::ranges::sort(edges);
  edges.erase(
      std::unique(edges.begin(), edges.end(), [](double a, double b) { return b <= a * (1 + Ramp::sliver); }),
      edges.end());
  return edges;
}

/// The joint share of the slices between each edge and the next.
std::vector<double> shares_between(std::span<const double> edges, std::span<const Ramp::Slice> slices) {
  const auto position = [&](double x) {
    return static_cast<std::size_t>(std::ranges::upper_bound(edges, x) - edges.begin()) - 1;
  };
  std::vector<double> shares(edges.size() - 1);
  for (const Ramp::Slice& slice : slices) {
    for (std::size_t i = position(slice.attachment), end = position(slice.attachment + slice.limit); i < end;
         ++i)
      shares[i] += slice.share;
  }
  return shares;
}

/// Fills in what the stack leaves unused, and returns its greatest joint share.
double plan_stack(std::span<const LayerTerms> layers, kernels::AggregateStack& stack) {
  std::vector<Ramp::Slice> slices;
  for (const std::size_t j : stack.layers)
    slices.push_back({layers[j].aggregate_deductible, layers[j].aggregate_limit, layers[j].share});
  const std::vector<double> edges = edges_of(slices);
  const std::vector<double> open = shares_between(edges, slices);
  const double greatest = std::ranges::max(open);
  for (std::size_t i = 0; i < open.size(); ++i) {
    if (greatest - open[i] > least_share)
      stack.unused.push_back({edges[i], edges[i + 1], greatest - open[i]});
  }
  return greatest;
}

void plan_claim_bands(std::span<const LayerTerms> layers, std::size_t lines, StageTerms& stage) {
  std::vector<std::size_t> owners = stage.plain;
  std::vector<Ramp::Slice> slices;
  for (const std::size_t j : stage.plain)
    slices.push_back({layers[j].attachment, layers[j].limit, layers[j].share});
  for (kernels::AggregateStack& stack : stage.stacks) {
    const LayerTerms& first = layers[owners.emplace_back(stack.layers.front())];
    slices.push_back({first.attachment, first.limit, plan_stack(layers, stack)});
  }
  const std::vector<double> edges = edges_of(slices);
  std::vector kept(edges.size() - 1, std::vector<double>(lines));
  for (std::size_t line = 0; line < lines; ++line) {
    std::vector<Ramp::Slice> own;
    for (std::size_t k = 0; k < slices.size(); ++k) {
      if (layers[owners[k]].covers[line] > 0) own.push_back(slices[k]);
    }
    const std::vector<double> ceded = shares_between(edges, own);
    for (std::size_t i = 0; i < kept.size(); ++i)
      kept[i][line] = 1 - ceded[i] > least_share ? 1 - ceded[i] : 0;
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const auto [least, most] = std::ranges::minmax(kept[i]);
    if (least == most) kept[i].resize(1);
    if (!stage.kept.empty() && stage.kept.back().to == edges[i] && stage.kept.back().shares == kept[i]) {
      stage.kept.back().to = edges[i + 1];
    } else if (most > 0) {
      stage.kept.push_back({edges[i], edges[i + 1], kept[i]});
    }
  }
}

}  // namespace

bool same_subject(const LayerTerms& a, const LayerTerms& b) {
  return a.attachment == b.attachment && a.limit == b.limit && a.covers == b.covers;
}

std::vector<StageTerms> plan_stages(std::span<const LayerTerms> layers, std::size_t lines) {
  std::map<std::uint64_t, StageTerms> by_number;
  for (std::size_t j = 0; j < layers.size(); ++j) {
    StageTerms& stage = by_number[layers[j].stage];
    if (!layers[j].has_aggregate_terms()) {
      stage.plain.push_back(j);
      continue;
    }
    const auto stack = std::ranges::find_if(stage.stacks, [&](const kernels::AggregateStack& other) {
      return same_subject(layers[other.layers.front()], layers[j]);
    });
    (stack != stage.stacks.end() ? *stack : stage.stacks.emplace_back()).layers.push_back(j);
  }
  std::vector<StageTerms> stages;
  for (auto& [number, stage] : by_number)
    plan_claim_bands(layers, lines, stages.emplace_back(std::move(stage)));
  return stages;
}

}  // namespace cramer
