#pragma once

#include <actimax/load.hpp>
#include <actimax/rank.hpp>
#include <actimax/solve.hpp>
#include <actimax/tables.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace actimax::app {

class Session;

/// A plan of the user's, for `compare`.
struct NamedPlan {
    std::string name;
    std::string path;
    std::optional<Plan> held{}; ///< A host's, in place of the file.
    bool obeys = true;          ///< Whether it keeps to the excluded and the included actions.
};

/// Everything that the command line asked for.
struct Arguments {
    void (*command)(Session&) = nullptr;
    std::string graph; ///< For `download`, the data set's name.
    std::string strategy = "personal";
    std::string plan;
    /// The campaign's files. Once read, it stands in both `solve` and `evaluate`.
    std::string audience;
    std::string costs;
    std::string given;
    std::string active;
    std::string exclude; ///< These two stand only in `solve`.
    std::string include;
    std::string people_file;
    std::string group_by;
    std::optional<People> people; ///< Once read.

    LoadOptions load;
    SolveOptions solve;
    EvaluateOptions evaluate;
    GenerateOptions generate;
    bool has_exponent = false; ///< Whether it was given, since only one law has a use for it.
    bool has_sigma = false;
    bool has_budget = false; ///< Whether it was given, since a target has none by default.
    bool has_runs = false;   ///< Likewise, since a solve then simulates its plan.
    std::vector<double> budgets{10, 20, 30};
    std::vector<std::string> probabilities; ///< Of `compare`'s scenarios.
    std::vector<std::string> algorithms;    ///< Empty for the usual ones.
    std::vector<NamedPlan> plans;
    unsigned seed_count = 1;
    std::vector<unsigned> thread_counts;
    unsigned repeats = 3;
    std::optional<std::uint64_t> draw; ///< For `scale`: the samples to draw in place of a solve.
    std::uint64_t rank_runs = RankOptions{}.runs;

    unsigned threads = 0;
    std::uint64_t max_memory = 0;
    double time_limit = 0;

    std::string output; ///< For `evaluate`, the file of --nodes.
    std::string report;
    std::string charts;
    bool json = false;
    bool quiet = false;

    [[nodiscard]] std::vector<std::string_view> inputs() const;

    /// The rows of `compare`, beside the user's plans.
    [[nodiscard]] std::vector<std::string> chosen_algorithms() const;

    [[nodiscard]] bool wants_charts() const { return !report.empty() || !charts.empty(); }

    [[nodiscard]] Message output_option() const {
        return mention(evaluate.nodes ? "nodes" : "output");
    }

    [[nodiscard]] bool has_strategy_file() const {
        return strategy != "personal" && strategy != "seeds";
    }
};

/// Empty for a value that is no model.
constexpr std::string_view model_word(Model model) {
    switch (model) {
    case Model::ic:
        return "ic";
    case Model::lt:
        return "lt";
    }
    return {};
}

/// The words for an enumeration's values, in their order.
constexpr auto words_for(Model) {
    constexpr std::array words{model_word(Model::ic), model_word(Model::lt)};
    static_assert(model_word(static_cast<Model>(words.size())).empty(), "list every model here");
    return words;
}
constexpr std::array<std::string_view, 2> words_for(Objective) {
    return {"activity", "influence"};
}
constexpr std::array<std::string_view, 2> words_for(Method) {
    return {"certified", "sandwich"};
}
constexpr std::array<std::string_view, 7> words_for(Baseline) {
    return {"degree",          "random",  "degree-tuned", "pagerank",
            "degree-discount", "k-shell", "voterank"};
}
constexpr std::array<std::string_view, 2> words_for(DegreeLaw) {
    return {"power", "lognormal"};
}
constexpr std::array<std::string_view, 3> words_for(SizeLine) {
    return {"detect", "yes", "no"};
}
constexpr std::array<std::string_view, 3> words_for(HeaderRow) {
    return words_for(SizeLine{});
}
constexpr std::array<std::string_view, 5> words_for(StoppedBy) {
    return {"converged", "samples", "memory", "time", "interrupt"};
}

template <typename Enum> std::string word(Enum value) {
    return std::string(words_for(value).at(static_cast<std::size_t>(value)));
}

template <typename Enum> std::optional<Enum> named(std::string_view name) {
    constexpr auto words = words_for(Enum{});
    const auto place = std::ranges::find(words, name);
    return place != words.end() ? std::optional(static_cast<Enum>(place - words.begin()))
                                : std::nullopt;
}

/// All that `compare` can run: the solvers, the plan for the influence, and the baselines.
std::vector<std::string_view> algorithm_names();

} // namespace actimax::app
