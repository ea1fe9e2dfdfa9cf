#include "fixtures.hpp"
#include "tests/real_graphs.hpp"

#include <doctest/doctest.h>

#include <fstream>
#include <sstream>

namespace actimax::test {
namespace {

/// A plan's value as a separate implementation of the paper found it.
struct Reference {
    std::string file;
    Direction direction;
    Model model;
    double budget;
    double activity;
};

/// The rows whose graphs are small enough for a test.
std::vector<Reference> read_small_rows(std::istream& table) {
    std::vector<Reference> rows;
    std::string line;
    std::getline(table, line);
    while (std::getline(table, line)) {
        std::istringstream text(line);
        std::array<std::string, 5> fields;
        for (std::string& field : fields) {
            std::getline(text, field, '\t');
        }
        const auto& [file, flag, model, budget, activity] = fields;
        if (std::stod(activity) < 5000) {
            rows.push_back({file, flag == "--directed" ? Direction::directed : Direction::from_file,
                            model == "lt" ? Model::lt : Model::ic, std::stod(budget),
                            std::stod(activity)});
        }
    }
    return rows;
}

} // namespace

TEST_CASE("both methods come within one percent of the reference values on real graphs") {
    const std::optional<std::string> folder = real_graphs();
    if (!folder) {
        return;
    }
    std::ifstream table(*folder + "reference.tsv");
    const std::vector<Reference> rows = read_small_rows(table);
    REQUIRE_FALSE(rows.empty());
    for (const Reference& row : rows) {
        const Strategy strategy = Strategy::personal(
            load_graph(*folder + "data/" + row.file, {.direction = row.direction}));
        for (const Method method : {Method::certified, Method::sandwich}) {
            INFO(row.file, " model ", static_cast<int>(row.model), " method ",
                 static_cast<int>(method));
            const Solution solution =
                solve(strategy, {.budget = row.budget, .model = row.model, .method = method});
            const Estimate value =
                evaluate(strategy, solution.plan, {.model = row.model, .runs = 20'000, .seed = 9})
                    .value;
            CHECK(std::abs(value.estimate / row.activity - 1) < 0.01);
            CHECK(solution.value.low <= value.high);
            CHECK(solution.value.high >= value.low);
            CHECK(solution.guarantee.ratio > (method == Method::certified ? 0.85 : 0.25));
        }
    }
}

} // namespace actimax::test
