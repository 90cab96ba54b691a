#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "result/table.hpp"

// HDF5's C API behind handles that close themselves. Every failure throws `Hdf5Error`. Any thread may call,
// and a host program's own use of HDF5 is left as it was.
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
  static Group open_to_read(const std::filesystem::path& path);
  static Group open_to_write(const std::filesystem::path& path);

  void flush() const;
  /// Sends all further writes to this file nowhere. HDF5 cannot close a file on a full disk, and then crashes
  /// at exit.
  void abandon() const noexcept;

  [[nodiscard]] std::string image() const;

  [[nodiscard]] Group create_group(const std::string& name) const;
  [[nodiscard]] Group open_group(const std::string& name) const;

  void write_attribute(const std::string& name, const Values& values, bool scalar = false) const;
  void write_dataset(const std::string& name, const Values& values, bool scalar = false) const;
  [[nodiscard]] bool has_member(const std::string& name) const;
  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] Values read_attribute(const std::string& name) const;
  [[nodiscard]] Values read_dataset(const std::string& name) const;

  [[nodiscard]] std::int64_t id() const { return handle_.id(); }

 private:
  explicit Group(std::int64_t id) : handle_(id) {}

  Handle handle_;
};

/// A compressed two-dimensional dataset of reals, read and written by stretches of rows.
class Matrix {
 public:
  Matrix(const Group& parent, const std::string& name, std::uint64_t rows, std::size_t columns);
  Matrix(const Group& parent, const std::string& name);

  [[nodiscard]] std::uint64_t rows() const { return shape_[0]; }

  [[nodiscard]] std::uint64_t columns() const { return shape_[1]; }
  /// Writing whole multiples of this many rows is fastest.
  [[nodiscard]] std::uint64_t chunk_rows() const;

  void write(std::uint64_t first, std::span<const double> values) const;
  void read(std::uint64_t first, std::span<double> values) const;

 private:
  /// The spaces of a stretch in memory and in the file.
  [[nodiscard]] std::pair<Handle, Handle> select(std::uint64_t first, std::size_t values) const;

  std::array<std::uint64_t, 2> shape_{};
  Handle handle_;
};

}  // namespace cramer::hdf5
