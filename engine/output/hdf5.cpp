#include "output/hdf5.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <hdf5.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <utility>

namespace cramer::hdf5 {
namespace {

/// Around each use of the library, which need not have been built for threads. It also keeps the library from
/// printing errors, and gives the host its own handler back afterwards.
class Turn {
 public:
  Turn() : lock_(mutex()) {
    H5Eauto_is_v2(H5E_DEFAULT, &modern_);
    if (modern_ == 0) return;
    H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() {
    if (modern_ != 0) H5Eset_auto2(H5E_DEFAULT, handler_, data_);
  }

 private:
  static std::recursive_mutex& mutex() {
    static std::recursive_mutex one;
    return one;
  }

  std::scoped_lock<std::recursive_mutex> lock_;
  unsigned modern_ = 0;
  H5E_auto2_t handler_ = nullptr;
  void* data_ = nullptr;
};

template <class Status>
Status checked(Status status) {
  if (status >= 0) return status;
  std::string cause = "HDF5 failed";
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  throw Hdf5Error(cause);
}

/// Cluster file systems often have no locks, and a result is never open for writing under its own name.
Handle file_access() {
  Handle list(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_file_locking(list.id(), false, true));
  return list;
}

/// Timestamps would make equal results differ.
Handle creation_list(hid_t kind) {
  Handle list(H5Pcreate(kind));
  checked(H5Pset_obj_track_times(list.id(), false));
  return list;
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type.id(), H5T_VARIABLE));
  checked(H5Tset_cset(type.id(), H5T_CSET_UTF8));
  return type;
}

using Writer = std::function<void(hid_t type, hid_t space, const void* data)>;

void write_values(const Values& values, bool scalar, const Writer& write) {
  const hsize_t size = std::visit([](const auto& column) { return column.size(); }, values);
  const Handle space(scalar ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &size, nullptr));
  if (const auto* reals = std::get_if<std::vector<double>>(&values))
    return write(H5T_NATIVE_DOUBLE, space.id(), reals->data());
  if (const auto* wholes = std::get_if<std::vector<std::int64_t>>(&values))
    return write(H5T_NATIVE_INT64, space.id(), wholes->data());
  std::vector<const char*> texts;
  for (const std::string& text : std::get<std::vector<std::string>>(values)) texts.push_back(text.c_str());
  write(text_type().id(), space.id(), static_cast<const void*>(texts.data()));
}

Values read_values(const Handle& type, const Handle& space,
                   const std::function<herr_t(hid_t type, void* data)>& read) {
  const auto size = static_cast<std::size_t>(checked(H5Sget_simple_extent_npoints(space.id())));
  if (size > std::size_t{1} << 31) throw Hdf5Error("a column is implausibly long");
  const auto read_as = [&]<class T>(std::vector<T> values, hid_t memory_type) {
    if (size > 0) checked(read(memory_type, static_cast<void*>(values.data())));
    return values;
  };
  if (H5Tget_class(type.id()) == H5T_FLOAT) return read_as(std::vector<double>(size), H5T_NATIVE_DOUBLE);
  if (H5Tget_class(type.id()) == H5T_INTEGER)
    return read_as(std::vector<std::int64_t>(size), H5T_NATIVE_INT64);
  std::vector<std::string> texts;
  bool lost = false;
  for (char* text : read_as(std::vector<char*>(size), text_type().id())) {
    lost = lost || text == nullptr;
    texts.emplace_back(text != nullptr ? text : "");
    H5free_memory(text);
  }
  if (lost) throw Hdf5Error("a text is missing");
  return texts;
}

hid_t open_dataset(const Group& parent, const std::string& name) {
  const Turn turn;
  return checked(H5Dopen2(parent.id(), name.c_str(), H5P_DEFAULT));
}

hid_t create_matrix(const Group& parent, const std::string& name, std::array<hsize_t, 2> shape,
                    hsize_t chunk_rows) {
  const Turn turn;
  const Handle list = creation_list(H5P_DATASET_CREATE);
  const std::array<hsize_t, 2> chunk{chunk_rows, 1};
  checked(H5Pset_chunk(list.id(), 2, chunk.data()));
  checked(H5Pset_shuffle(list.id()));
  checked(H5Pset_deflate(list.id(), 1));
  const Handle space(H5Screate_simple(2, shape.data(), nullptr));
  return checked(H5Dcreate2(parent.id(), name.c_str(), H5T_NATIVE_DOUBLE, space.id(), H5P_DEFAULT, list.id(),
                            H5P_DEFAULT));
}

}  // namespace

Handle::Handle(std::int64_t id) : id_(checked(id)) {}
Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}

Handle::~Handle() {
  if (id_ < 0) return;
  const Turn turn;
  H5Idec_ref(id_);
}

Group Group::create_in_memory() {
  const Turn turn;
  const Handle access = file_access();
  checked(H5Pset_fapl_core(access.id(), 1 << 16, false));
  // The library tries to open the name first, so give it one that cannot exist. It takes equal names for one
  // file.
  static std::atomic<std::uint64_t> made{0};
  const std::string name = fmt::format("/dev/null/cramer-{}-{}", static_cast<const void*>(&made), ++made);
  return Group(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, creation_list(H5P_FILE_CREATE).id(), access.id()));
}

// Under the default driver the library would share the host's handle of the same file, and refuse any other
// flags.
Group Group::open_to_read(const std::filesystem::path& path) {
  const Turn turn;
  const Handle access = file_access();
  checked(H5Pset_fapl_stdio(access.id()));
  return Group(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()));
}

Group Group::open_to_write(const std::filesystem::path& path) {
  const Turn turn;
  const Handle access = file_access();
  checked(H5Pset_fapl_sec2(access.id()));
  return Group(H5Fopen(path.c_str(), H5F_ACC_RDWR, access.id()));
}

void Group::abandon() const noexcept {
  const Turn turn;
  void* descriptor = nullptr;
  if (H5Fget_vfd_handle(id(), H5P_DEFAULT, &descriptor) < 0) return;
  const int scratch = memfd_create("cramer", MFD_CLOEXEC);
  dup3(scratch, *static_cast<int*>(descriptor), O_CLOEXEC);
  close(scratch);
}

void Group::flush() const {
  const Turn turn;
  checked(H5Fflush(id(), H5F_SCOPE_GLOBAL));
}

std::string Group::image() const {
  const Turn turn;
  flush();
  std::string bytes(static_cast<std::size_t>(checked(H5Fget_file_image(id(), nullptr, 0))), '\0');
  checked(H5Fget_file_image(id(), bytes.data(), bytes.size()));
  return bytes;
}

Group Group::create_group(const std::string& name) const {
  const Turn turn;
  return Group(
      H5Gcreate2(id(), name.c_str(), H5P_DEFAULT, creation_list(H5P_GROUP_CREATE).id(), H5P_DEFAULT));
}

Group Group::open_group(const std::string& name) const {
  const Turn turn;
  return Group(H5Gopen2(id(), name.c_str(), H5P_DEFAULT));
}

void Group::write_attribute(const std::string& name, const Values& values, bool scalar) const {
  const Turn turn;
  write_values(values, scalar, [&](hid_t type, hid_t space, const void* data) {
    const Handle attribute(H5Acreate2(id(), name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
    if (data != nullptr) checked(H5Awrite(attribute.id(), type, data));
  });
}

void Group::write_dataset(const std::string& name, const Values& values, bool scalar) const {
  const Turn turn;
  write_values(values, scalar, [&](hid_t type, hid_t space, const void* data) {
    const Handle dataset(H5Dcreate2(id(), name.c_str(), type, space, H5P_DEFAULT,
                                    creation_list(H5P_DATASET_CREATE).id(), H5P_DEFAULT));
    // The library would clear 2 MiB of conversion buffers for each column of text.
    const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
    checked(H5Pset_buffer(transfer.id(), 1 << 14, nullptr, nullptr));
    if (data != nullptr) checked(H5Dwrite(dataset.id(), type, H5S_ALL, H5S_ALL, transfer.id(), data));
  });
}

bool Group::has_member(const std::string& name) const {
  const Turn turn;
  return H5Lexists(id(), name.c_str(), H5P_DEFAULT) > 0;
}

bool Group::has_attribute(const std::string& name) const {
  const Turn turn;
  return H5Aexists(id(), name.c_str()) > 0;
}

Values Group::read_attribute(const std::string& name) const {
  const Turn turn;
  const Handle attribute(H5Aopen(id(), name.c_str(), H5P_DEFAULT));
  return read_values(Handle(H5Aget_type(attribute.id())), Handle(H5Aget_space(attribute.id())),
                     [&](hid_t type, void* data) { return H5Aread(attribute.id(), type, data); });
}

Values Group::read_dataset(const std::string& name) const {
  const Turn turn;
  const Handle dataset(open_dataset(*this, name));
  return read_values(Handle(H5Dget_type(dataset.id())), Handle(H5Dget_space(dataset.id())),
                     [&](hid_t type, void* data) {
                       return H5Dread(dataset.id(), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data);
                     });
}

Matrix::Matrix(const Group& parent, const std::string& name, std::uint64_t rows, std::size_t columns)
    : shape_{rows, columns}, handle_(create_matrix(parent, name, {rows, columns}, chunk_rows())) {}

Matrix::Matrix(const Group& parent, const std::string& name) : handle_(open_dataset(parent, name)) {
  const Turn turn;
  const Handle space(H5Dget_space(handle_.id()));
  std::array<hsize_t, 2> shape{};
  if (H5Sget_simple_extent_ndims(space.id()) != 2) throw Hdf5Error("a matrix does not have two dimensions");
  checked(H5Sget_simple_extent_dims(space.id(), shape.data(), nullptr));
  shape_ = {shape[0], shape[1]};
}

std::uint64_t Matrix::chunk_rows() const {
  // A stretch of chunks, one for each column, takes a fraction of a second to compress.
  return std::min(rows(), std::clamp<std::uint64_t>((1U << 19) / columns(), 512, 32768));
}

std::pair<Handle, Handle> Matrix::select(std::uint64_t first, std::size_t values) const {
  const std::array<hsize_t, 2> start{first, 0};
  const std::array<hsize_t, 2> size{values / shape_[1], shape_[1]};
  Handle in_file(H5Dget_space(handle_.id()));
  checked(H5Sselect_hyperslab(in_file.id(), H5S_SELECT_SET, start.data(), nullptr, size.data(), nullptr));
  return {Handle(H5Screate_simple(2, size.data(), nullptr)), std::move(in_file)};
}

void Matrix::write(std::uint64_t first, std::span<const double> values) const {
  const Turn turn;
  const auto [in_memory, in_file] = select(first, values.size());
  checked(
      H5Dwrite(handle_.id(), H5T_NATIVE_DOUBLE, in_memory.id(), in_file.id(), H5P_DEFAULT, values.data()));
}

void Matrix::read(std::uint64_t first, std::span<double> values) const {
  const Turn turn;
  const auto [in_memory, in_file] = select(first, values.size());
  checked(H5Dread(handle_.id(), H5T_NATIVE_DOUBLE, in_memory.id(), in_file.id(), H5P_DEFAULT, values.data()));
}

}  // namespace cramer::hdf5
