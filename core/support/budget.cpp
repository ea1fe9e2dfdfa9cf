#include "core/support/budget.hpp"

#include <fmt/format.h>

#include <array>

namespace actimax {
namespace {

std::string describe_need(double bytes, const MemoryUse& use) {
    if (use.whole == 0) {
        return fmt::format("about {} of memory", format_bytes(bytes));
    }
    // format_bytes may round 1.05 down to 1.0, and whoever passes the figure should have enough.
    constexpr double above_rounding = 1.05;
    const double whole = std::max(use.whole, bytes);
    const double more_to_solve = use.to_solve - use.whole;
    return fmt::format(
        "at least {} of memory, and about {} {}{}", format_bytes(bytes),
        format_bytes(above_rounding * whole), use.partial ? "for the part read so far" : "in all",
        more_to_solve > 0 ? fmt::format(" ({} to solve it)",
                                        format_bytes(above_rounding * (whole + more_to_solve)))
                          : "");
}

Message remedy_for(double bytes, const MemoryUse& use) {
    if (std::max(bytes, use.whole) > use.most) {
        return "use a machine with more memory";
    }
    return use.remedy;
}

} // namespace

std::string format_bytes(double bytes) {
    constexpr std::array units{"KiB", "MiB", "GiB", "TiB"};
    std::size_t unit = 0;
    for (bytes /= 1024; bytes >= 1024 && unit + 1 < units.size(); bytes /= 1024) {
        ++unit;
    }
    return fmt::format("{:.1f} {}", bytes, units[unit]);
}

OverBudget::OverBudget(double bytes, std::uint64_t limit, const MemoryUse& use)
    : LimitError(fmt::format("{} needs {}, but {} is available; ", use.what,
                             describe_need(bytes, use), format_bytes(static_cast<double>(limit))) +
                 remedy_for(bytes, use)),
      needed(bytes) {}

void MemoryBudget::expect(double bytes) {
    const auto total = [&] { return static_cast<double>(used()) + bytes; };
    if (total() > static_cast<double>(limit_)) {
        make_room();
    }
    if (total() > static_cast<double>(limit_)) {
        throw OverBudget(total(), limit_, use);
    }
}

void MemoryBudget::take(std::uint64_t bytes) {
    while (!try_take(bytes)) {
        expect(static_cast<double>(bytes));
    }
}

bool MemoryBudget::try_take(std::uint64_t bytes) {
    std::uint64_t total = 0;
    for (std::uint64_t before = used_;;) {
        total = before + bytes;
        if (total > limit_) {
            return false;
        }
        if (used_.compare_exchange_weak(before, total)) {
            break;
        }
    }
    std::uint64_t peak = peak_;
    while (total > peak && !peak_.compare_exchange_weak(peak, total)) {
    }
    return true;
}

} // namespace actimax
