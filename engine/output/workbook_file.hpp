#pragma once

#include <filesystem>

#include "output/replacement.hpp"
#include "result/result.hpp"

namespace cramer {

/// An .xlsx file with a sheet for each table, and further sheets for one that is too long. Text is never a
/// formula. NaN is an empty cell, and an infinity the text "inf" or "-inf".
void save_workbook(const Result& result, const std::filesystem::path& path);

/// One that a spreadsheet has saved since is the user's, and is not of this kind.
OutputKind workbook_kind();

}  // namespace cramer
