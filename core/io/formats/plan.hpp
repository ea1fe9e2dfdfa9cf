#pragma once

#include "core/io/formats/ledger.hpp"

#include <actimax/strategy.hpp>

namespace actimax {

Ledger read_plan_json(Input& input, const LedgerKind& kind);

std::vector<Action> read_strategy_table(Input& input, const Graph& graph);

} // namespace actimax
