#include "request/arguments.hpp"

namespace actimax::app {

std::vector<std::string_view> Arguments::inputs() const {
    std::vector<std::string_view> paths{graph, strategy, plan,    audience, costs,
                                        given, active,   exclude, include,  people_file};
    for (const NamedPlan& own : plans) {
        paths.emplace_back(own.path);
    }
    return paths;
}

std::vector<std::string> Arguments::chosen_algorithms() const {
    std::vector<std::string> names = algorithms;
    if (names.empty()) {
        names = {word(Method::certified), word(Objective::influence), word(Baseline::degree),
                 word(Baseline::random), word(Baseline::degree_tuned)};
    }
    if (solve.method == Method::sandwich && std::ranges::count(names, word(solve.method)) == 0) {
        names.insert(names.begin() + 1, word(solve.method));
    }
    return names;
}

std::vector<std::string_view> algorithm_names() {
    std::vector<std::string_view> names{"certified", "sandwich", "influence"};
    std::ranges::copy(words_for(Baseline{}), std::back_inserter(names));
    return names;
}

} // namespace actimax::app
