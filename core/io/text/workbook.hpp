#pragma once

#include "core/io/text/archive.hpp"
#include "core/support/budget.hpp"

namespace actimax {

bool is_workbook(const Archive& archive);

struct Sheet {
    std::string name;
    Input text;       ///< A line for each row, with tabs between the cells.
    bool alone;       ///< Whether the workbook has no other.
    bool undirected;  ///< Whether NodeXL's settings say so.
    bool skips_nodes; ///< Whether NodeXL's sheet of nodes marks some to be left out.
};

/// Opens the sheet `wanted` of an xlsx workbook, or the one that holds arcs if `wanted` is empty.
Sheet open_sheet(const Archive& workbook, const std::string& wanted, MemoryBudget& budget);

} // namespace actimax
