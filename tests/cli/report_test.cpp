#include <fmt/format.h>

#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

std::size_t count_of(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

/// The page after its scripts have run, with no network. The browser's console goes to `err`.
Outcome browse(const Workspace& workspace, const std::string& page) {
  return workspace.shell(
      fmt::format("chromium --headless --no-sandbox --disable-gpu --disable-background-networking "
                  "--host-resolver-rules='MAP * ~NOTFOUND' "
                  "--user-data-dir=profile --enable-logging=stderr --dump-dom \"file://$PWD/{}\"",
                  page));
}

TEST_CASE_METHOD(Workspace, "The report of each study draws its charts in a browser, with no errors") {
  const auto [name, title] =
      GENERATE(table<std::string, std::string>({{"danish_fire", "Sample paths"},
                                                {"danish_capital", "Capital against"},
                                                {"retention_exponential", "Ruin and its bounds"},
                                                {"tower", "Exceedance curves"},
                                                {"property_exposure", "Exposure curves"},
                                                {"thyrion", "Observed and fitted"},
                                                {"danish_severity", "The fitted tail"},
                                                {"capital_allocation", "The net TVaR"},
                                                {"danish_tail", "Hill plot"},
                                                {"power_carriere", "Power"},
                                                {"danish_sequential", "The statistic"},
                                                {"doray", "Distribution of the reserve"},
                                                {"hachemeister", "Credibility"},
                                                {"pinquet", "Heterogeneity"},
                                                {"widows", "Force"}}));
  CAPTURE(name);
  REQUIRE(shell(fmt::format(
                    "cramer example {0} && cramer run {0}.toml --set simulation.paths=2000 --report r.html",
                    name))
              .status == 0);
  const Outcome page = browse(*this, "r.html#all");
  CHECK(count_of(page.err, "CONSOLE") == 0);
  CHECK(count_of(page.out, "<figcaption>" + title) > 0);
  CHECK(count_of(page.out, "<figure data-drawn=\"true\"") == count_of(page.out, "<figure"));
}

TEST_CASE_METHOD(Workspace,
                 "A report opens with the question, the assumptions and the answer, and folds the rest") {
  REQUIRE(shell("cramer example tower && cramer run tower.toml --set simulation.paths=2000 --report r.html")
              .status == 0);
  const std::string page = browse(*this, "r.html").out;
  std::size_t at = page.find("<body>");
  for (const char* part :
       {"What does this reinsurance pay", "Poisson (mean 10)", "Layer second: 10 xs 20, 1 at 100%",
        "<h2>Answer", "Quote sheet", "The tower on each claim", "data-drawn=\"true\"",
        "<details><summary>More charts", "tail_value_at_risk"}) {
    CAPTURE(part);
    REQUIRE((at = page.find(part, at)) != std::string::npos);
  }
  CHECK(count_of(page, "<figure") == 1);
}

TEST_CASE_METHOD(Workspace, "A user's text stays text in the report, which show writes alike") {
  REQUIRE(shell(R"(cramer example tower
sed -i 's|^title.*|title = "</script><b>"|; s|"second"|"</script><b>\\"\\\\<!--"|' tower.toml
cramer run tower.toml --set simulation.paths=2000 --report a.html && cramer show tower.h5 --report b.html)")
              .status == 0);
  CHECK((read("a.html") == read("b.html")));
  const Outcome page = browse(*this, "b.html");
  CHECK(count_of(page.err, "CONSOLE") == 0);
  CHECK(count_of(page.out, "<h1>&lt;/script&gt;&lt;b&gt;</h1>") == 1);
  CHECK(count_of(page.out, "<b>") == 0);
  CHECK(count_of(page.out, "<figure data-drawn=\"true\"") > 0);

  write("broken.html", "<script>nothing()</script>");
  CHECK(count_of(browse(*this, "broken.html").err, "CONSOLE") > 0);
}

}  // namespace
}  // namespace cramer::test
