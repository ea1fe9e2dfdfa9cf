// A claim that is rounded for people must stay true.

#include "output/numbers.hpp"
#include "sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <regex>

namespace actimax::test {
namespace {

using Json = nlohmann::json;

double read_back(std::string text) {
    std::erase(text, ',');
    return std::stod(text);
}

/// The number in the brackets of `pattern`, at each place where that occurs. # is any number.
std::vector<double> numbers_at(const std::string& text, const std::string& pattern) {
    const std::regex expression(std::regex_replace(pattern, std::regex("#"), "[0-9][0-9.,]*"));
    std::vector<double> numbers;
    for (std::sregex_iterator at(text.begin(), text.end(), expression), end; at != end; ++at) {
        numbers.push_back(read_back((*at)[1]));
    }
    INFO(pattern);
    REQUIRE_FALSE(numbers.empty());
    return numbers;
}

TEST_CASE("a figure rounds to the side that is asked for, at any size") {
    for (int exponent = -20; exponent <= 20; ++exponent) {
        for (const double digits : {1.0, 1.00001, 1.23449, 1.23451, 9.99949, 9.99999}) {
            const double value = digits * std::pow(10.0, exponent);
            INFO(app::exact(value));
            CHECK(read_back(app::figure(value, app::Round::up)) >= value);
            CHECK(read_back(app::figure(value, app::Round::down)) <= value);
        }
    }
    CHECK(app::proved(0.89999) == "89.9%");
}

TEST_CASE_FIXTURE(Sandbox, "the text and the report round every claim to the safe side") {
    for (int seed = 1; seed <= 6; ++seed) {
        const std::string options = fmt::format(" example -k 1 --samples 2000 --seed {}", seed);
        const Json solved = Json::parse(succeed("solve --json --report r.html" + options));
        const Json rows = Json::parse(succeed("compare --json --report c.html" + options))["rows"];
        const std::string text = succeed("solve" + options);
        const std::string page = read("r.html");
        const auto shown_as = [](const std::string& where, const std::string& pattern) {
            return numbers_at(where, pattern).front();
        };
        const auto check = [&](const Json& value, const Json& proof, const std::string& where,
                               const std::string& before_range, const std::string& ratio) {
            CHECK(shown_as(where, before_range + "(#) to #") <= value["low"].get<double>());
            CHECK(shown_as(where, before_range + "# to (#)") >= value["high"].get<double>());
            for (const double shown : numbers_at(where, ratio)) {
                CHECK(shown <= 100 * proof["ratio"].get<double>());
            }
        };
        const Json& proof = solved["guarantee"];
        check(solved["value"], proof, text, R"(activity \()", "at least (#)%");
        check(solved["value"], proof, page, R"(campaigns is # \()", "(?:at least|≥) (#)%");
        check(rows[0], rows[0], read("c.html"), "<td>", "≥ (#)%");
        CHECK(shown_as(text, "worth at most (#)") >= proof["optimum_at_most"].get<double>());
        CHECK(shown_as(page, "any plan</bdi></td><td>(#)") >=
              proof["optimum_at_most"].get<double>());
        CHECK(shown_as(read("c.html"), "</bdi></td><td>#</td><td>#</td><td>#</td><td>(#)<") >=
              rows[0]["optimum_at_most"].get<double>());
    }
}

} // namespace
} // namespace actimax::test
