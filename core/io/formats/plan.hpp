#pragma once

#include "core/io/formats/ledger.hpp"

#include <actimax/strategy.hpp>

#include <map>

namespace actimax {

/// Fills `recorded` as `TableReading` says.
Ledger read_plan_json(Input& input, const LedgerKind& kind,
                      std::map<std::string, std::string>& recorded);

std::vector<Action> read_strategy_table(Input& input, const Graph& graph, const Charge& charge);

} // namespace actimax
