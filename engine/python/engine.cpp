// The extension module cramer._engine: the C++ interface as it stands. The package gives it Python's manners.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <optional>
#include <utility>

#include "cramer/cramer.hpp"
#include "studies/examples.hpp"
#include "studies/run.hpp"

namespace cramer {
namespace {

namespace nb = nanobind;

using Numbers = nb::ndarray<nb::numpy, double, nb::ndim<1>>;

Numbers to_array(std::vector<double> values) {
  auto held = std::make_unique<std::vector<double>>(std::move(values));
  const nb::capsule owner(held.get(),
                          [](void* pointer) noexcept { delete static_cast<std::vector<double>*>(pointer); });
  std::vector<double>* kept = held.release();
  return Numbers(kept->data(), {kept->size()}, owner);
}

/// From {frame: [(column, array of doubles or list of texts), ...]}.
Frames to_frames(const nb::dict& given) {
  Frames frames;
  for (const auto [name, columns] : given) {
    Frame& frame = frames[nb::cast<std::string>(name)];
    for (const nb::handle pair : columns) {
      FrameColumn& column = frame.emplace_back(FrameColumn{nb::cast<std::string>(pair[0]), {}});
      if (nb::isinstance<nb::list>(pair[1])) {
        column.values = nb::cast<std::vector<std::string>>(pair[1]);
      } else {
        const auto array = nb::cast<nb::ndarray<const double, nb::ndim<1>, nb::c_contig>>(pair[1]);
        column.values = std::vector<double>(array.data(), array.data() + array.size());
      }
    }
  }
  return frames;
}

/// The work runs without the interpreter's lock, which is taken ten times a second to look for Ctrl-C and to
/// show the progress.
Watch watch_with(const nb::callable& progress) {
  return {[&progress](const RunProgress& now) {
    const nb::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    progress(now.stage, now.share, now.seconds);
  }};
}

/// The scenario is `text` if there is one, and otherwise the file at `path`.
Results run(const std::optional<std::string>& text, const std::filesystem::path& path,
            const std::vector<std::string>& overrides, const std::vector<std::string>& sweeps,
            const nb::dict& frames, int threads, const nb::callable& progress) {
  const RunContext context{to_frames(frames), watch_with(progress), text.has_value(), sweeps};
  const nb::gil_scoped_release unlocked;
  return text ? Results::run_string(*text, {threads, overrides}, path, context)
              : Results::run_file(path, {threads, overrides}, context);
}

nb::object column(const Results& results, std::string_view table, std::string_view name) {
  const ColumnKind kind = results.kind(table, name);
  if (kind == ColumnKind::text) return nb::cast(results.texts(table, name));
  const nb::object numbers = nb::cast(to_array(results.numbers(table, name)));
  return kind == ColumnKind::whole ? numbers.attr("astype")("int64") : numbers;
}

Numbers years(const Results& results, const nb::callable& progress) {
  std::vector<double> values;
  {
    const nb::gil_scoped_release unlocked;
    values = results.years(watch_with(progress));
  }
  return to_array(std::move(values));
}

void define(nb::module_& module) {
  using Unlocked = nb::call_guard<nb::gil_scoped_release>;
  const nb::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  module.attr("version") = version();
  nb::class_<Results>(module, "Results")
      .def("study", &Results::study)
      .def("failed_checks", &Results::failed_checks)
      .def("summary", &Results::summary)
      .def("full_summary", &Results::full_summary)
      .def("tables", &Results::tables)
      .def("columns", &Results::columns)
      .def("column", &column)
      .def("year_columns", &Results::year_columns)
      .def("years", &years)
      .def("report", &Results::report, Unlocked())
      .def("save_report", &Results::save_report, Unlocked())
      .def("save_workbook", &Results::save_workbook, Unlocked())
      .def("save",
           [](const Results& results, const std::filesystem::path& path, const nb::callable& progress) {
             const nb::gil_scoped_release unlocked;
             results.save(path, watch_with(progress));
           });
  module.def("run", &run, nb::arg("text").none(), nb::arg("path"), nb::arg("overrides"), nb::arg("sweeps"),
             nb::arg("frames"), nb::arg("threads"), nb::arg("progress"));
  module.def("load", &Results::load, Unlocked());
  module.def("example_names", &example_names);
  module.def("example_file", [](const std::filesystem::path& path) { return read_example_file(path, 0); });
}

}  // namespace
}  // namespace cramer

// NOLINTNEXTLINE: the macro's names and parameters are nanobind's.
NB_MODULE(_engine, module) {
  // A notebook keeps its results until the interpreter ends.
  nanobind::set_leak_warnings(false);
  cramer::define(module);
}
