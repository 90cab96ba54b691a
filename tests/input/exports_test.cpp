// Files as spreadsheets and other systems export them. All data here are made up.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "input/readers/read_losses.hpp"
#include "input/readers/read_triangle.hpp"
#include "input/tables/dates.hpp"
#include "input/tables/periods.hpp"
#include "output/exports.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

using Numbers = std::vector<double>;
using Names = std::vector<std::string>;

/// A `data` table on one file, and what its reader said.
struct Data {
  explicit Data(const std::string& text, const std::string& keys = "")
      : scenario(make_scenario("file = 'x.csv'\n" + keys, {}, {{"x.csv", text}})) {}

  Numbers losses() { return read_losses(Section(scenario)); }
  Triangle triangle() { return read_triangle(Section(scenario)).triangle; }
  Periods periods() { return read_periods(DataFile(Section(scenario), {"period"}, {"date_order"}), 0); }
  Dates dates() { return read_dates(DataFile(Section(scenario), {"date"}, {"date_order"}), 0); }
  [[nodiscard]] std::string warnings() const {
    return fmt::format("{}", fmt::join(scenario.cautions(), "\n"));
  }
  [[nodiscard]] std::string remarks() const { return fmt::format("{}", fmt::join(scenario.remarks(), "\n")); }

  Scenario scenario;
};

const Numbers five{1200.5, 2300.25, 15400, 980, 4100.75};
const std::string header = "id,year,loss\n";
const std::string first_two = "A1,2020,1200.5\nA2,2020,2300.25\n";
const std::string last_three = "A3,2021,15400\nA4,2021,980\nA5,2021,4100.75\n";

TEST_CASE("A row of totals is left out, whatever its label or place") {
  const auto [text, count] = GENERATE(table<std::string, std::string>({
      {header + first_two + last_three + "Total claims,,23981.5\n", "1 row"},
      {header + first_two + last_three + ",,23982\n", "1 row"},
      {header + first_two + last_three + "Z9,2021,23981.5\n", "1 row"},
      {header + "Yhteensa,,23981.5\n" + first_two + last_three, "1 row"},
      {header + first_two + "A9,2020,23981.5\n" + last_three, "1 row"},
      {"loss\n1200.5\n2300.25\n15400\n980\n4100.75\n23981.5\n", "1 row"},
      {header + first_two + "2020 Total,,3500.75\n" + last_three +
           "2021 Total,,20480.75\nGrand Total,,23981.5\n",
       "3 rows"},
      {header + ",2020,3500.75\n" + first_two + ",2021,20480.75\n" + last_three, "2 rows"},
  }));
  Data data(text);
  INFO(text);
  CHECK(data.losses() == five);
  CHECK_THAT(data.warnings(), ContainsSubstring(fmt::format("Left out: {} of totals", count)));
  CHECK(Data(text, "totals = false").losses().size() > five.size());
}

TEST_CASE("What only looks like a total stays") {
  Data described("kind,loss\nTotal loss,900\nglass,100\nTotal loss,100\ntheft,350\nTotal loss,7000\n");
  CHECK(described.losses().size() == 5);
  CHECK(described.warnings().empty());
  Data chance("loss\n1\n2\n3\n6\n");
  CHECK(chance.losses().size() == 4);
  CHECK_THAT(chance.warnings(),
             ContainsSubstring("x.csv:5: this row is the sum of all others, perhaps by chance"));
  CHECK_THROWS_WITH(Data(header + first_two + last_three + "Average,,4796.3\n").losses(),
                    ContainsSubstring("is not the sum of the others"));
}

TEST_CASE("Totals are found in the files of other studies") {
  const auto check_same = [](const std::string& scenario, const std::string& clean, const std::string& total,
                             const char* table) {
    const auto result = [&](const std::string& text) {
      return run(scenario + "\ndata.file = 'x.csv'\nsimulation = { paths = 20, check = false }", {},
                 {{"x.csv", text}});
    };
    const Result found = result(clean + total);
    CHECK(to_csv(*found.find(table)) == to_csv(*result(clean).find(table)));
    CHECK_THAT(notes(found), ContainsSubstring("of totals"));
  };
  check_same("study = 'exposure'\nlayer = { attachment = 400, limit = 600 }",
             "band,max_loss,premium,loss_ratio,c\na,500,300,0.6,1.5\nb,1000,180,0.6,2\nc,9000,90,0.7,4\n",
             "Portfolio,9000,570,0.62,4\n", "bands");
  check_same("study = 'counts'", "claims,weight\n0,100\n1,60\n2,25\n3,10\n4,5\n", "Total,200\n", "estimates");
  check_same("study = 'graduation'", "age,exposure,deaths\n60,900,9\n70,800,20\n80,500,40\n",
             "All ages,2200,69\n", "estimates");
  check_same("study = 'credibility'\ncredibility.models = 'buhlmann_straub'",
             "risk,period,value,weight\na,1,5,10\na,2,6,20\nb,1,9,30\nb,2,7,15\n",
             "All,1,8,40\nAll,2,6.4,35\n", "estimates");
}

TEST_CASE("Titles, notes and repeated headers are left out, and counted") {
  Data data("Fire claims\nin euros\n\n" + header + first_two + header + last_three +
            "\nSource: claims system, as at 31 May, 2022, final\n* gross\n");
  CHECK(data.losses() == five);
  CHECK_THAT(
      data.remarks(),
      ContainsSubstring("2 rows above it") && ContainsSubstring("x.csv:7: the header stands here again") &&
          ContainsSubstring(
              "x.csv:12: \"Source: claims system\" begins the notes below the table. Left out: 2 rows"));
  for (const char* unfinished : {"A6,2021,\n", "\nA6\n", "New York,2021,\n"})
    CHECK_THROWS_WITH(Data(header + first_two + unfinished).losses(), ContainsSubstring("the empty cell"));
}

TEST_CASE("Stray quotes do not swallow rows") {
  for (const char* text :
       {"id,loss,text\n1,5,fire\n2,7,\"\n3,9,\"\n4,2,x\n", "text,loss\nfire,5\n\",7\n\",9\nx,2\n",
        "id,text,loss\n1,fire,5\n2,\"big,7\n3,x,9\n4,2\" pipe,2\n"})
    CHECK_THROWS_WITH(Data(text).losses(), ContainsSubstring("x.csv:3: the quote in column"));
  CHECK(Data("id,loss,text\n1,5,\"Fire\nkitchen, hall, roof\"\n2,7,x\n").losses() == Numbers{5, 7});
}

TEST_CASE("Money is read with its thousands and its currency") {
  const Numbers expected{1200, 15400, 980};
  for (const char* text : {"id,loss\n1,\"$1,200\"\n2,\"$15,400\"\n3,$980\n",
                           "id;loss\n1;1.200 \u20AC\n2;15.400 \u20AC\n3;980 \u20AC\n",
                           "id;loss\n1;CHF 1'200.00\n2;CHF 15'400.-\n3;CHF 980.00\n",
                           "id;loss\n1;1.200,00 kr.\n2;15.400,- kr.\n3;980 kr.\n"}) {
    Data data(text);
    CHECK(data.losses() == expected);
    CHECK(data.warnings().empty());
  }
  Data mixed("id,loss\n1,$1200\n2,EUR 2300\n3,$98\n");
  mixed.losses();
  CHECK_THAT(mixed.warnings(), ContainsSubstring("mixes currencies ($ in 2 rows, EUR in 1 row)"));
  Data counts("claims,policies\n0,\"7,840\"\n1,239\n");
  CHECK(DataFile(Section(counts.scenario), {"policies"}).numbers("policies", Range::count(0, 1e9)) ==
        Numbers{7840, 239});
  CHECK_THAT(counts.remarks(), ContainsSubstring("was read as 7840, not as 7.84; 1 row"));
}

TEST_CASE("One mistyped cell does not turn thousands into units") {
  const std::string typo = "id,loss\n1,\"1,200\"\n2,\"2,300\"\n3,\"15,40\"\n4,980\n5,\"4,100\"\n";
  CHECK_THROWS_WITH(Data(typo).losses(), ContainsSubstring("x.csv:4: \"15,40\""));
  CHECK_THROWS_WITH(Data("id;loss\n1;1.251\n2;2.317\n3;15.43\n4;4.188\n").losses(),
                    ContainsSubstring("x.csv:4: \"15.43\""));
  CHECK(Data(typo, "decimal = ','").losses().front() == 1.2);
  CHECK(Data("id;loss\n1;1,251\n2;2,317\n3;15,43\n4;4,188\n5;7,5\n").losses().front() == 1.251);
  CHECK(Data("id,loss\n1,1.200\n2,2.300\n3,15.40\n").losses().front() == 1.2);
}

TEST_CASE("A refusal lists the first several bad cells") {
  std::string text = "id,loss\n1,x\n2,5\n3,-4\n";
  for (int row = 4; row < 12; ++row) text += fmt::format("{},?\n", row);
  CHECK_THROWS_WITH(Data(text).losses(),
                    ContainsSubstring("x.csv:2: \"x\"") &&
                        ContainsSubstring("x.csv:4: \"-4\" in column 2 (loss) must be") &&
                        ContainsSubstring("x.csv:8") && ContainsSubstring("And 4 more"));
}

TEST_CASE("Periods are put in order of time") {
  const auto [names, places] = GENERATE(table<Names, Numbers>({
      {{"2019-12-31", "2020-12-31", "2022-12-31"}, {1, 2, 4}},
      {{"31/12/2020", "31/03/2021", "30/06/2021"}, {1, 2, 3}},
      {{"01/10/2020", "01/01/2021", "01/04/2021"}, {1, 2, 3}},
      {{"FY2018", "FY2019", "FY2020"}, {1, 2, 3}},
      {{"FY99", "FY00", "FY01"}, {1, 2, 3}},
      {{"2021Q3", "2021Q4", "2022Q2"}, {1, 2, 4}},
      {{"Q4 2021", "Q1 2022", "Q2 2022"}, {1, 2, 3}},
      {{"Nov-21", "Dec-21", "Jan-22"}, {1, 2, 3}},
      {{"2021-11", "2021-12", "2022-01"}, {1, 2, 3}},
      {{"1999/00", "2000/01", "2001/02"}, {1, 2, 3}},
      {{"12m", "24m", "108m"}, {1, 2, 9}},
      {{"1st year", "2nd year", "10th year"}, {1, 2, 10}},
  }));
  Data data(fmt::format("period,x\n{},1\n{},1\n{},1\n", names[2], names[0], names[1]));
  const Periods periods = data.periods();
  CHECK(periods.names == names);
  CHECK(periods.places == places);
  CHECK(periods.rows == std::vector<std::size_t>{2, 0, 1});
  CHECK_THAT(data.remarks(), ContainsSubstring("in order of time"));
}

TEST_CASE("Labels that tell no time keep their order, and twins get a warning") {
  Data data("period\nspring\nautumn\nSPRING\n");
  CHECK(data.periods().names == Names{"spring", "autumn", "SPRING"});
  CHECK_THAT(data.remarks(), ContainsSubstring("first appear"));
  CHECK_THAT(data.warnings(),
             ContainsSubstring(
                 "x.csv:4: \"SPRING\" in column 1 (period) differs from \"spring\" only in letter case"));
}

TEST_CASE("Two-digit years in front are not taken for days") {
  using namespace std::chrono;
  const std::string year_first = "date\n15-01-23\n16-02-06\n17-11-28\n";
  CHECK_THROWS_WITH(Data(year_first).dates(), ContainsSubstring("Set date_order"));
  CHECK(Data(year_first, "date_order = 'ymd'").dates().front() == sys_days(2015y / January / 23));
  CHECK(Data("date\n23-01-15\n06-02-16\n28-11-17\n").dates().front() == sys_days(2015y / January / 23));
  CHECK(Data("date\n98-01-23\n99-02-06\n").dates().front() == sys_days(1998y / January / 23));
}

TEST_CASE("A placeholder among dates gets a warning") {
  const std::string dates = "date\n2015-01-23\n2016-02-06\n2017-11-28\n2018-05-01\n2019-07-09\n";
  Data clean(dates);
  clean.dates();
  CHECK(clean.warnings().empty());
  for (const char* placeholder : {"1900-01-01", "1970-01-01", "9999-12-31"}) {
    Data data(dates + placeholder);
    data.dates();
    CHECK_THAT(data.warnings(),
               ContainsSubstring("x.csv:7") && ContainsSubstring("lies far from all the rest"));
  }
}

TEST_CASE("A column that is taken by its name alone is named, and doubted if it looks wrong") {
  std::string text = "policy,claims,Weight\n";
  for (int policy = 0; policy < 30; ++policy)
    text += fmt::format("{},{},{}\n", policy, policy % 3, 1000 + 17 * policy);
  const auto counted = [&](const std::vector<std::string>& overrides) {
    return run("study = 'counts'\ndata.file = 'x.csv'\nsimulation.paths = 2", overrides, {{"x.csv", text}});
  };
  CHECK_THAT(notes(counted({})),
             ContainsSubstring("warning,input,\"data.weight") && ContainsSubstring("data.weight = false"));
  CHECK_THAT(notes(counted({"data.weight='Weight'"})), !ContainsSubstring("data.weight"));
  CHECK(row(counted({"data.weight=false"}), "estimates", {{"quantity", "policies"}})["estimate"] == 30);
}

TEST_CASE("The yearly counts of a large portfolio are fitted") {
  const std::string scenario = "study = 'counts'\ndata.file = 'x.csv'\ncounts.models = 'poisson'";
  const RowView mean = row(run(scenario, {}, {{"x.csv", "claims\n166000\n171000\n179000\n"}}), "estimates",
                           {{"model", "poisson"}, {"quantity", "mean"}});
  CHECK(mean["estimate"] == 172000);
  CHECK_THAT(mean["std_error"], WithinRel(std::sqrt(172000 / 3.0), 1e-3));
  CHECK_THAT(refusal(scenario, {}, {{"x.csv", "claims\n5\n2000000\n"}}),
             ContainsSubstring("limit of 1000000"));
}

TEST_CASE("Triangles are read in the layouts of spreadsheets") {
  const std::string body = "2019,90,40,20,5\n2020,80,30,10,\n2021,70,25,,\n2022,60,,,\n";
  const auto [text, said] = GENERATE_COPY(table<std::string, std::string>({
      {"origin,1,2,3,4\n2019,90,40,20,5\n2020,80,30,10,-\n2021,70,25,-,-\n2022,60,-,-,-\n",
       "not known yet in 6"},
      {"Sum of paid,Column Labels,,,\nRow Labels,1,2,3,4\n" + body, "1 row above it"},
      {"Accident year,Development year,,,\n,1,2,3,4\n" + body, "2 rows were read as one header"},
      {"Betalt\nSkadeaar,12,24,36,48\n" + body, "1 row above it"},
      {"development,1,2,3,4\norigin,,,,\n" + body, "2 rows were read as one header"},
      {"origin,Premium "
       "(000s),1,2,3,4\n2019,200,90,40,20,5\n2020,200,80,30,10,\n2021,200,70,25,,\n2022,200,60,,,\n",
       "no development period: \"Premium (000s)\""},
      {"Row Labels,1,2,3,4,Grand "
       "Total\n2019,90,40,20,5,155\n2020,80,30,10,,120\n2021,70,25,,,95\n2022,60,,,,60\nGrand "
       "Total,300,95,30,5,430\n",
       "1 row of totals"},
      {"origin,12m,3m,6m,9m\nFY2022,,60,,\nFY2021,,70,25,\nFY2020,,80,30,10\nFY2019,5,90,40,20\n",
       "put in order of their numbers"},
  }));
  Data data(text, "cumulative = false");
  INFO(text);
  CHECK(data.triangle().amounts == Numbers{90, 40, 20, 5, 80, 30, 10, 70, 25, 60});
  CHECK_THAT(data.remarks() + data.warnings(), ContainsSubstring(said) && !ContainsSubstring("diagonal"));
}

TEST_CASE("A dash is 0 where it cannot be the future") {
  CHECK(Data("origin,1,2,3\n1,9,-,1\n2,8,-,\n3,7,,\n", "cumulative = false").triangle().amounts ==
        Numbers{9, 0, 1, 8, 0, 7});
}

TEST_CASE("A gap in a triangle gets the advice that suits its amounts") {
  const std::string gap = "origin,1,2,3\n1,9,,12\n2,8,10,\n3,7,,\n";
  CHECK_THROWS_WITH(Data(gap, "cumulative = true").triangle(),
                    ContainsSubstring("repeat the previous amount") && !ContainsSubstring("write 0"));
  CHECK_THROWS_WITH(Data(gap, "cumulative = false").triangle(),
                    ContainsSubstring("write 0") && !ContainsSubstring("repeat"));
  Data ragged("origin,1,2,3,4,5\n2001,9,5,3,2,1\n2002,9,5,3,,\n2003,9,5,3,,\n2004,9,5,,,\n2005,9,,,,\n");
  ragged.triangle();
  CHECK_THAT(ragged.warnings(), ContainsSubstring("the origin \"2002\" stops short of the diagonal"));
}

}  // namespace
}  // namespace cramer::test
