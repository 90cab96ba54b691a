#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "result/table.hpp"

// HDF5's C API behind handles that close themselves. Every failure throws `Hdf5Error`.
namespace cramer::hdf5 {

class Hdf5Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(std::int64_t id);
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&&) = delete;
  ~Handle();

  [[nodiscard]] std::int64_t id() const { return id_; }

 private:
  std::int64_t id_;
};

using Values = decltype(Column::values);

/// Values are stored as 64-bit reals, 64-bit integers, or variable-length UTF-8. They are one-dimensional,
/// or without dimensions if `scalar`.
class Group {
 public:
  /// A file that lives in memory until its `image` is taken.
  static Group create_in_memory();
  static Group open_file(const std::filesystem::path& path);

  [[nodiscard]] std::string image() const;

  [[nodiscard]] Group create_group(const std::string& name) const;
  [[nodiscard]] Group open_group(const std::string& name) const;

  void write_attribute(const std::string& name, const Values& values, bool scalar = false) const;
  void write_dataset(const std::string& name, const Values& values, bool scalar = false) const;
  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] Values read_attribute(const std::string& name) const;
  [[nodiscard]] Values read_dataset(const std::string& name) const;

  [[nodiscard]] std::int64_t id() const { return handle_.id(); }

 private:
  explicit Group(std::int64_t id) : handle_(id) {}

  Handle handle_;
};

}  // namespace cramer::hdf5
