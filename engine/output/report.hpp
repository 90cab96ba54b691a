#pragma once

#include "output/replacement.hpp"
#include "result/embedded_file.hpp"
#include "result/result.hpp"

namespace cramer {

/// One HTML page that needs no network: the brief with its charts and warnings, and all else folded away.
std::string format_report(const Result& result);

OutputKind report_kind();

/// The page's style and scripts. Defined by the build.
std::span<const EmbeddedFile> report_assets();

}  // namespace cramer
