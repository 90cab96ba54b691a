#include "input/workbooks/package.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <zip.h>
#include <exception>
#include <utility>
#include <vector>

#include "cramer/input_error.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

zip_t* zip_of(const std::shared_ptr<void>& archive) { return static_cast<zip_t*>(archive.get()); }

class XmlStream {
 public:
  XmlStream(const Package& package, const XmlHandler& handler)
      : package_(package), handler_(handler), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* data, const char* name, const char** pairs) {
          guarded(data, [&](XmlStream& own) {
            // The parser keeps every open element.
            if (++own.depth_ > 100) own.package_.damaged("its XML is nested too deeply");
            if (own.handler_.open) own.handler_.open(without_prefix(name), XmlAttributes(pairs));
          });
        },
        [](void* data, const char* name) {
          guarded(data, [&](XmlStream& own) {
            --own.depth_;
            if (own.handler_.close) own.handler_.close(without_prefix(name));
          });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* data, const char* text, int length) {
      guarded(data, [&](XmlStream& own) {
        if (own.handler_.text) own.handler_.text({text, static_cast<std::size_t>(length)});
      });
    });
    // No workbook has one, and its entities could grow without end.
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* data, const char*, const char*, const char*, int) {
      guarded(data, [](XmlStream& own) { own.package_.damaged("its XML declares a document type"); });
    });
  }

  /// An empty piece is the last.
  void feed(std::string_view piece) {
    const XML_Status status =
        XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) package_.damaged(XML_ErrorString(XML_GetErrorCode(parser_.get())));
  }

 private:
  /// No exception may pass through the library's C code.
  template <class Work>
  static void guarded(void* data, Work work) {
    auto& own = *static_cast<XmlStream*>(data);
    try {
      if (!own.failure_) work(own);
    } catch (...) {
      own.failure_ = std::current_exception();
      XML_StopParser(own.parser_.get(), XML_FALSE);
    }
  }

  const Package& package_;
  const XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::exception_ptr failure_;
  int depth_ = 0;
};

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == name) return pair[1];
  }
  return {};
}

Package::Package(std::string_view bytes, std::string name, std::size_t max_bytes)
    : name_(std::move(name)), max_bytes_(max_bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_t* archive = source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr;
  if (archive == nullptr) {
    zip_source_free(source);
    damaged("it is not a whole zip archive");
  }
  archive_ = std::shared_ptr<zip_t>(archive, zip_discard);
}

bool Package::has(const std::string& part) const {
  return zip_name_locate(zip_of(archive_), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::size_t Package::size_of(const std::string& part) const {
  zip_stat_t facts;
  if (zip_stat(zip_of(archive_), part.c_str(), ZIP_FL_NOCASE, &facts) != 0)
    damaged("a part that it names is missing");
  if (facts.size > max_bytes_) too_large();
  return facts.size;
}

void Package::read(const std::string& part, const XmlHandler& handler) const {
  std::size_t left = size_of(part);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(zip_of(archive_), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file) damaged(zip_strerror(zip_of(archive_)));
  XmlStream stream(*this, handler);
  std::vector<char> buffer(std::size_t{1} << 18U);
  for (zip_int64_t count = 1; count > 0 && !(handler.enough && handler.enough());) {
    heed_stop();
    count = zip_fread(file.get(), buffer.data(), buffer.size());
    if (count < 0) damaged(zip_file_strerror(file.get()));
    if (std::cmp_greater(count, left)) damaged("a part unpacks to more than its stated size");
    left -= static_cast<std::size_t>(count);
    stream.feed({buffer.data(), static_cast<std::size_t>(count)});
  }
}

void Package::damaged(std::string_view how) const {
  throw InputError(name_, fmt::format("this workbook is damaged ({}).", how),
                   "Open it in a spreadsheet and save it again, as .xlsx or CSV.");
}

void Package::too_large() const {
  throw InputError(
      name_,
      fmt::format(
          "this workbook unpacks to more than the limit of {} MiB, or to far more than its cells hold.",
          max_bytes_ >> 20U),
      "Keep only the rows and columns in use, or save the sheet as CSV.");
}

}  // namespace cramer
