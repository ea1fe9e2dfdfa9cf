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

using Titles = std::vector<std::string>;

std::string part_of(const std::string& text, const std::string& from, const std::string& to) {
    const std::size_t start = text.find(from);
    REQUIRE(start != std::string::npos);
    return text.substr(start + from.size(), text.find(to, start) - start - from.size());
}

/// The rest of the figure with this heading.
std::string figure_of(const std::string& page, const std::string& title) {
    return part_of(page, "<h2>" + title + "</h2>", "</figure>");
}

/// Checks that the page stands alone, that each figure is well formed, and that each chart has a
/// table under it. Returns the headings, with brackets around those that have no chart.
Titles chart_titles(const std::string& page) {
    for (const std::string banned : {"<script", "<link", "src=", "href=", "url(", "nan", "inf "}) {
        INFO(banned);
        CHECK_FALSE(contains(page, banned));
    }
    Titles titles;
    for (std::size_t at = page.find("<figure>"); at != std::string::npos;
         at = page.find("<figure>", at + 1)) {
        const std::string figure = page.substr(at, page.find("</figure>", at) - at) + "</figure>";
        CHECK(is_xml(figure));
        const std::size_t chart = figure.rfind("</svg>");
        const std::string title = part_of(figure, "<h2>", "</h2>");
        titles.push_back(chart != std::string::npos ? title : "(" + title + ")");
        CHECK((chart == std::string::npos || contains(figure.substr(chart), "<td")));
    }
    return titles;
}

/// Three stars of 5, 3 and 2 nodes, in which every arc is live.
struct Stars : Sandbox {
    Stars() {
        write("stars.txt", "a a1\na a2\na a3\na a4\nb b1\nb b2\nc c1\n");
        write("people.csv", "node,name,team\na,Ann <A>,red\na1,,red\na2,,red\na3,,red\na4,,blue\n"
                            "b,Bob,blue\nb1,,blue\nb2,,blue\nc,Cat,blue\nc1,,green\n");
    }

    [[nodiscard]] std::string page(const std::string& command, const std::string& options) const {
        succeed(command + " stars.txt --strategy seeds --report r.html " + options);
        chart_titles(read("r.html"));
        return read("r.html");
    }

    [[nodiscard]] std::string opening(const std::string& command,
                                      const std::string& options) const {
        return part_of(page(command, options), "<h1>", "</h1>");
    }
};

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

TEST_CASE_FIXTURE(Stars, "a report opens with what is spent and whom it reaches") {
    const std::string influence = "--objective influence ";
    CHECK(opening("solve", influence + "-k 2") ==
          "Spending 2 on 2 people reaches about 8 of the 10 people in the network (80%).");
    CHECK(opening("solve", influence + "--target 45%") ==
          "Spending 1 on 1 person reaches about 5 of the 10 people in the network (50%), and on "
          "average meets "
          "the target of 45%.");
    CHECK(opening("solve", influence + "--target 9 -k 1")
              .ends_with("(50%), and falls short of the target of 9."));
    write("joined.txt", "a\na1\n");
    CHECK(opening("solve", influence + "-k 1 --active joined.txt") ==
          "Spending 1 on 1 person adds about 3 people to the 2 already active, which makes 5 of "
          "the 10 in the network (50%).");
    CHECK(opening("solve", influence + "--target 2 --active joined.txt")
              .starts_with("Spending nothing adds nobody to the 2 already active"));

    write("plan.csv", "b,1\n");
    write("fees.csv", "b,2.5\n");
    CHECK(opening("evaluate", "--plan plan.csv --costs fees.csv --rounds 1") ==
          "Spending 2.5 on 1 person reaches about 3 of the 10 people in the network (30%) within 1 "
          "round, for an activity of about 2 (29% of the total).");
    write("audience.csv", "b1,3\nc,1\n");
    CHECK(opening("evaluate", influence + "--plan plan.csv --audience audience.csv") ==
          "Spending 1 on 1 person reaches about 1 of the 2 people in the audience (50%), for a "
          "weight of about 3 (75% of the total).");
}

TEST_CASE_FIXTURE(Sandbox, "solve's report goes from the outcomes to the timings") {
    std::string people = "node,name,part\n";
    for (int node = 0; node < 2000; ++node) {
        people += fmt::format("{0},Person {0},{1}\n", node, node % 40);
    }
    write("people.csv", people);
    const auto solved = nlohmann::json::parse(
        succeed("solve example --target 25% --people people.csv --group-by part --runs 300 --json "
                "--report r.html --charts charts"));
    const std::string page = read("r.html");
    const Titles titles = chart_titles(page);
    REQUIRE(titles == Titles{"How a single campaign may turn out", "Reach by part", "Who is funded",
                             "The lead over simple rules", "Whom the plan reaches",
                             "Value against budget spent", "How close it is to the best plan",
                             "Where the time went"});
    const std::string outcomes = figure_of(page, titles[0]);
    for (const auto& value : solved["outcomes"]) {
        CHECK(contains(outcomes, "<td>" + app::figure(value) + "</td>"));
    }
    CHECK(
        contains(outcomes, app::percent(solved["target"]["share_reaching"]) + " reach the target"));
    CHECK(contains(outcomes, ">target</text>"));
    const auto& first = solved["plan"][0];
    const std::string name = ">Person " + first["action"].get<std::string>() + "</text>";
    CHECK(contains(figure_of(page, titles[2]), name));
    CHECK(
        contains(figure_of(page, titles[2]), ">" + app::figure(first["contribution"]) + "</text>"));
    CHECK(contains(figure_of(page, titles[4]), name));
    for (const std::string chart : {"outcomes", "groups", "contributions", "lead", "network",
                                    "value-by-budget", "bounds", "time"}) {
        CHECK(is_xml(read("charts/" + chart + ".svg")));
    }
}

TEST_CASE_FIXTURE(Sandbox, "a folder of charts that could mislead gets a notice") {
    const std::string scale =
        "scale example -k 1 --samples 1000 --repeats 1 --threads 1 --charts c";
    CHECK(contains(run(scale).err, "--charts wrote none"));
    const std::string command = "solve example -k 1 --samples 1000 --runs 64 --charts c";
    CHECK_FALSE(contains(run(command).err, "did not draw"));
    write("c/groups.svg", "<svg/>");
    write("c/notes.txt", "mine");
    CHECK(contains(run(command).err, "c also holds groups.svg, which this run did not draw"));
    CHECK(read("c/groups.svg") == "<svg/>");
}

TEST_CASE_FIXTURE(Stars, "a chart that would say nothing is left out") {
    CHECK(chart_titles(page("solve", "--objective influence -k 1")) ==
          Titles{"(How a single campaign may turn out)", "(Who is funded)",
                 "(The lead over simple rules)", "Whom the plan reaches",
                 "(How close it is to the best plan)", "Where the time went"});
    write("plan.csv", "a\nb\n");
    const std::string equal =
        page("evaluate", "--plan plan.csv --people people.csv --group-by team");
    CHECK(contains(equal, "Each of the 2 gets 1."));
    CHECK_FALSE(contains(figure_of(equal, "Who is funded"), "<svg"));
    CHECK(contains(figure_of(equal, "Who is funded"), "<bdi>Ann &lt;A&gt;</bdi>"));
    CHECK(contains(equal, "lowest for team green (0%) and highest for team red (100%)"));
    CHECK(contains(equal, ">80% of 5</text>"));
}

TEST_CASE_FIXTURE(Stars, "the lead is over the same campaign, and is not made up") {
    const auto verdict = [&](const std::string& options) {
        return part_of(figure_of(page("solve", "--objective influence " + options),
                                 "The lead over simple rules"),
                       "<p>", "</p>");
    };
    CHECK(verdict("-k 2").ends_with("gives the same plan."));
    // A rule that could take a, or spend all 9, would be ahead.
    write("not.txt", "a\n");
    CHECK(verdict("--target 2.5 -k 9 --exclude not.txt").ends_with("gives the same plan."));

    // Every rule takes the hub, whose arcs are all but dead.
    write("stars.txt", "a a1 1e-9\na a2 1e-9\na a3 1e-9\na a4 1e-9\nb b1 1\nb b2 1\nc c1 1\n");
    const std::string weighted = "--probability column:3 -k 1 ";
    CHECK(verdict(weighted) ==
          "The plan leads the strongest simple rule (degree-tuned) by 2 people, or 200%.");
    write("joined.txt", "c\nc1\n");
    CHECK(verdict(weighted + "--active joined.txt").ends_with("or 200% of what that rule adds."));

    // The best plan is worth 3, and the rules' 2.96, which a few runs cannot tell apart.
    write("stars.txt", "a a1 0.49\na a2 0.49\na a3 0.49\na a4 0.49\nb b1 1\nb b2 1\n");
    CHECK(contains(verdict(weighted + "--samples 1e6 --runs 10"), "within the noise"));
}

TEST_CASE_FIXTURE(Stars, "the picture leaves out those who are active already") {
    write("stars.txt", "a old\nold x\nb x\na y\n");
    write("joined.txt", "old\n");
    write("plan.csv", "a\nb\nold\n");
    const std::string picture =
        figure_of(page("evaluate", "--plan plan.csv --active joined.txt"), "Whom the plan reaches");
    CHECK(discs_of(picture).size() == 4);
    CHECK_FALSE(contains(picture, ">old<"));
    CHECK(contains(picture, R"(<bdi>x</bdi></td><td class="words"><bdi>b</bdi>)"));
}

TEST_CASE_FIXTURE(Stars, "the report on several probabilities names the safest plan") {
    // The chain is best only if every arc is live, and the star then gets 4 of its 5.
    write("stars.txt", "a a1\na a2\na a3\nb b1\nb1 b2\nb2 b3\nb3 b4\n");
    const std::string scenarios =
        page("compare", "--objective influence -k 1 --probabilities 0.4,1");
    CHECK(part_of(scenarios, "<h1>", "</h1>") ==
          "The safest way to spend 1 is the plan for 0.4: at its worst it keeps 80% of what the "
          "plan for the true probability wins.");
    CHECK(chart_titles(scenarios) == Titles{"What each plan keeps at worst",
                                            "If the probability is 0.4", "If the probability is 1",
                                            "(Who is funded by the safest plan)"});
}

TEST_CASE_FIXTURE(Sandbox, "solve's report keeps labels as text") {
    const std::string long_label(300, 'W');
    write("<b>.csv", "source,target\n<script>&,x\n张伟,x\n\"a\x01\",x\n" + long_label + ",x\n");
    for (const std::string options : {"-k 0.2", "-k 3", "-k 1 --probability 0", "-k 99"}) {
        succeed("solve '<b>.csv' --samples 999 --report r.html " + options);
        CHECK(chart_titles(read("r.html")).back() == "Where the time went");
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
    CHECK(chart_titles(read("r.html")) == Titles{"(How a single campaign may turn out)",
                                                 "(Who is funded)", "Whom the plan reaches",
                                                 "Reach by round", "Value by round"});
    succeed(command + "--objective influence");
    const std::string page = read("r.html");
    CHECK(chart_titles(page).size() == 4);
    CHECK(discs_of(page).size() == 3);
    CHECK(contains(page, ">&lt;b&gt;</text>"));
    CHECK(contains(
        page,
        R"(<bdi>c</bdi></td><td class="words"><bdi>&lt;b&gt;</bdi></td><td></td><td></td><td>100.0%</td><td>2.0</td>)"));
    CHECK(contains(page, "<tr><td>2</td><td>1.000</td><td>3.000</td>"));
    write("plan.csv", "a,0\n");
    succeed(command + "--objective influence");
    CHECK(chart_titles(read("r.html")) == Titles{"(How a single campaign may turn out)"});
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
    CHECK(chart_titles(page).size() == 5);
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
            faults += a->x < a->radius || a->x + a->radius > 760 || a->y < a->radius ? 1 : 0;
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
