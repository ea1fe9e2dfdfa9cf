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

/// Writes `node,seeded,active,round` rows, with labels that a spreadsheet shows as text.
void write_nodes(std::span<const NodeReach> nodes, const Graph& graph, std::ostream& out);

} // namespace actimax
