#pragma once

#include <actimax/campaign.hpp>

#include <string>
#include <vector>

namespace actimax {

/// Reads `node,weight` rows, or bare labels of weight 1.
std::vector<AudienceMember> load_audience(const std::string& path, const Graph& graph);

/// Reads `action,cost` rows.
std::vector<ActionCost> load_costs(const std::string& path, const Strategy& strategy);

} // namespace actimax
