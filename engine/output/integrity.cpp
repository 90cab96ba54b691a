#include "output/integrity.hpp"

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>
#include <map>
#include <optional>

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

/// A file larger than this is so for its saved years, which come after all texts.
constexpr std::uint64_t reach_of_texts = std::uint64_t{1} << 30;

/// The size of each heap of texts, by its address.
using Heaps = std::map<std::uint64_t, std::uint64_t>;

/// Empty if one is broken.
std::optional<Heaps> find_heaps(FileBytes& file) {
  constexpr std::string_view mark = "GCOL\1\0\0\0"sv;
  Heaps heaps;
  for (std::uint64_t at = 0; at + mark.size() < std::min(file.size(), reach_of_texts);) {
    const std::size_t found = file.read(at, 1U << 16).find(mark);
    if (found == std::string::npos) {
      at += (1U << 16) - mark.size();
      continue;
    }
    at += found;
    const std::uint64_t size = little_endian(file.read(at + mark.size(), 8));
    if (size < 16 || size > file.size() - at || !heap_is_sound(file.read(at, size))) return std::nullopt;
    heaps[at] = size;
    at += size;
  }
  return heaps;
}

/// A reference to a text is its length in 4 bytes, a heap's address in 8 and an object's number in 4. Where a
/// lost sector leaves only the first half, HDF5 takes the heap's free rest for the text, and reads past it.
bool has_halved_reference(FileBytes& file, const Heaps& heaps) {
  constexpr std::size_t sector = 512;
  for (std::uint64_t start = 0; start < std::min(file.size(), reach_of_texts); start += stretch) {
    const std::string held = file.read(start, stretch + sector);
    const std::string_view bytes = held;
    for (std::size_t at = sector; at < bytes.size(); at += sector) {
      const auto heap = heaps.find(little_endian(bytes.substr(at - 4, 4)));
      if (heap != heaps.end() && little_endian(bytes.substr(at - 8, 4)) < heap->second &&
          bytes.substr(at, sector).find_first_not_of('\0') == std::string_view::npos)
        return true;
    }
  }
  return false;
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
  const std::optional<Heaps> heaps = find_heaps(file);
  return heaps && !has_halved_reference(file, *heaps) ? "" : "its texts are broken";
}

}  // namespace cramer
