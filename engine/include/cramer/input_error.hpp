#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace cramer {

/// Something the user can put right: "place: cause", and the remedy on a line of its own.
class __attribute__((visibility("default"))) InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(std::string_view place, std::string_view cause, std::string_view remedy)
      : std::runtime_error(std::string(place) + ": " + std::string(cause) + "\n" + std::string(remedy)) {}
};

}  // namespace cramer
