#include "input/text/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <utility>

#include "cramer/input_error.hpp"

namespace cramer {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (std::bit_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  std::array<char, 1 << 16> buffer{};
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  for (std::size_t before = 0; in_left > 0 && in_left != before;) {
    before = in_left;
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return in_left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// From the byte-order mark or, without one, from the zero bytes that ASCII leaves in UTF-16.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::size_t lines_beyond_ascii(std::string_view text) {
  std::size_t lines = 0;
  bool counted = false;
  for (const char c : text) {
    if (c == '\n') counted = false;
    if (static_cast<unsigned char>(c) >= 0x80 && !std::exchange(counted, true)) ++lines;
  }
  return lines;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

DecodedText decode_text(std::string bytes, std::string_view name) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(name, "this is a workbook or an archive, not a text file.",
                     "A scenario is a TOML file, which names its workbook under data.file.");
  }
  std::optional<std::string> text;
  bool guessed = false;
  if (const char* encoding = wide_encoding(bytes)) {
    text = convert(bytes, encoding);
  } else if (std::ranges::all_of(bytes, [](char c) { return static_cast<unsigned char>(c) < 0x80; })) {
    text = std::move(bytes);
  } else {
    text = convert(bytes, "UTF-8");
    if (!text && bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    guessed = !text;
    if (guessed) text = convert(bytes, "WINDOWS-1252");
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(name, "this is not a text file in UTF-8, UTF-16 or Windows-1252.",
                     "Save it as plain text in UTF-8.");
  }
  while (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
  if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS
  unify_line_ends(*text);
  const std::size_t guessed_lines = guessed ? lines_beyond_ascii(*text) : 0;
  return {*std::move(text), guessed_lines};
}

}  // namespace cramer
