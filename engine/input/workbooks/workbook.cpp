#include "input/workbooks/workbook.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <charconv>
#include <chrono>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "cramer/input_error.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view compound_file = "\xD0\xCF\x11\xE0";
constexpr std::size_t max_rows = std::size_t{1} << 20U;
constexpr std::size_t max_columns = std::size_t{1} << 14U;

std::optional<std::size_t> whole_number(std::string_view text) {
  std::size_t value = 0;
  const char* end = std::to_address(text.end());
  const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

bool is_true(std::string_view flag) { return flag == "1" || flag == "true"; }

/// Both an old workbook and an encrypted new one are compound files.
std::string_view refuse_compound(std::string_view bytes, const std::string& name) {
  if (!bytes.starts_with(compound_file)) return bytes;
  if (bytes.find("E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e"sv) != std::string_view::npos)
    throw InputError(name, "this workbook is encrypted.", "Open it, remove its password, and save a copy.");
  throw InputError(name, "this is a workbook in the old .xls format.",
                   "Open it and save it as .xlsx or CSV.");
}

struct Relation {
  std::string type;
  std::string part;
};

/// Those of a part, by their names. The package's own are those of the part without a name.
std::map<std::string, Relation, std::less<>> relations_of(const Package& package,
                                                          const std::filesystem::path& part) {
  std::map<std::string, Relation, std::less<>> found;
  const std::string list = (part.parent_path() / "_rels" / (part.filename().string() + ".rels")).string();
  const auto open = [&](std::string_view element, const XmlAttributes& attributes) {
    if (element != "Relationship") return;
    const std::string_view type = attributes["Type"];
    found[std::string(attributes["Id"])] = {
        std::string(type.substr(type.rfind('/') + 1)),
        (part.parent_path() / attributes["Target"]).lexically_normal().relative_path().string()};
  };
  if (package.has(list)) package.read(list, {open});
  return found;
}

/// Years or days outside quotes and brackets, or months without a time, and no digits but those of seconds.
bool shows_date(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || code[at] == '[') {
      const std::size_t end = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
      // A length of time, as in [h]:mm.
      if (code[at] == '[' && end > at + 1 && code.find_first_not_of("hHmMsS", at + 1) == end) return false;
      at = end;
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else if (!(letters.ends_with('s') || letters.ends_with('S')) ||
               ".,0"sv.find(code[at]) == std::string_view::npos) {
      letters += code[at];
    }
  }
  const auto has = [&](std::string_view any) { return letters.find_first_of(any) != std::string::npos; };
  return !has("0#") && (has("yYdD") || (has("mM") && !has("hHsS")));
}

/// In the system of 1900, day 60 is a 29 February that never was.
std::string date_text(double serial, bool from_1904) {
  namespace chrono = std::chrono;
  const chrono::sys_days start =
      from_1904 ? chrono::January / 1 / 1904 : chrono::December / (serial < 60 ? 31 : 30) / 1899;
  const chrono::year_month_day date(start + chrono::days(static_cast<int>(serial + 1e-7)));
  return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()));
}

/// Follows a string of runs, without its phonetic guides.
struct RichText {
  bool in_text = false;
  bool in_guide = false;

  void pass(std::string_view element, bool opens) {
    if (element == "t") in_text = opens;
    if (element == "rPh") in_guide = opens;
  }
  [[nodiscard]] bool listens() const { return in_text && !in_guide; }
};

}  // namespace

class Workbook::SheetText {
 public:
  /// A few bytes can name a far column or a long shared string, so the text is held to a multiple of its
  /// source.
  SheetText(const Workbook& book, std::size_t source_bytes)
      : book_(book),
        room_(std::min(book.max_bytes_,
                       (std::size_t{1} << 22U) + 50 * (source_bytes + book.strings_.size()))) {}

  void open(std::string_view element, const XmlAttributes& attributes) {
    rich_.pass(element, true);
    if (element == "row") start_row(attributes["r"]);
    if (element == "c") start_cell(attributes);
    if (element == "v") in_value_ = has_value_ = true;
    if (element == "f") has_formula_ = true;
  }

  void close(std::string_view element) {
    rich_.pass(element, false);
    if (element == "v") in_value_ = false;
    if (element == "c") end_cell();
  }

  void take(std::string_view piece) {
    if (in_value_ || rich_.listens()) value_ += piece;
  }

  std::string text;
  std::size_t filled_rows = 0;

 private:
  void start_row(std::string_view number) {
    const std::size_t row = number.empty() ? row_ + 1 : whole_number(number).value_or(0);
    if (row <= row_ || row > max_rows) book_.package_.damaged("its rows are out of order");
    text.append(row - std::max<std::size_t>(std::exchange(row_, row), 1), '\n');
    column_ = written_ = 0;
  }

  void start_cell(const XmlAttributes& attributes) {
    const std::string_view place = attributes["r"];
    std::size_t column = place.empty() ? column_ + 1 : 0;
    for (std::size_t at = 0; at < std::min<std::size_t>(place.size(), 4) && is_letter(place[at]); ++at)
      column = 26 * column + (static_cast<unsigned char>(place[at]) & 31U);
    if (row_ == 0 || column <= column_ || column > max_columns)
      book_.package_.damaged("its cells are out of order");
    column_ = column;
    type_ = attributes["t"];
    const std::size_t style = whole_number(attributes["s"]).value_or(0);
    is_date_ = style < book_.date_styles_.size() && book_.date_styles_[style];
    has_value_ = has_formula_ = false;
    value_.clear();
  }

  void end_cell() {
    const bool blank = value_.empty() && !(has_value_ && type_ == "str");
    if (has_formula_ && (blank || (book_.awaits_calculation_ && value_ == "0"))) return write(not_calculated);
    if (value_.empty()) return;
    if (type_ == "s") return write_text(shared_string());
    if (type_ == "b") return write(is_true(value_) ? "TRUE" : "FALSE");
    if (type_ == "d") return write_text(std::string_view(value_).substr(0, value_.find('T')));
    const std::optional<double> number =
        type_.empty() || type_ == "n" ? parse_numeral(trim(value_), '.') : std::nullopt;
    if (!number) return write_text(value_);
    if (is_date_ && *number >= 0 && *number < 2.9e6) return write(date_text(*number, book_.from_1904_));
    // Three decimals could pass for a group of thousands.
    const std::string digits = fmt::format("{}", *number);
    const std::size_t point = digits.find('.');
    write(point != std::string::npos && point + 4 == digits.size() ? digits + '0' : digits);
  }

  [[nodiscard]] std::string_view shared_string() const {
    const std::vector<std::size_t>& ends = book_.string_ends_;
    const std::size_t index = whole_number(trim(value_)).value_or(ends.size());
    if (index >= ends.size()) book_.package_.damaged("a cell names a text that it does not have");
    const std::size_t start = index == 0 ? 0 : ends[index - 1];
    return std::string_view(book_.strings_).substr(start, ends[index] - start);
  }

  /// A line end within a cell becomes a space, so that lines stay rows.
  void write_text(std::string_view cell) {
    if (trim(cell).empty()) return;
    write("\"");
    constexpr std::string_view escaped_return = "_x000D_";
    for (std::size_t at = 0; at < cell.size(); ++at) {
      if (cell.substr(at).starts_with(escaped_return)) {
        at += escaped_return.size() - 1;
      } else {
        text.append(cell[at] == '"' ? 2 : 1, cell[at] == '\n' || cell[at] == '\r' ? ' ' : cell[at]);
      }
    }
    text += '"';
  }

  void write(std::string_view cell) {
    if (text.size() > room_) book_.package_.too_large();
    if (written_ == 0) ++filled_rows;
    text.append(column_ - std::max<std::size_t>(std::exchange(written_, column_), 1), ',');
    text += cell;
  }

  const Workbook& book_;
  std::size_t room_;
  std::size_t row_ = 0;  ///< These count from 1.
  std::size_t column_ = 0;
  std::size_t written_ = 0;
  std::string type_;
  std::string value_;
  RichText rich_;
  bool is_date_ = false;
  bool in_value_ = false;
  bool has_value_ = false;
  bool has_formula_ = false;
};

bool is_workbook(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") || bytes.starts_with(compound_file);
}

Workbook::Workbook(std::string_view bytes, const std::string& name, std::size_t max_bytes)
    : package_(refuse_compound(bytes, name), name, max_bytes), max_bytes_(max_bytes) {
  std::string main = "xl/workbook.xml";
  for (const auto& [id, relation] : relations_of(package_, "")) {
    if (relation.type == "officeDocument") main = relation.part;
  }
  const auto relations = relations_of(package_, main);
  const auto open = [&](std::string_view element, const XmlAttributes& attributes) {
    if (element == "workbookPr") from_1904_ = from_1904_ || is_true(attributes["date1904"]);
    if (element == "calcPr") awaits_calculation_ = is_true(attributes["fullCalcOnLoad"]);
    const auto found = element == "sheet" ? relations.find(attributes["id"]) : relations.end();
    if (found == relations.end() || found->second.type != "worksheet") return;
    if (sheets_.size() == relations.size()) package_.damaged("its sheets repeat");
    sheets_.push_back(
        {std::string(attributes["name"]), found->second.part, attributes["state"].ends_with("idden")});
  };
  if (main.ends_with(".xml") && package_.has(main)) package_.read(main, {open});
  if (sheets_.empty())
    throw InputError(package_.name(), "this is an archive, or a workbook of another kind than .xlsx.",
                     "Unpack it, or open it and save it as .xlsx or CSV.");
  for (const auto& [id, relation] : relations) {
    if (relation.type == "sharedStrings" && string_ends_.empty() && package_.has(relation.part))
      read_strings(relation.part);
    if (relation.type == "styles" && date_styles_.empty() && package_.has(relation.part))
      read_styles(relation.part);
  }
}

void Workbook::read_strings(const std::string& part) {
  RichText rich;
  package_.read(part, {[&](std::string_view element, const XmlAttributes&) { rich.pass(element, true); },
                       [&](std::string_view element) {
                         rich.pass(element, false);
                         if (element == "si") string_ends_.push_back(strings_.size());
                       },
                       [&](std::string_view piece) {
                         if (rich.listens()) strings_ += piece;
                       }});
}

void Workbook::read_styles(const std::string& part) {
  // The standard's own formats for dates, western and Asian.
  std::set<std::size_t> dates{14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58};
  bool of_cells = false;
  package_.read(part, {[&](std::string_view element, const XmlAttributes& attributes) {
                         const std::size_t format = whole_number(attributes["numFmtId"]).value_or(0);
                         if (element == "numFmt" && shows_date(attributes["formatCode"]))
                           dates.insert(format);
                         if (element == "xf" && of_cells) date_styles_.push_back(dates.contains(format));
                         of_cells = of_cells || element == "cellXfs";
                       },
                       [&](std::string_view element) { of_cells = of_cells && element != "cellXfs"; }});
}

std::string Workbook::text_of(const Sheet& sheet, std::size_t enough_rows) const {
  SheetText cells(*this, package_.size_of(sheet.part));
  package_.read(
      sheet.part,
      {[&](std::string_view element, const XmlAttributes& attributes) { cells.open(element, attributes); },
       [&](std::string_view element) { cells.close(element); },
       [&](std::string_view piece) { cells.take(piece); }, [&] { return cells.filled_rows > enough_rows; }});
  return std::move(cells.text) + '\n';
}

}  // namespace cramer
