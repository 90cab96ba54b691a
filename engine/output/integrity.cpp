#include "output/integrity.hpp"

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>

namespace cramer {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view seal_mark = "cramer-crc32";
constexpr std::size_t seal_size = seal_mark.size() + 8 + 4;
constexpr std::size_t stretch = std::size_t{1} << 20;

class FileBytes {
 public:
  explicit FileBytes(const std::filesystem::path& path)
      : stream_(path, std::ios::binary | std::ios::ate),
        size_(static_cast<std::uint64_t>(std::max<std::streamoff>(stream_.tellg(), 0))) {}

  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Fewer at the end of the file.
  std::string read(std::uint64_t at, std::uint64_t count) {
    std::string bytes(std::min(count, size_ - std::min(at, size_)), '\0');
    stream_.seekg(static_cast<std::streamoff>(at)).read(bytes.data(), std::ssize(bytes));
    return bytes;
  }

 private:
  std::ifstream stream_;
  std::uint64_t size_;
};

std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (std::size_t i = bytes.size(); i-- > 0;) value = value << 8 | static_cast<unsigned char>(bytes[i]);
  return value;
}

std::string seal_of(FileBytes& file, std::uint64_t length) {
  length = std::min(length, file.size());
  boost::crc_32_type crc;
  for (std::uint64_t at = 0; at < length; at += stretch) {
    std::string bytes = file.read(at, std::min<std::uint64_t>(stretch, length - at));
    // HDF5 notes in this byte that some program has the file open for writing.
    if (constexpr std::size_t open_flags = 20; at == 0 && bytes.size() > open_flags) bytes[open_flags] &= ~1;
    crc.process_bytes(bytes.data(), bytes.size());
  }
  std::string seal(seal_mark);
  for (int i = 0; i < 8; ++i) seal += static_cast<char>(length >> (8 * i));
  for (int i = 0; i < 4; ++i) seal += static_cast<char>(crc.checksum() >> (8 * i));
  return seal;
}

/// HDF5's global heap: a header, then objects with headers of the same size, of which number 0 is the free
/// rest.
bool heap_is_sound(std::string_view heap) {
  constexpr std::size_t header = 16;
  for (heap.remove_prefix(header); heap.size() >= header;) {
    const std::uint64_t size = little_endian(heap.substr(8, 8));
    if (little_endian(heap.substr(0, 2)) == 0) return size == heap.size();
    if (size > heap.size() - header) return false;
    heap.remove_prefix(std::min<std::size_t>(header + (size + 7) / 8 * 8, heap.size()));
  }
  return true;
}

/// A file larger than the limit is so for its saved years, which come after all texts.
bool heaps_are_sound(FileBytes& file) {
  constexpr std::string_view mark = "GCOL\1\0\0\0"sv;
  constexpr std::uint64_t limit = std::uint64_t{1} << 30;
  for (std::uint64_t at = 0; at + mark.size() < std::min(file.size(), limit);) {
    const std::size_t found = file.read(at, 1U << 16).find(mark);
    if (found == std::string::npos) {
      at += (1U << 16) - mark.size();
      continue;
    }
    at += found;
    const std::uint64_t size = little_endian(file.read(at + mark.size(), 8));
    if (size < 16 || size > file.size() - at || !heap_is_sound(file.read(at, size))) return false;
    at += size;
  }
  return true;
}

}  // namespace

std::string seal_of(const std::filesystem::path& path, std::uint64_t length) {
  FileBytes file(path);
  return seal_of(file, length);
}

std::string_view find_damage(const std::filesystem::path& path) {
  FileBytes file(path);
  // In the superblock of version 0, which every release writes, the end of the file stands at byte 40.
  const bool first_superblock = file.read(8, 1) == "\0"sv;
  const std::uint64_t end = little_endian(file.read(40, 8));
  if (first_superblock && file.size() < end) return "its end is missing";
  if (first_superblock && file.size() - end == seal_size) {
    const std::string seal = file.read(end, seal_size);
    return seal == seal_of(file, little_endian(seal.substr(seal_mark.size(), 8))) ? ""
                                                                                  : "its checksum is wrong";
  }
  return heaps_are_sound(file) ? "" : "its texts are broken";
}

}  // namespace cramer
