// The HTML reports, and the wording of numbers and labels that they share with the terminal.

#include "output/escape.hpp"
#include "output/numbers.hpp"
#include "sandbox.hpp"

#include <expat.h>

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

TEST_CASE_FIXTURE(Sandbox, "solve's report has its four charts and keeps labels as text") {
    const std::string long_label(300, 'W');
    write("<b>.csv", "source,target\n<script>&,x\n张伟,x\n\"a\x01\",x\n" + long_label + ",x\n");
    for (const std::string options : {"-k 0.2", "-k 3", "-k 1 --probability 0", "-k 99"}) {
        succeed("solve '<b>.csv' --samples 999 --report r.html " + options);
        CHECK(chart_titles(read("r.html")) ==
              std::vector<std::string>{"Who gets how much", "Value against budget spent",
                                       "The plan, its bounds and the best possible",
                                       "Where the time went"});
    }
    const std::string page = read("r.html");
    CHECK(contains(page, "<p>&lt;b&gt;.csv"));
    CHECK(contains(page, ">&lt;script&gt;&amp;</text>"));
    CHECK(contains(page, ">张伟</text>"));
    CHECK(contains(page, "W…</text>"));
    CHECK(contains(page, "<bdi>" + long_label));
}

TEST_CASE_FIXTURE(Sandbox, "the report's curve values the first steps of the plan") {
    write("stars.txt", "a a1\na a2\na a3\nb b1\nb b2\nc c1\n");
    succeed("solve stars.txt --strategy seeds -k 2 --report r.html");
    CHECK(contains(read("r.html"), "<tr><td>1</td><td>3.000</td>"));
    CHECK(contains(read("r.html"), "<tr><td>2</td><td>5.000</td>"));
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
