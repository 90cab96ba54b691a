#include "studies/sequential/sequential.hpp"

#include "studies/sequential/rule.hpp"

namespace cramer {
namespace {

Job prepare_sequential(const Section& root) {
  return root.either("line", "data") ? prepare_on_model(root) : prepare_on_data(root);
}

}  // namespace

Study sequential_study() {
  return {"sequential", {"line", "data", "sequential"}, prepare_sequential, brief_sequential};
}

}  // namespace cramer
