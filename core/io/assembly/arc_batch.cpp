#include "core/io/assembly/arc_batch.hpp"

#include <fmt/format.h>

#include <cmath>

namespace actimax {

ColumnFaults& ArcBatch::faults_of(std::size_t kept) {
    faults_.resize(std::max(faults_.size(), kept + 1));
    return faults_[kept];
}

void ArcBatch::add_value(std::size_t kept, double value, std::uint64_t line) {
    const bool amount = value >= 0 && std::isfinite(value);
    lane(last_way_).values.push_back(amount ? value + 0.0 : 0);
    if (amount && value <= 1) {
        return;
    }
    ColumnFaults& faults = faults_of(kept);
    if (!faults.as_probability) {
        faults.as_probability.emplace(line, fmt::format("is {}, outside [0, 1]; ", value) +
                                                ColumnFaults::remedy_above_one());
    }
    if (!amount && !faults.as_amount) {
        faults.as_amount.emplace(line, fmt::format("is {}, which is {}; write a number, 0 or more",
                                                   value, value < 0 ? "negative" : "not finite"));
    }
}

void ArcBatch::add_value(std::size_t kept, std::string_view text, std::uint64_t line,
                         DecimalMark mark) {
    if (const std::optional<double> value = parse_number(text, mark)) {
        add_value(kept, *value, line);
        return;
    }
    lane(last_way_).values.push_back(0);
    ColumnFaults& faults = faults_of(kept);
    if (faults.as_amount) {
        return;
    }
    if (text.empty()) {
        faults.note_missing(line);
    } else {
        faults.note(line, fmt::format("is {}, {}", quote(text), why_not_a_number(text)));
    }
}

} // namespace actimax
