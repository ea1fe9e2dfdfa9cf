#include "python/call.hpp"

#include "cli/syntax.hpp"
#include "commands/inputs.hpp"
#include "output/escape.hpp"
#include "output/json.hpp"
#include "python/scheduler.hpp"
#include "python/wording.hpp"

#include <actimax/error.hpp>
#include <actimax/tables.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace actimax::python {
namespace {

using namespace app;

const Command& command_named(const std::string& name) {
    static const std::vector<Command> commands = all_commands();
    const auto found = std::ranges::find(commands, name, &Command::name);
    if (found == commands.end()) {
        throw std::invalid_argument("there is no command " + name);
    }
    return *found;
}

std::map<std::string, const Option*> options_of(const Command& command) {
    std::map<std::string, const Option*> options;
    for (const OptionGroup& group : command.groups) {
        for (const Option& option : group.options) {
            const std::string names = option.names.substr(option.names.find("--") + 2);
            options[names.substr(0, names.find(','))] = &option;
        }
    }
    return options;
}

Plan filled(const std::vector<Entry>& entries, const Strategy& strategy) {
    Plan plan;
    for (const auto& [action, amount] : entries) {
        // An unknown action is the library's to refuse.
        const double full = amount ? 0 : strategy.full_amount(action).value_or(0);
        if (std::isinf(full)) {
            throw InputError(
                fmt::format("'{}' has no cap to be filled to; give its amount in a dict", action));
        }
        plan.push_back({action, amount.value_or(full)});
    }
    return plan;
}

LoadedGraph described(const Graph& graph, const std::string& path, Session& session) {
    GraphSummary summary = summary_of(graph);
    summary.info.notices = in_python_terms(summary.info.notices, summary.info.notice_options);
    const std::optional<Degrees> degrees = degrees_within_limits(session, graph);
    return {graph, path, info_json(summary, degrees, session.account({.load = session.seconds()}))};
}

} // namespace

Call::Call(const std::string& command, const std::vector<Word>& words)
    : arguments_{.command = command_named(command).run, .json = true} {
    phrases = python_phrases();
    const auto options = options_of(command_named(command));
    for (const auto& [name, text] : words) {
        const Option& option = *options.at(name);
        const auto is_excluded = [&](const Word& word) {
            return "--" + word.first == option.excludes;
        };
        if (const auto rival = std::ranges::find_if(words, is_excluded); rival != words.end()) {
            throw InputError("give either " + mention(rival->first) + " or " + mention(name) +
                             ", not both");
        }
        option.store(arguments_, Value(mention(name), text));
    }
}

std::string Call::progress() const {
    const std::scoped_lock lock(mutex_);
    return progress_;
}

std::vector<std::string> Call::notices() const {
    const std::scoped_lock lock(mutex_);
    return notices_;
}

std::string Call::spelled(const Message& message) const {
    return in_python_terms(message);
}

void Call::show_progress(const std::string& line) {
    const std::scoped_lock lock(mutex_);
    progress_ = printable(line);
}

void Call::notice(const std::string& text) {
    const std::scoped_lock lock(mutex_);
    notices_.push_back(printable(text));
}

LoadedGraph Call::read(const std::string& name) {
    const BorrowedScheduler scheduler;
    arguments_.graph = name;
    Session session(arguments_, this);
    const GraphSource source = GraphSource::find(session);
    return described(source.load(session, session.control()), source.path, session);
}

LoadedGraph Call::build(const ArcArrays& arcs) {
    const BorrowedScheduler scheduler;
    Session session(arguments_, this);
    const Graph graph = build_graph(arcs, arguments_.load, session.control());
    session.console.notices(messages_of(graph.info().notices, graph.info().notice_options));
    return described(graph, "", session);
}

void Call::run(const LoadedGraph* graph) {
    const BorrowedScheduler scheduler;
    Session session(arguments_, this);
    if (graph != nullptr) {
        pose_problem(session, *graph);
    }
    arguments_.command(session);
}

Plan Call::baseline(const LoadedGraph& graph, const std::string& name) {
    const auto kind = chosen<Baseline>(Value("the baseline", name));
    const BorrowedScheduler scheduler;
    Session session(arguments_, this);
    pose_problem(session, graph);
    return baseline_plan(load_problem(session), kind, arguments_.solve, session.control());
}

void Call::name_plan(const std::string& name, const std::string& path) {
    arguments_.plans.push_back({name, path});
    HeldPlan& held = tables.named.emplace_back(HeldPlan{std::exchange(tables.plan, {}), {}});
    if (auto frame = tables.frames.extract("plan")) {
        held.frame = std::move(frame.mapped());
    }
}

void Call::read_named_plans(Session& session) {
    for (std::size_t index = 0; index < tables.named.size(); ++index) {
        auto& [entries, frame] = tables.named[index];
        NamedPlan& own = arguments_.plans[index];
        if (entries) {
            own.held = filled(*entries, *strategy);
        } else if (frame) {
            tables.frames["plan"] = std::move(*frame);
            with_frame(
                "plan", session, [&](const char* form, const TableReading& csv, auto& doubts) {
                    own.held =
                        load_plan_with_notices(own.name + " " + form, *strategy, doubts, csv);
                });
        }
    }
}

template <typename Read>
void Call::with_frame(const std::string& option, Session& session, Read read) const {
    const auto frame = tables.frames.find(option);
    if (frame == tables.frames.end()) {
        return;
    }
    std::vector<std::string> doubts;
    try {
        TableReading reading = frame->second;
        reading.control = table_reading(session).control;
        read("as CSV", reading, doubts);
    } catch (const InputError& error) {
        throw InputError(mention(option) + " " + error.message());
    }
    session.console.notices(messages_of(doubts));
}

void Call::hold_campaign(Session& session) {
    const Graph& graph = strategy->graph();
    Campaign& campaign = arguments_.solve.campaign;
    if (tables.audience) {
        campaign.audience = std::move(tables.audience);
    }
    if (tables.costs) {
        campaign.costs = std::move(*tables.costs);
    }
    if (tables.given) {
        campaign.given = filled(*tables.given, *strategy);
    }
    if (tables.active) {
        campaign.active = std::move(*tables.active);
    }
    with_frame("audience", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        campaign.audience = load_audience(name, graph, &doubts, frame);
    });
    with_frame("costs", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        campaign.costs = load_costs(name, *strategy, &doubts, frame);
    });
    with_frame("given", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        campaign.given = load_plan_with_notices(name, *strategy, doubts, frame);
    });
    with_frame("active", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        campaign.active = load_active(name, graph, &doubts, frame);
    });
    arguments_.evaluate.campaign = campaign;

    if (tables.exclude) {
        campaign.excluded = std::move(*tables.exclude);
    }
    if (tables.include) {
        campaign.included = filled(*tables.include, *strategy);
    }
    with_frame("exclude", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        campaign.excluded = load_excluded(name, *strategy, &doubts, frame);
    });
    // It is held against all of the above.
    with_frame("include", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        campaign.included = load_included(name, *strategy, arguments_.solve, &doubts, frame);
    });
}

void Call::pose_problem(Session& session, const LoadedGraph& graph) {
    GraphSource{graph.path}.protect(session);
    const ProblemSource files(session);
    if (tables.strategy) {
        strategy = tables.strategy->over(graph.graph, session);
    }
    with_frame("strategy", session, [&](const char* name, const TableReading& frame, auto&) {
        strategy = load_strategy(name, graph.graph, frame);
    });
    if (strategy) {
        arguments_.strategy = "custom";
        files.load_campaign(*strategy);
    } else {
        strategy = files.load(graph.graph);
    }
    hold_campaign(session);
    with_frame("people", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        arguments_.people = load_people(name, graph.graph, arguments_.group_by, &doubts, frame);
    });
    with_frame("plan", session, [&](const char* name, const TableReading& frame, auto& doubts) {
        plan = load_plan_with_notices(name, *strategy, doubts, frame);
    });
    if (tables.plan) {
        plan = filled(*tables.plan, *strategy);
    }
    read_named_plans(session);
}

std::vector<std::string> option_names(const std::string& command) {
    std::vector<std::string> names;
    for (const auto& [name, option] : options_of(command_named(command))) {
        names.push_back(name);
    }
    return names;
}

} // namespace actimax::python
