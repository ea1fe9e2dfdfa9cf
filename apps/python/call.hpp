#pragma once

#include "python/offers.hpp"
#include "session/session.hpp"

#include <map>
#include <mutex>
#include <utility>

namespace actimax::python {

/// An option by its long name without the dashes, and its text.
using Word = std::pair<std::string, std::string>;

/// An action and its amount. Without an amount it is filled.
using Entry = std::pair<std::string, std::optional<double>>;

/// A graph, and the file or folder that it came from, if any.
struct LoadedGraph {
    Graph graph;
    std::string path;
    std::string json; ///< As `info --json` prints it.
};

/// A plan as the caller holds it: entries, a data frame as CSV, or neither for a file.
struct HeldPlan {
    std::optional<std::vector<Entry>> entries;
    std::optional<TableReading> frame;
};

/// What the caller holds in memory, in place of the files of these options.
struct Tables {
    std::optional<Offers> strategy;
    std::optional<std::vector<AudienceMember>> audience;
    std::optional<std::vector<ActionCost>> costs;
    std::optional<std::vector<Entry>> given;
    std::optional<std::vector<NodeId>> active;
    std::optional<std::vector<std::string>> exclude;
    std::optional<std::vector<Entry>> include;
    std::optional<std::vector<Entry>> plan;
    /// Data frames as CSV, by option. They go through the readers of those files.
    std::map<std::string, TableReading> frames;
    std::vector<HeldPlan> named; ///< One for each of the arguments' `plans`.
};

/// One run of one of the program's commands. One thread does its work, without the GIL, while
/// another may watch it and cancel it.
class Call final : public app::Host {
public:
    /// Reads the options as the command line does.
    Call(const std::string& command, const std::vector<Word>& words);

    [[nodiscard]] std::string progress() const;
    [[nodiscard]] std::vector<std::string> notices() const;

    /// The work: each call does one of these.
    LoadedGraph read(const std::string& name);
    LoadedGraph build(const ArcArrays& arcs);
    void run(const LoadedGraph* graph);
    Plan baseline(const LoadedGraph& graph, const std::string& name);

    void want_nodes() { arguments_.evaluate.nodes = true; }

    /// Gives `compare` a row: for the file, or without one for the plan that was set last.
    void name_plan(const std::string& name, const std::string& path);

    Tables tables;

private:
    [[nodiscard]] std::string spelled(const Message& message) const override;
    void show_progress(const std::string& line) override;
    void notice(const std::string& text) override;

    /// Gives the session the strategy, the campaign and the plan.
    void pose_problem(app::Session& session, const LoadedGraph& graph);

    /// Adds the tables that the caller holds to those that came from files.
    void hold_campaign(app::Session& session);

    void read_named_plans(app::Session& session);

    /// Calls `read` with a source's name, the option's frame and a list for notices, if there is
    /// one.
    template <typename Read>
    void with_frame(const std::string& option, app::Session& session, Read read) const;

    app::Arguments arguments_;
    mutable std::mutex mutex_;
    std::string progress_;
    std::vector<std::string> notices_;
};

/// The long names of a command's options, without the dashes.
std::vector<std::string> option_names(const std::string& command);

} // namespace actimax::python
