#pragma once

#include "session/session.hpp"

namespace actimax::app {

/// Where the GRAPH argument leads. A file of that name comes before the example or a data set.
struct GraphSource {
    std::string path; ///< Empty for the built-in example.
    LoadOptions options;

    /// Downloads a data set that is not in the cache.
    static GraphSource find(Session& session);

    /// Throws if an output would replace the file, or a part in the folder.
    void protect(const Session& session) const;

    [[nodiscard]] Graph load(Session& session, const Control& control) const;

    /// False for a pipe or standard input.
    [[nodiscard]] bool can_reload() const;
};

/// The strategy and the campaign. It checks what it can before the graph is read.
class ProblemSource {
public:
    explicit ProblemSource(Session& session);

    [[nodiscard]] Strategy strategy_over(const Graph& graph) const;

    /// Also reads the campaign into the session's arguments.
    [[nodiscard]] Strategy load(const Graph& graph) const;
    void load_campaign(const Strategy& strategy) const;

private:
    Session& session_;
};

/// For the next table, with the time and the memory that are left.
TableReading table_reading(Session& session);

/// Reads the file of --include. It is held against the rest of the campaign, and so comes last.
void read_included(Session& session, const Strategy& strategy);

/// Loads the graph, the strategy over it, and the campaign, unless a host has done so. Then reads
/// the file of --include.
Strategy load_problem(Session& session);

/// Reads a plan, and notices where it was made for another problem. Each notice starts with
/// `whose`.
Plan read_plan(Session& session, const std::string& path, const Strategy& strategy,
               const std::string& whose = {});

/// Nothing, and a notice, if a limit leaves no room to count them.
std::optional<Degrees> degrees_within_limits(Session& session, const Graph& graph);

/// Throws unless the file of an option is there to be read, and no output would replace it.
/// `option` is the long name, without its dashes.
void require_file(const Session& session, const std::string& option, const std::string& path,
                  const std::string& remedy);

std::string remedy_for_missing_plan(const Session& session);

} // namespace actimax::app
