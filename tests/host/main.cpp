// A program that uses HDF5 and oneTBB itself, and calls the library from several threads. Prints what went
// wrong.
#include <hdf5.h>
#include <sys/resource.h>
#include <tbb/global_control.h>

#include <cmath>
#include <cramer/cramer.hpp>
#include <csignal>
#include <fstream>
#include <future>
#include <iostream>
#include <numeric>
#include <stop_token>
#include <thread>

namespace {

constexpr const char* scenario = R"(study = "layers"
line = { frequency = { family = "poisson", mean = 9 }, severity = { family = "exponential", mean = 1 } }
risk.save_years = true
simulation = { paths = 2e5, check = false })";

void expect(bool holds, const char* what) {
  if (!holds) std::cout << "not so: " << what << '\n';
}

template <class Error, class Work>
bool throws(Work work) {
  try {
    work();
  } catch (const Error&) {
    return true;
  }
  return false;
}

herr_t count_error(hid_t /*stack*/, void* count) {
  ++*static_cast<int*>(count);
  return 0;
}

std::size_t parallelism() {
  return tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
}

cramer::Results run_on_one_thread() {
  const std::size_t before = parallelism();
  auto running =
      std::async(std::launch::async, [] { return cramer::Results::run_string(scenario, {.threads = 1}); });
  bool kept = true;
  while (running.wait_for(std::chrono::microseconds(200)) != std::future_status::ready)
    kept = kept && parallelism() == before;
  expect(kept, "the host's threads are left alone");
  return running.get();
}

void run_and_save_at_once(const cramer::Results& alone) {
  std::vector<std::future<bool>> callers;
  for (int caller = 0; caller < 6; ++caller) {
    callers.push_back(std::async(std::launch::async, [&, name = std::to_string(caller) + ".h5"] {
      const cramer::Results own = cramer::Results::run_string(scenario);
      for (int again = 0; again < 3; ++again) own.save(name);
      return cramer::Results::load(name).texts("losses", "estimate") == alone.texts("losses", "estimate");
    }));
  }
  for (std::future<bool>& caller : callers) expect(caller.get(), "several threads run, save and load");
}

void watch_and_stop(const cramer::Results& saved) {
  cramer::RunContext context;
  context.frames["claims"] = {{"loss", std::vector<double>{1, 2, 4, 8, 20}}};
  const cramer::Results fit = cramer::Results::run_string(
      "study = 'severity'\ndata.frame = 'claims'\nseverity.models = 'exponential'", {}, {}, context);
  expect(std::abs(fit.numbers("estimates", "estimate").front() - 7) < 1e-12, "a frame is read");

  const std::stop_source source;
  bool on_this_thread = true;
  context.watch = {[&, caller = std::this_thread::get_id()](const cramer::RunProgress& now) {
                     on_this_thread = on_this_thread && std::this_thread::get_id() == caller;
                     if (now.share > 0) std::stop_source(source).request_stop();
                   },
                   source.get_token()};
  const cramer::Results part =
      cramer::Results::run_string(scenario, {.overrides = {"simulation.paths=1e12"}}, {}, context);
  expect(!part.complete() && on_this_thread, "progress comes to the caller, who can stop the run");

  const std::vector<double> years = saved.years();
  // Without layers, net is gross.
  const double mean = std::reduce(years.begin(), years.end()) / 4e5;
  expect(saved.year_columns() == std::vector<std::string>{"gross", "net"} && years.size() == 400'000 &&
             std::abs(mean / saved.numbers("losses", "estimate").front() - 1) < 1e-9,
         "the saved years have the result's mean");
}

}  // namespace

int main() try {
  const cramer::Results results = run_on_one_thread();
  results.save("first.h5");
  run_and_save_at_once(results);
  watch_and_stop(results);

  int errors = 0;
  H5Eset_auto2(H5E_DEFAULT, count_error, &errors);
  for (const unsigned mode : {H5F_ACC_RDONLY, H5F_ACC_RDWR}) {
    const hid_t held = H5Fopen("first.h5", mode, H5P_DEFAULT);
    expect(cramer::Results::load("first.h5").complete(), "a result opens while the host has it open");
    H5Fclose(held);
  }
  std::ofstream("mine.h5") << "\x89HDF and more";
  expect(throws<cramer::InputError>([] { cramer::Results::load("mine.h5"); }), "a damaged file is refused");
  expect(throws<cramer::InputError>([&] { results.save("mine.h5"); }), "the host's file is not replaced");
  expect(errors == 0, "the library's errors do not reach the host's handler");
  H5Fopen("none.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
  expect(errors == 1, "the host's errors do");

  // The test reads this file, which only HDF5's own clean-up at exit completes.
  const hid_t left_open = H5Fcreate("left_open.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  H5Gcreate2(left_open, "kept", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);

  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  const rlimit limit{1 << 20, 1 << 20};
  setrlimit(RLIMIT_FSIZE, &limit);
  expect(throws<std::runtime_error>([&] { results.save("large.h5"); }), "a failed write throws");
} catch (const std::exception& error) {
  std::cout << error.what() << '\n';
}
