#include "commands/inputs.hpp"

#include "commands/holdings.hpp"
#include "commands/recorded.hpp"
#include "datasets/cache.hpp"
#include "request/campaign.hpp"
#include "request/values.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

namespace actimax::app {
namespace {

constexpr std::array<std::string_view, 2> built_in_strategies{"personal", "seeds"};

/// The file's type bits, or 0 if there is no such file.
mode_t file_type(const std::string& path) {
    struct stat status{};
    return stat(path.c_str(), &status) == 0 ? status.st_mode & S_IFMT : 0;
}

GraphSource find_by_name(Session& session) {
    const std::string& name = session.arguments.graph;
    GraphSource source{name, session.arguments.load};
    if (name == "example") {
        source.path.clear();
        return source;
    }
    const Catalogue catalogue;
    if (const Dataset* dataset = catalogue.find(name)) {
        source.path = cache_path(*dataset);
        source.options = dataset->reading(source.options);
        suggest_reverse(*dataset, session);
        if (!is_cached(*dataset)) {
            download(*dataset, session);
        }
    } else if (file_type(name) == 0) {
        std::vector<std::string_view> names = catalogue.names();
        names.emplace_back("example");
        throw InputError(fmt::format("{}: no such file or data set{}; check the path, or see "
                                     "{} for the names",
                                     name, suggestion(name, names),
                                     session.phrases().list_of_datasets));
    }
    return source;
}

} // namespace

GraphSource GraphSource::find(Session& session) {
    const std::string& name = session.arguments.graph;
    const mode_t type = file_type(name);
    const bool is_path =
        name == "-" || name.find('/') != std::string::npos || (type != 0 && type != S_IFDIR);
    GraphSource source =
        is_path ? GraphSource{name, session.arguments.load} : find_by_name(session);
    source.protect(session);
    return source;
}

void GraphSource::protect(const Session& session) const {
    if (!path.empty()) {
        session.protect(path);
    }
    std::error_code unlisted; // Loading reports a folder that cannot be listed.
    for (const auto& part : std::filesystem::directory_iterator(path, unlisted)) {
        session.protect(part.path());
    }
}

Graph GraphSource::load(Session& session, const Control& control) const {
    Graph graph = path.empty() ? example_graph(options) : load_graph(path, options, control);
    session.console.notices(messages_of(graph.info().notices, graph.info().notice_options));
    return graph;
}

bool GraphSource::can_reload() const {
    const mode_t type = file_type(path);
    return path.empty() || (path != "-" && (type == S_IFREG || type == S_IFDIR));
}

ProblemSource::ProblemSource(Session& session) : session_(session) {
    const Arguments& arguments = session.arguments;
    if (arguments.has_strategy_file()) {
        require_file(session, "strategy", arguments.strategy,
                     "give personal, seeds or a strategy file" +
                         suggestion(arguments.strategy, built_in_strategies));
    }
    for (const auto& [option, path, remedy] :
         {std::array<std::string, 3>{"audience", arguments.audience,
                                     "name a file of node,weight rows, or of labels"},
          {"costs", arguments.costs, "name a file of action,cost rows"},
          {"given", arguments.given, remedy_for_missing_plan(session)},
          {"active", arguments.active, "name a file of labels"},
          {"exclude", arguments.exclude, "name a file of actions or labels"},
          {"include", arguments.include, "name a file of action,amount rows, or of labels"},
          {"people", arguments.people_file, "name a table with a row for each node"}}) {
        if (!path.empty()) {
            require_file(session, option, path, remedy);
        }
    }
}

Strategy ProblemSource::strategy_over(const Graph& graph) const {
    const std::string& name = session_.arguments.strategy;
    return name == "personal" ? Strategy::personal(graph)
           : name == "seeds"  ? Strategy::seeds(graph)
                              : load_strategy(name, graph, table_reading(session_));
}

Strategy ProblemSource::load(const Graph& graph) const {
    Strategy strategy = strategy_over(graph);
    load_campaign(strategy);
    return strategy;
}

void ProblemSource::load_campaign(const Strategy& strategy) const {
    session_.console.notices(
        read_campaign(session_.arguments, strategy, [this] { return table_reading(session_); }));
}

TableReading table_reading(Session& session) {
    const Arguments& arguments = session.arguments;
    return {.encoding = arguments.load.encoding,
            .control = session.control(bytes_of(arguments.solve.campaign) +
                                       bytes_of(arguments.evaluate.campaign))};
}

void read_included(Session& session, const Strategy& strategy) {
    Arguments& arguments = session.arguments;
    if (arguments.include.empty()) {
        return;
    }
    std::vector<std::string> doubts;
    arguments.solve.campaign.included = load_included(arguments.include, strategy, arguments.solve,
                                                      &doubts, table_reading(session));
    for (const std::string& doubt : doubts) {
        session.console.notice(mention("include") + ": " + doubt);
    }
}

Strategy load_problem(Session& session) {
    const Arguments& arguments = session.arguments;
    if (!arguments.group_by.empty() && arguments.people_file.empty() && !arguments.people) {
        throw InputError(mention("group-by") +
                         " names a column of the table of people; give that "
                         "table with " +
                         mention("people"));
    }
    const auto load = [&] {
        const ProblemSource problem(session);
        const GraphSource graph = GraphSource::find(session);
        return problem.load(graph.load(session, session.control()));
    };
    Strategy strategy = session.host != nullptr ? session.host->strategy.value() : load();
    read_included(session, strategy);
    return strategy;
}

Plan read_plan(Session& session, const std::string& path, const Strategy& strategy,
               const std::string& whose) {
    std::vector<std::string> doubts;
    Recorded recorded;
    TableReading reading = table_reading(session);
    reading.recorded = &recorded;
    Plan plan = load_plan_with_notices(path, strategy, doubts, reading);
    for (const std::vector<Message>& notices :
         {messages_of(doubts), differences(recorded, session.arguments, strategy.graph())}) {
        for (const Message& notice : notices) {
            session.console.notice(whose + notice);
        }
    }
    return plan;
}

std::optional<Degrees> degrees_within_limits(Session& session, const Graph& graph) {
    try {
        return degrees_of(graph, session.control());
    } catch (const LimitError&) {
        session.console.notice("a limit left no room to count the degrees");
        return std::nullopt;
    }
}

void require_file(const Session& session, const std::string& option, const std::string& path,
                  const std::string& remedy) {
    if (path != "-" && file_type(path) == 0) {
        const std::string cause = std::strerror(errno);
        throw InputError(mention(option) + fmt::format(" {}: {}; {}", path, cause, remedy));
    }
    session.protect(path);
}

std::string remedy_for_missing_plan(const Session& session) {
    return fmt::format("name a file such as {} writes", session.phrases().writer_of_plans);
}

} // namespace actimax::app
