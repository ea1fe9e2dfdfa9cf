#pragma once

#include <actimax/load.hpp>
#include <actimax/solve.hpp>

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace actimax::app {

class Session;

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

    LoadOptions load;
    SolveOptions solve;
    EvaluateOptions evaluate;
    GenerateOptions generate;
    bool has_exponent = false; ///< Whether it was given, since only one law has a use for it.
    bool has_sigma = false;
    std::vector<double> budgets{10, 20, 30};
    std::vector<unsigned> thread_counts;
    unsigned repeats = 3;

    unsigned threads = 0;
    std::uint64_t max_memory = 0;
    double time_limit = 0;

    std::string output; ///< For `evaluate`, the file of --nodes.
    std::string report;
    bool json = false;
    bool quiet = false;

    [[nodiscard]] std::array<std::string_view, 6> inputs() const {
        return {graph, strategy, plan, audience, costs, given};
    }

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

} // namespace actimax::app
