// The HTML reports, and the wording of numbers and labels that they share with the terminal.

#include "output/escape.hpp"
#include "output/numbers.hpp"
#include "sandbox.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace actimax::test {
namespace {

bool is_xml(const std::string& text) {
    XML_Parser parser = XML_ParserCreate(nullptr);
    const XML_Status status = XML_Parse(parser, text.data(), static_cast<int>(text.size()), 1);
    XML_ParserFree(parser);
    return status == XML_STATUS_OK;
}

/// Checks that the page stands alone and that each chart is well formed and has a table under it.
/// Returns the charts' titles.
std::vector<std::string> chart_titles(const std::string& page) {
    for (const std::string banned : {"<script", "<link", "src=", "href=", "url(", "nan", "inf "}) {
        INFO(banned);
        CHECK_FALSE(contains(page, banned));
    }
    std::vector<std::string> titles;
    for (std::size_t at = page.find("<figure>"); at != std::string::npos;
         at = page.find("<figure>", at + 1)) {
        const std::string figure = page.substr(at, page.find("</figure>", at) - at) + "</figure>";
        CHECK(is_xml(figure));
        CHECK(contains(figure.substr(figure.find("</svg>")), "<td"));
        const std::size_t title = figure.find("<title>") + std::string("<title>").size();
        titles.push_back(figure.substr(title, figure.find('<', title) - title));
    }
    return titles;
}

struct Disc {
    double x = 0;
    double y = 0;
    double radius = 0;
};

/// The nodes in a page's picture. Those of its legend come later.
std::vector<Disc> discs_of(const std::string& page) {
    std::vector<Disc> discs;
    for (const std::string& line : lines_of(page.substr(0, page.find("chance of being active")))) {
        const auto number = [&](const std::string& name) {
            return std::stod(line.substr(line.find(name) + name.size()));
        };
        if (line.starts_with("<circle")) {
            discs.push_back({number(" cx=\""), number(" cy=\""), number(" r=\"")});
        }
    }
    return discs;
}

TEST_CASE_FIXTURE(Sandbox, "solve's report has its five charts and keeps labels as text") {
    const std::string long_label(300, 'W');
    write("<b>.csv", "source,target\n<script>&,x\n张伟,x\n\"a\x01\",x\n" + long_label + ",x\n");
    for (const std::string options : {"-k 0.2", "-k 3", "-k 1 --probability 0", "-k 99"}) {
        succeed("solve '<b>.csv' --samples 999 --report r.html " + options);
        CHECK(chart_titles(read("r.html")) ==
              std::vector<std::string>{
                  "Whom the plan reaches", "Who gets how much", "Value against budget spent",
                  "The plan, its bounds and the best possible", "Where the time went"});
    }
    const std::string page = read("r.html");
    CHECK(contains(page, "<p>&lt;b&gt;.csv"));
    CHECK(contains(page, ">&lt;script&gt;&amp;</text>"));
    CHECK(contains(page, ">张伟</text>"));
    CHECK(contains(page, "W…</text>"));
    CHECK(contains(page, "<bdi>" + long_label));
}

TEST_CASE_FIXTURE(Sandbox, "the report's curve lists the steps of the plan") {
    write("stars.txt", "a a1\na a2\na a3\nb b1\nb b2\nc c1\n");
    const auto solved = nlohmann::json::parse(
        succeed("solve stars.txt --strategy seeds -k 2 --report r.html --json"));
    REQUIRE(solved["steps"].size() == 2);
    for (const auto& step : solved["steps"]) {
        CHECK(contains(read("r.html"),
                       fmt::format("<bdi>{}</bdi></td><td>{}</td><td>{}</td>",
                                   step["action"].get<std::string>(), step["spent"].get<double>(),
                                   app::figure(step["value"]))));
    }
}

TEST_CASE_FIXTURE(Sandbox, "evaluate's report shows the network and the rounds") {
    write("g.txt", "a <b>\n<b> c\nd c\ne f\n");
    write("plan.csv", "a,1\n");
    const std::string command = "evaluate g.txt --plan plan.csv --probability 1 --report r.html ";
    succeed(command + "--gamma 0.1");
    CHECK(chart_titles(read("r.html")) ==
          std::vector<std::string>{"Whom the plan reaches", "Reach by round", "Value by round"});
    succeed(command + "--objective influence");
    const std::string page = read("r.html");
    CHECK(chart_titles(page).size() == 2);
    CHECK(discs_of(page).size() == 3);
    CHECK(contains(page, ">&lt;b&gt;</text>"));
    CHECK(contains(
        page,
        R"(<bdi>c</bdi></td><td class="words"><bdi>&lt;b&gt;</bdi></td><td></td><td></td><td>100.0%</td><td>2.0</td>)"));
    CHECK(contains(page, "<tr><td>2</td><td>1.000</td><td>3.000</td>"));
    write("plan.csv", "a,0\n");
    succeed(command + "--objective influence");
    CHECK(chart_titles(read("r.html")) == std::vector<std::string>{"Reach by round"});
}

TEST_CASE_FIXTURE(Sandbox, "the picture sizes by amount, and shows the actions of a strategy") {
    write("g.txt", "a x\nb y\nc z\n");
    write("offers.csv", "action,node,curve,rate\ngift,a,linear,1\n<tv>,b,linear,1\n<tv>,c,linear,0."
                        "5\nnote,z,linear,1\n");
    write("plan.csv", "gift,1\n<tv>,0.5\n");
    write("given.csv", "note,0.25\n");
    succeed(
        "evaluate g.txt --strategy offers.csv --plan plan.csv --given given.csv --report r.html");
    const std::string page = read("r.html");
    CHECK(chart_titles(page).size() == 3);
    CHECK(contains(page, "<title>&lt;tv&gt;, amount 0.5</title></rect>"));
    CHECK(contains(page, "<title>z, given 0.25, active "));
    const std::vector<Disc> discs = discs_of(page);
    REQUIRE(discs.size() == 6);
    CHECK(discs[0].radius == 2 * discs[1].radius);
}

TEST_CASE_FIXTURE(Sandbox, "a crowded picture keeps its marks few, apart and inside") {
    for (const int funded : {1, 30, 900}) {
        std::string plan;
        for (int node = 0; node < funded; ++node) {
            plan += fmt::format("{},{}\n", 1471 - node, 1.0 / (1 + node % 3));
        }
        write("plan.csv", plan);
        succeed("evaluate example --plan plan.csv --runs 99 --report r.html");
        const std::vector<Disc> discs = discs_of(read("r.html"));
        REQUIRE(discs.size() == 280);
        int faults = 0;
        for (auto a = discs.begin(); a != discs.end(); ++a) {
            faults += a->x < a->radius || a->x + a->radius > 760 || a->y < 60 ? 1 : 0;
            for (auto b = discs.begin(); b != a; ++b) {
                faults += std::hypot(a->x - b->x, a->y - b->y) < a->radius + b->radius ? 1 : 0;
            }
        }
        CHECK(faults == 0);
    }
}

TEST_CASE_FIXTURE(Sandbox, "compare and scale report their two charts") {
    succeed("compare example --budgets 1,2 --samples 999 --runs 50 --report r.html");
    CHECK(chart_titles(read("r.html")) ==
          std::vector<std::string>{"The solver against the baselines",
                                   "The certified plan between its bounds"});
    succeed("scale example --threads 1,3 --samples 999 --repeats 1 --report r.html");
    CHECK(chart_titles(read("r.html")) ==
          std::vector<std::string>{"Speed-up against the ideal", "Throughput by phase"});
}

TEST_CASE("rounding never strengthens a claim") {
    CHECK(app::proved(0.74999) == "74.9%");
    CHECK(app::proved(0.29) == "29.0%");
    CHECK(app::proved(1 - 1e-15) == "99.9%");
    CHECK(app::proved(1) == "100.0%");
    CHECK(app::confidence(0.01) == "99%");
    CHECK(app::confidence(1.0 / 12000) == "99.991%");
    CHECK(app::confidence(1e-300) == "99.99999999%");
    CHECK(app::range({.low = 1234567.9, .high = 1234568.1}) == "1,234,567 to 1,234,569");
    CHECK(app::range({.low = 0, .high = 1.00001e-7}) == "0 to 1.001e-07");
    CHECK(app::figure(0.123456, app::Round::up) == "0.1235");
}

TEST_CASE("text for a terminal is valid UTF-8 that cannot steer it") {
    CHECK(app::printable("a\n\x7f\u0085é") == "a\\u000a\\u007f\\u0085é");
    CHECK(app::printable("\xc0\x9b \xe4\xb8") == "\uFFFD\uFFFD \uFFFD\uFFFD");
    CHECK(app::display_width("张é") == 3);
    CHECK(app::shortened("张伟张伟", 6) == "张伟…");
}

} // namespace
} // namespace actimax::test
