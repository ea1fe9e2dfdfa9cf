#pragma once

#include <actimax/campaign.hpp>
#include <actimax/load.hpp>
#include <actimax/solve.hpp>

#include <iosfwd>
#include <span>
#include <string>
#include <vector>

namespace actimax {

/// Reads `node,weight` rows, or bare labels of weight 1. Adds to `notices` where the file could
/// have meant another audience.
std::vector<AudienceMember> load_audience(const std::string& path, const Graph& graph,
                                          std::vector<std::string>* notices = nullptr,
                                          const TableReading& reading = {});

/// Reads `action,cost` rows, and adds to `notices` likewise.
std::vector<ActionCost> load_costs(const std::string& path, const Strategy& strategy,
                                   std::vector<std::string>* notices = nullptr,
                                   const TableReading& reading = {});

/// Reads the nodes that are active already: a list, which may be empty, or a table. If a column
/// says yes or no, only the rows with yes count. Adds to `notices` likewise.
std::vector<NodeId> load_active(const std::string& path, const Graph& graph,
                                std::vector<std::string>* notices = nullptr,
                                const TableReading& reading = {});

/// Reads the actions that are ruled out, in the same forms.
std::vector<std::string> load_excluded(const std::string& path, const Strategy& strategy,
                                       std::vector<std::string>* notices = nullptr,
                                       const TableReading& reading = {});

/// Reads a plan that an answer must contain. It names the line of an action that the budget or
/// the rest of the campaign in `options` does not allow.
Plan load_included(const std::string& path, const Strategy& strategy, const SolveOptions& options,
                   std::vector<std::string>* notices = nullptr, const TableReading& reading = {});

/// What a table of people says of a graph's nodes.
struct People {
    /// For each node its cell in the column `name`. Empty if there is no such column.
    std::vector<std::string> names;
    /// The values of the column that was asked for: integers by value, then other text. The last
    /// is empty text if some node has no row, or an empty cell.
    std::vector<std::string> groups;
    std::vector<std::uint32_t> group_of; ///< For each node its place in `groups`, if there are any.
};

/// Reads a table under a header, with a row for each node. It may lack some nodes, and hold people
/// who are not in the graph; `notices` says how many. `group_by` names a column, or is empty.
People load_people(const std::string& path, const Graph& graph, const std::string& group_by = {},
                   std::vector<std::string>* notices = nullptr, const TableReading& reading = {});

struct GroupReach {
    std::string group;
    std::uint64_t size = 0; ///< Its members in the graph.
    double active = 0;      ///< How many of them are expected to end active.
    double share = 0;       ///< That over the size.
};

/// One for each of the groups, from `Evaluation::nodes`.
std::vector<GroupReach> reach_by_group(const People& people, std::span<const NodeReach> nodes);

/// Writes `node,seeded,active,round` rows, with labels that a spreadsheet shows as text.
void write_nodes(std::span<const NodeReach> nodes, const Graph& graph, std::ostream& out);

} // namespace actimax
