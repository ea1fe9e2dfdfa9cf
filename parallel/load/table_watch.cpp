#include "parallel/load/table_watch.hpp"

#include "core/graph/graph_data.hpp"
#include "core/io/text/table_file.hpp"
#include "core/strategy/strategy_data.hpp"
#include "core/system/system.hpp"
#include "parallel/runtime/memory.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// Charges are settled in such sums. A smaller table is among the things that no budget sees.
constexpr std::uint64_t least_settled = std::uint64_t{1} << 20U;

/// Passes bytes on, and charges for the first of them.
class Meter final : public Source {
public:
    Meter(Input input, Charge charge) : input_(std::move(input)), charge_(std::move(charge)) {}

    std::size_t read(char* into, std::size_t size) override {
        // The buffer, the half of it that it grew from, and the reader's copy.
        constexpr std::size_t copies = 3;
        const std::size_t count = input_.read(into, size);
        const std::size_t held = std::min(count, left_);
        left_ -= held;
        charge_(copies * held);
        return count;
    }

private:
    Input input_;
    Charge charge_;
    std::size_t left_ = std::size_t{1} << 25U; ///< Twice the longest list, as `peek` fetches.
};

} // namespace

TableWatch::TableWatch(const Control& control, const Graph& graph, std::string_view activity)
    : TableWatch(control, graph.data().bytes(), activity) {}

TableWatch::TableWatch(const Control& control, const Strategy& strategy, std::string_view activity)
    : TableWatch(control, strategy.graph().data().bytes() + strategy.data().bytes(), activity) {}

TableWatch::TableWatch(const Control& control, std::uint64_t held, std::string_view activity)
    : monitor_(control), activity_(activity),
      memory_(memory_limit(control, held), held + uncounted_bytes,
              memory_use(control, activity, held)) {
    memory_.use.whole = 1;
    memory_.use.partial = true;
}

// The heap would keep what the reader has freed, where the large arrays of a solve cannot use it.
TableWatch::~TableWatch() {
    if (is_large_) {
        os::trim_heap();
    }
}

Input TableWatch::open(const std::string& path, const TableReading& reading) const {
    const auto pulse = [this] { monitor_.throw_if_stopped(activity_); };
    return reading.csv ? Input(*reading.csv) : open_text(path, reading.encoding, pulse);
}

Charge TableWatch::charge() {
    return [this](std::size_t bytes) {
        owed_ += bytes;
        if (owed_ >= least_settled) {
            is_large_ = true;
            monitor_.throw_if_stopped(activity_);
            memory_.take(std::exchange(owed_, 0));
        }
    };
}

void TableWatch::charge_look_ahead(Input& input) {
    input.decode_with<Meter>(charge());
}

} // namespace actimax
