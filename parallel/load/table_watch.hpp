#pragma once

#include "core/io/text/input.hpp"
#include "core/support/budget.hpp"
#include "parallel/runtime/monitor.hpp"

#include <actimax/load.hpp>
#include <actimax/strategy.hpp>

namespace actimax {

/// The clock and the memory of one call that reads a strategy, a plan or a campaign's table.
class TableWatch {
public:
    /// `activity` completes "stopped while ...". It and `control` must outlive the watch.
    TableWatch(const Control& control, const Graph& graph, std::string_view activity);
    TableWatch(const Control& control, const Strategy& strategy, std::string_view activity);
    ~TableWatch();
    TableWatch(const TableWatch&) = delete;
    TableWatch& operator=(const TableWatch&) = delete;

    // What these two return throws LimitError if the reading should end.
    [[nodiscard]] Input open(const std::string& path, const TableReading& reading) const;
    [[nodiscard]] Charge charge();

    /// Charges the text that a reader holds to see whether a file is a table or a list.
    void charge_look_ahead(Input& input);

private:
    TableWatch(const Control& control, std::uint64_t held, std::string_view activity);

    Monitor monitor_;
    std::string_view activity_;
    MemoryBudget memory_;
    std::uint64_t owed_ = 0;
    bool is_large_ = false;
};

} // namespace actimax
